#include "api/cache.h"

#include "api/private.h"
#include "system/float_mode.h"
#include "system/lock.h"
#include "transforms/algorithms.h"

enum { BUCKET_BITS = 10, DEFAULT_LIMIT = 256 << 20 };
enum { CACHED = 1, USER = 2 }; /* an entry's state has one bit, plus USER for each user */
enum {
    TICKS_PER_REVIEW = 32, /* calls between two looks for buffers that have expired */
    IDLE_USES = 2048       /* of other tables, after which a large entry is given up */
};

static struct {
    struct entry *buckets[1 << BUCKET_BITS];
    struct entry *oldest, *newest;
    sangi_cache_state state;
    bool has_chosen_limit;
    uint64_t approved_bytes; /* what it held when the system last had no bound on memory */
    atomic uses;             /* hits and misses together */
    atomic clock;
} cache = {.state.limit_bytes = DEFAULT_LIMIT, .clock = {1}};

static const struct problem no_problem;

static struct entry **bucket_of(const struct problem *problem) {
    const uint64_t mixed = ((uint64_t)problem->length * 16 + problem->family) * 0x9E3779B97F4A7C15U;
    return &cache.buckets[mixed >> (64 - BUCKET_BITS)];
}

/* Takes a reference to the entry. Each block of scratch has an entry of its own, so for scratch it
 * finds one that is not in use. */
static struct entry *find_or_add(const struct problem *problem) {
    struct entry **bucket = bucket_of(problem), *entry = *bucket;
    while (entry &&
           !(same_problem(&entry->problem, problem) && (problem->length || !entry->references))) {
        entry = entry->next_in_bucket;
    }
    if (!entry) {
        entry = memory_allocate(sizeof *entry);
        if (!entry) {
            return NULL;
        }
        *entry = (struct entry){.problem = *problem, .next_in_bucket = *bucket};
        *bucket = entry;
    }
    entry->references++;
    return entry;
}

/* Frees the tables if they are neither cached nor in use, and then the entry if nothing refers to
 * it. */
static void tidy(struct entry *entry) {
    if (atomic_read(&entry->state)) {
        return;
    }
    arena_free(entry->arena);
    entry->arena = (struct arena){0};
    entry->transform = NULL;
    if (!entry->references) {
        struct entry **link = bucket_of(&entry->problem);
        while (*link != entry) {
            link = &(*link)->next_in_bucket;
        }
        *link = entry->next_in_bucket;
        memory_free(entry, sizeof *entry);
    }
}

static void take_place(struct entry *entry) {
    entry->placed = atomic_read(&entry->last_use);
    entry->newer = NULL;
    for (entry->older = cache.newest; entry->older && entry->older->placed > entry->placed;
         entry->older = entry->older->older) {
        entry->newer = entry->older;
    }
    *(entry->older ? &entry->older->newer : &cache.oldest) = entry;
    *(entry->newer ? &entry->newer->older : &cache.newest) = entry;
}

static void leave_place(struct entry *entry) {
    *(entry->older ? &entry->older->newer : &cache.oldest) = entry->newer;
    *(entry->newer ? &entry->newer->older : &cache.newest) = entry->older;
}

/* `sign` is 1 as an entry comes into the cache, and -1 as it leaves. */
static void account(struct entry *entry, int64_t sign) {
    (sign > 0 ? take_place : leave_place)(entry);
    *(entry->transform ? &cache.state.table_bytes : &cache.state.scratch_bytes) +=
        (uint64_t)(sign * entry->arena.bytes);
    cache.state.tables += (uint64_t)(entry->transform ? sign : 0);
    atomic_add(&entry->state, sign * CACHED);
}

static uint64_t entry_bytes(void) { return cache.state.table_bytes + cache.state.scratch_bytes; }

/* Evicts pooled buffers first, then idle entries, and last those in use, whose last users will free
 * them. A use takes no lock and so cannot move its entry in the LRU list: that is done here. */
static void trim(uint64_t limit) {
    pool_trim(limit > entry_bytes() ? limit - entry_bytes() : 0);
    const int64_t now = atomic_read(&cache.uses);
    for (int in_use = 0; in_use <= 1; in_use++) {
        struct entry *entry = cache.oldest, *spared = NULL;
        while (entry && entry_bytes() > limit) {
            if (entry->placed <= now && entry->placed < atomic_read(&entry->last_use)) {
                leave_place(entry);
                take_place(entry);
            } else if (in_use || atomic_read(&entry->state) == CACHED) {
                account(entry, -1);
                tidy(entry);
            } else {
                spared = entry;
            }
            entry = spared ? spared->newer : cache.oldest;
        }
    }
}

/* The limit, for a cache that is to take `bytes` more. Where the system bounds the process's
 * memory, whatever is kept could make another allocation fail. Asking it takes as long as a
 * transform of 1,000 points, so that is done only as the cache grows, and after each review. */
static uint64_t limit_for(int64_t bytes) {
    const uint64_t total = entry_bytes() + pool_bytes() + (uint64_t)bytes;
    if (total > MODEST_BYTES && total > cache.approved_bytes && !cache.has_chosen_limit) {
        if (os_bounds_memory()) {
            return MODEST_BYTES;
        }
        cache.approved_bytes = total;
    }
    return cache.state.limit_bytes;
}

