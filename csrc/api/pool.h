/* Large blocks that have been freed, which the cache keeps for a loop to use again. Times are by
 * the cache's clock. Hold the lock for each call. */
#ifndef SANGI_API_POOL_H
#define SANGI_API_POOL_H

#include <stdint.h>

/* The cache may keep this much without regard to the rest of the process. */
enum { MODEST_BYTES = 16 << 20 };

/* From `malloc`. */
struct pooled_buffer {
    void *memory;
    int64_t bytes;
};

/* Keeps it if its size has been asked for again after a `free`, and if it is no larger than `room`.
 * Otherwise frees it. */
void pool_add(struct pooled_buffer buffer, int64_t now, uint64_t room);

/* The newest that has at least `bytes`, and not many more. Its memory is NULL if there is none. */
struct pooled_buffer pool_take(int64_t bytes, int64_t now);

/* Frees those that have waited much longer than their loop takes. */
void pool_expire(int64_t now);

/* Frees the oldest, until the rest fit. */
void pool_trim(uint64_t room);

uint64_t pool_bytes(void);

#endif
