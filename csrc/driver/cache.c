#include "driver/cache.h"

#include "system/float_mode.h"
#include "system/lock.h"
#include "transforms/algorithms.h"

enum { BUCKET_BITS = 10, DEFAULT_LIMIT = 256 << 20 };

static struct {
    struct entry *buckets[1 << BUCKET_BITS];
    struct entry *oldest, *newest;
    sangi_cache_state state;
} cache = {.state.limit_bytes = DEFAULT_LIMIT};

static const struct problem no_problem;

static struct entry **bucket_of(const struct problem *problem) {
    const uint64_t mixed = ((uint64_t)problem->length * 16 + problem->family) * 0x9E3779B97F4A7C15U;
    return &cache.buckets[mixed >> (64 - BUCKET_BITS)];
}

static bool same_problem(const struct problem *a, const struct problem *b) {
    return a->length == b->length && a->family == b->family && a->layout == b->layout &&
           a->kernels == b->kernels && a->demand == b->demand;
}

static uint64_t *total_for(const struct entry *entry) {
    return entry->transform ? &cache.state.table_bytes : &cache.state.scratch_bytes;
}

static void insert(struct entry *entry) {
    struct entry **bucket = bucket_of(&entry->problem);
    entry->next_in_bucket = *bucket;
    *bucket = entry;
    entry->older = cache.newest;
    entry->newer = NULL;
    *(cache.newest ? &cache.newest->newer : &cache.oldest) = entry;
    cache.newest = entry;
    entry->cached = true;
    *total_for(entry) += (uint64_t)entry->arena.bytes;
    cache.state.tables += entry->transform != NULL;
}

static void detach(struct entry *entry) {
    struct entry **link = bucket_of(&entry->problem);
    while (*link != entry) {
        link = &(*link)->next_in_bucket;
    }
    *link = entry->next_in_bucket;
    *(entry->older ? &entry->older->newer : &cache.oldest) = entry->newer;
    *(entry->newer ? &entry->newer->older : &cache.newest) = entry->older;
    entry->cached = false;
    *total_for(entry) -= (uint64_t)entry->arena.bytes;
    cache.state.tables -= entry->transform != NULL;
}

/* Idle entries go first. One in use is only disowned, and its last user frees it. */
static void trim(uint64_t limit) {
    for (int in_use = 0; in_use <= 1; in_use++) {
        struct entry *entry = cache.oldest;
        while (entry && cache.state.table_bytes + cache.state.scratch_bytes > limit) {
            struct entry *newer = entry->newer;
            if (in_use || !entry->users) {
                detach(entry);
                if (!entry->users) {
                    arena_free(entry->arena);
                }
            }
            entry = newer;
        }
    }
}

/* An entry above the limit is not kept, and so does not flush out all the others. */
static void keep(struct entry *entry) {
    if ((uint64_t)entry->arena.bytes <= cache.state.limit_bytes) {
        insert(entry);
        trim(cache.state.limit_bytes);
    } else if (!entry->users) {
        arena_free(entry->arena);
    }
}

static struct entry *claim_tables(const struct problem *problem) {
    struct entry *entry = *bucket_of(problem);
    while (entry && !same_problem(&entry->problem, problem)) {
        entry = entry->next_in_bucket;
    }
    if (entry) {
        entry->users++;
        detach(entry);
        insert(entry);
    }
    return entry;
}

static const struct transform *build_in_default_mode(const struct recipe *recipe,
                                                     struct arena *arena) {
    fenv_t callers;
    float_mode_reset(&callers);
    const struct transform *transform = transform_build(recipe, arena);
    float_mode_restore(&callers);
    return transform;
}

/* With the recipe's tables, or else with scratch. */
static struct entry *create(const struct recipe *recipe, int64_t scratch_bytes) {
    struct arena arena = {0};
    struct entry *entry = arena_allocate_zeros(&arena, sizeof *entry);
    if (entry && recipe) {
        entry->problem = recipe->problem;
        entry->transform = build_in_default_mode(recipe, &arena);
    } else if (entry) {
        entry->scratch_bytes = scratch_bytes;
        entry->scratch = arena_allocate(&arena, scratch_bytes);
    }
    if (!entry || (!entry->transform && !entry->scratch)) {
        arena_free(arena);
        return NULL;
    }
    entry->arena = arena;
    entry->users = 1;
    return entry;
}

struct entry *cache_acquire_tables(const struct recipe *recipe) {
    lock_acquire();
    struct entry *entry = claim_tables(&recipe->problem);
    ++*(entry ? &cache.state.hits : &cache.state.misses);
    lock_release();
    if (entry) {
        return entry;
    }
    /* Built without the lock, so another thread may get there first. */
    struct entry *built = create(recipe, 0);
    if (!built) {
        return NULL;
    }
    lock_acquire();
    entry = claim_tables(&recipe->problem);
    if (entry) {
        arena_free(built->arena);
    } else {
        keep(built);
    }
    lock_release();
    return entry ? entry : built;
}

/* Scratch in use is out of the cache. A block that is too small is freed rather than passed over,
 * so there are never more blocks than there have been concurrent callers. */
struct entry *cache_acquire_scratch(int64_t bytes) {
    lock_acquire();
    struct entry *entry = *bucket_of(&no_problem);
    while (entry && entry->transform) {
        entry = entry->next_in_bucket;
    }
    if (entry) {
        detach(entry);
        entry->users = 1;
    }
    lock_release();
    if (entry && entry->scratch_bytes >= bytes) {
        return entry;
    }
    if (entry) {
        arena_free(entry->arena);
    }
    return create(NULL, bytes);
}

void cache_release(struct entry *entry) {
    if (!entry) {
        return;
    }
    lock_acquire();
    entry->users--;
    if (entry->scratch) {
        keep(entry);
    } else if (!entry->users && !entry->cached) {
        arena_free(entry->arena);
    }
    lock_release();
}

sangi_cache_state sangi_cache_info(void) {
    lock_acquire();
    const sangi_cache_state state = cache.state;
    lock_release();
    return state;
}

void sangi_set_cache_limit(uint64_t bytes) {
    lock_acquire();
    cache.state.limit_bytes = bytes;
    trim(bytes);
    lock_release();
}

void sangi_clear_cache(void) {
    lock_acquire();
    trim(0);
    lock_release();
}
