/* Tables and scratch memory that are kept between calls, within a limit in bytes. */
#ifndef SANGI_DRIVER_CACHE_H
#define SANGI_DRIVER_CACHE_H

#include "planner/recipe.h"
#include "system/memory.h"

/* A transform's tables, or a block of scratch. It stays valid until released, even if evicted. */
struct entry {
    const struct transform *transform;
    char *scratch;
    struct arena arena; /* holds the entry itself too */

    struct problem problem; /* all zeros for scratch */
    int64_t scratch_bytes;
    struct entry *older, *newer, *next_in_bucket;
    int64_t users;
    bool cached;
};

/* Both return NULL when out of memory. */
struct entry *cache_acquire_tables(const struct recipe *recipe);
struct entry *cache_acquire_scratch(int64_t bytes);

/* NULL is allowed. */
void cache_release(struct entry *entry);

#endif
