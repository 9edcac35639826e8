/* Stands between the library and system/os.h. Memory comes back dirty, and any one call for memory
 * or for a thread can be made to fail. */
#ifndef SANGI_TESTS_FAULTS_H
#define SANGI_TESTS_FAULTS_H

#include "system/os.h"

/* The call after `calls` more fails. Negative for none. */
void fail_after(int64_t calls);
bool has_failed(void);

/* How many blocks the library holds. LeakSanitizer misses mapped ones, and runs on few systems. */
int64_t held_blocks(void);

/* The bytes that it has asked for since the last call. */
int64_t take_allocated_bytes(void);
int64_t started_threads(void);

#endif
