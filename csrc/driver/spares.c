#include "driver/spares.h"

#include <string.h>

enum {
    MAX_SPARES = 64, /* more than a loop has results, and few enough to search one by one */
    PATIENCE = 16,   /* results of other sizes, after which the program has probably moved on */
    REMEMBERED = 16  /* sizes */
};

static struct {
    struct {
        struct spare spare;
        int patience;   /* what is left of it, or -1 for no end */
    } kept[MAX_SPARES]; /* oldest first */
    int count;
    uint64_t bytes;
    /* The sizes that were last given up on. One that comes back belongs to a long loop. */
    int64_t given_up[REMEMBERED];
    unsigned next_given_up;
} spares;

/* A result may waste a fifth of its block, so that lengths which vary a little can share one. */
static bool fits(int64_t bytes, int64_t block) {
    return bytes <= block && block - block / 5 <= bytes;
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
    const struct spare spare = take_out(place);
    spare.release(spare.memory, spare.bytes);
}

static bool has_come_back(int64_t bytes) {
    for (int i = 0; i < REMEMBERED; i++) {
        if (fits(bytes, spares.given_up[i]) || fits(spares.given_up[i], bytes)) {
            return true;
        }
    }
    return false;
}

void spares_add(struct spare spare) {
    if (spares.count == MAX_SPARES) {
        discard(0);
    }
    spares.kept[spares.count].spare = spare;
    spares.kept[spares.count++].patience = has_come_back(spare.bytes) ? -1 : PATIENCE;
    spares.bytes += (uint64_t)spare.bytes;
}

/* Without this, the result of one stage of a program would add to the peak of every later one. */
static void pass_over_others(int64_t bytes) {
    for (int place = spares.count - 1; place >= 0; place--) {
        const int64_t block = spares.kept[place].spare.bytes;
        if (spares.kept[place].patience > 0 && !fits(bytes, block)) {
            spares.kept[place].patience--;
        }
        if (!spares.kept[place].patience) {
            spares.given_up[spares.next_given_up++ % REMEMBERED] = block;
            discard(place);
        }
    }
}

struct spare spares_take(int64_t bytes) {
    pass_over_others(bytes);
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
    return (struct spare){0};
}

void spares_trim(uint64_t room) {
    while (spares.bytes > room) {
        discard(0);
    }
    if (!room) { /* an emptied cache starts afresh */
        memset(spares.given_up, 0, sizeof spares.given_up);
    }
}

uint64_t spares_bytes(void) { return spares.bytes; }
