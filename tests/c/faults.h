/* The library's calls for memory and threads are wrapped at link time. Memory comes back dirty, and
 * any one call can be made to fail. */
#ifndef SANGI_TESTS_FAULTS_H
#define SANGI_TESTS_FAULTS_H

#include <stdbool.h>
#include <sys/types.h>

/* The call after `calls` more fails. Negative for none. */
void fail_after(long calls);
bool has_failed(void);

/* What the library has mapped, which LeakSanitizer does not see. */
long mapped_bytes(void);

/* For the tests' own use. */
void *__real_mmap(void *address, size_t bytes, int protection, int flags, int file, off_t offset);
int __real_munmap(void *address, size_t bytes);

#endif
