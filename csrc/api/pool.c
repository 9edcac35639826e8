#include "api/pool.h"

#include <stdlib.h>
#include <string.h>

#include "system/memory.h"

enum {
    MAX_POOLED = 64, /* more than a loop has results, and few enough to search one by one */
    MAX_SIZES = 32,
    UNLENT_BYTES = 32 << 20, /* glibc maps any larger block afresh, so those have huge pages */
    LEAST_PATIENCE = 64,
    LONGEST_LOOP = 2048 /* a size that comes back any later does not count as recurring */
};

/* The history of the blocks of about one size, which tells whether a loop is asking for them. */
struct size {
    int64_t bytes;
    int64_t missed_since; /* when the last block that was not kept was given up, or else 0 */
    int64_t patience;     /* how long one is kept unused, which is 0 until the size has recurred */
};

static struct {
    struct kept {
        struct pooled_buffer buffer;
        int64_t since, patience;
        bool is_lent;
    } kept[MAX_POOLED]; /* oldest first */
    int count;
    uint64_t bytes;
    struct size sizes[MAX_SIZES];
    unsigned next_size;
} pool;

/* A result may waste a fifth of its block, so that lengths which vary a little can share one. */
static bool fits(int64_t bytes, int64_t block) {
    return bytes <= block && block - block / 5 <= bytes;
}

static struct size *size_of(int64_t bytes) {
    struct size *size = pool.sizes;
    while (size < pool.sizes + MAX_SIZES && !fits(bytes, size->bytes) &&
           !fits(size->bytes, bytes)) {
        size++;
    }
    if (size == pool.sizes + MAX_SIZES) {
        size = &pool.sizes[pool.next_size++ % MAX_SIZES];
        *size = (struct size){bytes, 0, 0};
    }
    return size;
}

static struct pooled_buffer take_out(int place) {
    const struct pooled_buffer buffer = pool.kept[place].buffer;
    pool.count--;
    memmove(pool.kept + place, pool.kept + place + 1,
            (size_t)(pool.count - place) * sizeof *pool.kept);
    pool.bytes -= (uint64_t)buffer.bytes;
    return buffer;
}

static void discard(int place) {
    size_of(pool.kept[place].buffer.bytes)->missed_since = pool.kept[place].since;
    free(take_out(place).memory);
}

/* Lets the system reclaim the older blocks under pressure. Writing a small page again after that
 * hint costs about as much as filling it, so the newest blocks are spared. */
static void lend_all_but_the_newest(void) {
    int64_t bytes = 0;
    for (int place = pool.count - 1; place >= 0; place--) {
        struct kept *kept = &pool.kept[place];
        bytes += kept->buffer.bytes;
        if (bytes > UNLENT_BYTES && !kept->is_lent) {
            memory_lend(kept->buffer.memory, kept->buffer.bytes);
            kept->is_lent = true;
        }
    }
}

void pool_add(struct pooled_buffer buffer, int64_t now, uint64_t room) {
    if (pool.count == MAX_POOLED) {
        discard(0);
    }
    struct size *size = size_of(buffer.bytes);
    if (!size->patience || (uint64_t)buffer.bytes > room) {
        size->missed_since = now;
        free(buffer.memory);
        return;
    }
    pool.kept[pool.count++] = (struct kept){buffer, now, size->patience, false};
    pool.bytes += (uint64_t)buffer.bytes;
    lend_all_but_the_newest();
}

struct pooled_buffer pool_take(int64_t bytes, int64_t now) {
    for (int place = pool.count - 1; place >= 0; place--) {
        if (fits(bytes, pool.kept[place].buffer.bytes)) {
            return take_out(place);
        }
    }
    /* The caller's new block can do the work of one that is a little smaller. Without this, a
     * program whose lengths grow would fill the cache with blocks that it never uses again. */
    for (int place = 0; place < pool.count; place++) {
        if (fits(pool.kept[place].buffer.bytes, bytes)) {
            discard(place);
            break;
        }
    }
    struct size *size = size_of(bytes);
    if (size->missed_since) {
        const int64_t gap = now - size->missed_since;
        size->patience = gap > LONGEST_LOOP ? 0 : larger(size->patience, LEAST_PATIENCE + 2 * gap);
        size->missed_since = 0;
    }
    return (struct pooled_buffer){0};
}

void pool_expire(int64_t now) {
    for (int place = pool.count - 1; place >= 0; place--) {
        if (now - pool.kept[place].since > pool.kept[place].patience) {
            discard(place);
        }
    }
}

void pool_trim(uint64_t room) {
    while (pool.bytes > room) {
        discard(0);
    }
    if (!room) { /* an emptied cache starts afresh */
        memset(pool.sizes, 0, sizeof pool.sizes);
    }
}

uint64_t pool_bytes(void) { return pool.bytes; }
