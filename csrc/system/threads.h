/* A pool of threads that lasts as long as the process. */
#ifndef SANGI_SYSTEM_THREADS_H
#define SANGI_SYSTEM_THREADS_H

#include <stdint.h>

/* Does the items [first, last). No two threads have the same `worker`, which is below `workers`. */
typedef void range_function(const void *context, int64_t first, int64_t last, int worker);

/* Covers [0, count) and returns when all is done. The caller works too, so if no other thread is
 * free, or none can be started, it merely takes longer. */
void threads_run(int workers, int64_t count, range_function *function, const void *context);

#endif
