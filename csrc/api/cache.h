/* Tables, scratch and pooled buffers, which are kept between calls, within a limit in bytes.
 *
 * When a plan is made, it takes a reference to the entry for each of its problems, with
 * cache_reference. An entry lasts as long as any plan refers to it, although its tables may be
 * evicted and built again. Using tables that are in the cache takes no lock. */
#ifndef SANGI_API_CACHE_H
#define SANGI_API_CACHE_H

#include "api/pool.h"
#include "planner/recipe.h"
#include "system/atomic.h"

/* A transform's tables, or a block of scratch. They stay valid while in use, even if evicted. */
struct entry {
    const struct transform *transform;
    char *scratch;
    int64_t scratch_bytes;
    struct arena arena;

    atomic state;    /* the number of users, and whether it is in the cache */
    atomic last_use; /* the count of all uses of tables, at this entry's latest */
    int64_t placed;  /* last_use when it took its place in the LRU list */
    int64_t references;
    struct problem problem; /* all zeros for scratch */
    struct entry *older, *newer, *next_in_bucket;
};

/* These three return NULL when out of memory. */
struct entry *cache_reference(const struct problem *problem);
const struct transform *cache_use_tables(struct entry *entry, const struct recipe *recipe,
                                         int workers);
struct entry *cache_take_scratch(int64_t bytes);

/* Each undoes one of the above. */
void cache_unreference(struct entry *entry);
void cache_release_tables(struct entry *entry);
void cache_return_scratch(struct entry *entry);

/* As in pool.h. The buffers count as scratch, and use only the room that entries leave. */
void cache_add_buffer(struct pooled_buffer buffer);
struct pooled_buffer cache_take_buffer(int64_t bytes);

#endif
