#include "api/spares.h"

#include <stdlib.h>
#include <string.h>

#include "system/memory.h"

enum {
    MAX_SPARES = 64, /* more than a loop has results, and few enough to search one by one */
    MAX_SIZES = 32,
    UNLENT_BYTES = 32 << 20, /* glibc maps any larger block afresh, so it has huge pages */
    LEAST_PATIENCE = 64,
    LONGEST_LOOP = 2048 /* a size that comes back any later does not count as recurring */
};

/* What is known of the blocks of about one size. */
struct size {
    int64_t bytes;
    int64_t missed_since; /* when one that has been freed was last in use, or else 0 */
    int64_t patience;     /* how long one is kept unused, which is 0 until the size has recurred */
};

static struct {
    struct kept {
        struct spare spare;
        int64_t since, patience;
        bool is_lent;
    } kept[MAX_SPARES]; /* oldest first */
    int count;
    uint64_t bytes;
    struct size sizes[MAX_SIZES];
    unsigned next_size;
} spares;

/* A result may waste a fifth of its block, so that lengths which vary a little can share one. */
static bool fits(int64_t bytes, int64_t block) {
    return bytes <= block && block - block / 5 <= bytes;
}

static struct size *size_of(int64_t bytes) {
    struct size *size = spares.sizes;
    while (size < spares.sizes + MAX_SIZES && !fits(bytes, size->bytes) &&
           !fits(size->bytes, bytes)) {
        size++;
    }
    if (size == spares.sizes + MAX_SIZES) {
        size = &spares.sizes[spares.next_size++ % MAX_SIZES];
        *size = (struct size){bytes, 0, 0};
    }
    return size;
}

static struct spare take_out(int place) {
    const struct spare spare = spares.kept[place].spare;
    spares.count--;
    memmove(spares.kept + place, spares.kept + place + 1,
            (size_t)(spares.count - place) * sizeof *spares.kept);
    spares.bytes -= (uint64_t)spare.bytes;
    return spare;
}

static void discard(int place) {
    size_of(spares.kept[place].spare.bytes)->missed_since = spares.kept[place].since;
    free(take_out(place).memory);
}

/* Lending a small page and writing it again costs about as much as filling it, so the newest are
 * spared.
 */
static void lend_all_but_the_newest(void) {
    int64_t bytes = 0;
    for (int place = spares.count - 1; place >= 0; place--) {
        struct kept *kept = &spares.kept[place];
        bytes += kept->spare.bytes;
        if (bytes > UNLENT_BYTES && !kept->is_lent) {
            memory_lend(kept->spare.memory, kept->spare.bytes);
            kept->is_lent = true;
        }
    }
}

void spares_add(struct spare spare, int64_t now, uint64_t room) {
    if (spares.count == MAX_SPARES) {
        discard(0);
    }
    struct size *size = size_of(spare.bytes);
    if (!size->patience || (uint64_t)spare.bytes > room) {
        size->missed_since = now;
        free(spare.memory);
        return;
    }
    spares.kept[spares.count++] = (struct kept){spare, now, size->patience, false};
    spares.bytes += (uint64_t)spare.bytes;
    lend_all_but_the_newest();
}

struct spare spares_take(int64_t bytes, int64_t now) {
    for (int place = spares.count - 1; place >= 0; place--) {
        if (fits(bytes, spares.kept[place].spare.bytes)) {
            return take_out(place);
        }
    }
    /* The caller's new block can do the work of one that is a little smaller. Without this, a
     * program whose lengths grow would fill the cache with blocks that it never uses again. */
    for (int place = 0; place < spares.count; place++) {
        if (fits(spares.kept[place].spare.bytes, bytes)) {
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
    return (struct spare){0};
}

void spares_expire(int64_t now) {
    for (int place = spares.count - 1; place >= 0; place--) {
        if (now - spares.kept[place].since > spares.kept[place].patience) {
            discard(place);
        }
    }
}

void spares_trim(uint64_t room) {
    while (spares.bytes > room) {
        discard(0);
    }
    if (!room) { /* an emptied cache starts afresh */
        memset(spares.sizes, 0, sizeof spares.sizes);
    }
}

uint64_t spares_bytes(void) { return spares.bytes; }