/* An entry above the limit is not kept, and so does not flush out all the others. */
static void keep(struct entry *entry) {
    const uint64_t limit = limit_for(entry->arena.bytes);
    if ((uint64_t)entry->arena.bytes <= limit) {
        account(entry, 1);
        trim(limit);
    }
}

/* Small entries stay, since the heap would keep their memory anyway. */
static void expire_entries(void) {
    const int64_t long_ago = atomic_read(&cache.uses) - IDLE_USES;
    for (struct entry *entry = cache.oldest, *next; entry && entry_bytes() > MODEST_BYTES;
         entry = next) {
        next = entry->newer;
        if (entry->arena.bytes >= HUGE_PAGE && atomic_read(&entry->last_use) < long_ago &&
            atomic_read(&entry->state) == CACHED) {
            account(entry, -1);
            tidy(entry);
        }
    }
}

/* Threads that race here lose a tick, which does no harm. */
void cache_tick(void) {
    const int64_t now = atomic_read(&cache.clock) + 1;
    atomic_write(&cache.clock, now);
    if (now % TICKS_PER_REVIEW == 0) {
        lock_acquire();
        pool_expire(now);
        cache.approved_bytes = 0;
        if (now % IDLE_USES == 0) {
            expire_entries();
        }
        lock_release();
    }
}

struct entry *cache_reference(const struct problem *problem) {
    lock_acquire();
    struct entry *entry = find_or_add(problem);
    lock_release();
    return entry;
}

void cache_unreference(struct entry *entry) {
    lock_acquire();
    entry->references--;
    tidy(entry);
    lock_release();
}

/* Tables are built without the lock, so another thread may get there first. */
static const struct transform *restore_tables(struct entry *entry, const struct recipe *recipe,
                                              int workers) {
    struct arena arena = {.workers = workers};
    lock_acquire();
    cache.state.misses++;
    if (!entry->transform) {
        lock_release();
        struct float_mode callers;
        float_mode_reset(&callers);
        const struct transform *built = transform_build(recipe, &arena);
        float_mode_restore(&callers);
        lock_acquire();
        if (built && !entry->transform) {
            entry->transform = built;
            entry->arena = arena;
            arena = (struct arena){0};
        }
    }
    const struct transform *transform = entry->transform;
    if (!transform) {
        atomic_add(&entry->state, -USER);
    } else if (!(atomic_read(&entry->state) & CACHED)) {
        keep(entry);
    }
    lock_release();
    arena_free(arena);
    return transform;
}

const struct transform *cache_use_tables(struct entry *entry, const struct recipe *recipe,
                                         int workers) {
    cache_tick();
    atomic_write(&entry->last_use, atomic_add(&cache.uses, 1));
    return atomic_add(&entry->state, USER) & CACHED ? entry->transform
                                                    : restore_tables(entry, recipe, workers);
}

void cache_release_tables(struct entry *entry) {
    if (!atomic_add(&entry->state, -USER)) {
        lock_acquire();
        tidy(entry);
        lock_release();
    }
}

/* Scratch in use is out of the cache. A block that is too small is freed rather than passed over,
 * so there are never more blocks than there have been concurrent callers. */
struct entry *cache_take_scratch(int64_t bytes) {
    lock_acquire();
    struct entry *entry = find_or_add(&no_problem);
    if (entry && atomic_read(&entry->state)) {
        account(entry, -1);
    }
    lock_release();
    if (entry && entry->scratch_bytes < bytes) {
        arena_free(entry->arena);
        entry->arena = (struct arena){0};
        entry->scratch = arena_allocate(&entry->arena, bytes);
        entry->scratch_bytes = bytes;
        if (!entry->scratch) {
            cache_unreference(entry);
            return NULL;
        }
    }
    return entry;
}

/* It ranks as older than the tables that it served, which are dearer to lose. */
void cache_return_scratch(struct entry *entry) {
    lock_acquire();
    atomic_write(&entry->last_use, atomic_read(&cache.uses) - 1);
    keep(entry);
    entry->references--;
    tidy(entry);
    lock_release();
}

void cache_add_buffer(struct pooled_buffer buffer) {
    lock_acquire();
    const uint64_t limit = limit_for(buffer.bytes), used = entry_bytes();
    pool_add(buffer, atomic_read(&cache.clock), limit > used ? limit - used : 0);
    trim(limit);
    lock_release();
}

struct pooled_buffer cache_take_buffer(int64_t bytes) {
    lock_acquire();
    const struct pooled_buffer buffer = pool_take(bytes, atomic_read(&cache.clock));
    lock_release();
    return buffer;
}

sangi_cache_state sangi_cache_info(void) {
    lock_acquire();
    sangi_cache_state state = cache.state;
    state.scratch_bytes += pool_bytes();
    state.hits = (uint64_t)atomic_read(&cache.uses) - state.misses;
    lock_release();
    return state;
}

void sangi_set_cache_limit(uint64_t bytes) {
    lock_acquire();
    const bool shrinks = entry_bytes() + pool_bytes() > bytes;
    cache.state.limit_bytes = bytes;
    cache.has_chosen_limit = true;
    trim(bytes);
    lock_release();
    if (shrinks) {
        os_release_freed();
    }
}

void sangi_clear_cache(void) {
    lock_acquire();
    trim(0);
    lock_release();
    os_release_freed();
}
