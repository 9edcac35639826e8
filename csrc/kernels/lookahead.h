/* Prefetching the next block of memory while this one is transformed.
 *
 * A core can wait for only a few dozen cache lines at once. If one kernel asks for a whole row, it
 * stalls, and memory then idles during the other passes. So every kernel asks for a part, in step
 * with its work: when half of a block's work is done, half of the next block has been asked for.
 * Work is counted in the bytes that kernels pass over. A block is taken to need as much of it as
 * the one before, so no algorithm has to know its own. */
#ifndef SANGI_KERNELS_LOOKAHEAD_H
#define SANGI_KERNELS_LOOKAHEAD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "system/compiler.h"

enum { RATE_BITS = 16 };

/* Memory, from `offset` beyond some address on. It may have no bytes. */
struct area {
    int64_t offset, bytes;
};

/* It belongs to one thread, so a job that has several workers has none. Its work starts at 0. */
struct lookahead {
    int64_t work;          /* since it was aimed */
    const char *starts[2]; /* of two areas, the larger first */
    int64_t rates[2];      /* bytes of each for one of work, with RATE_BITS after the point */
    bool is_near;          /* it fetches into L1, and not only L2 */
};

/* One loop's part of a lookahead, which can stay in registers. */
struct pace {
    const char *next[2];
    int64_t steps[2]; /* for each iteration of the loop */
    bool is_near;
};

/* For a loop with that many iterations, and that much work in each. `lookahead` may be NULL. */
static ALWAYS_INLINE struct pace take_pace(struct lookahead *lookahead, int64_t iterations,
                                           int64_t work) {
    if (!lookahead) {
        return (struct pace){{NULL, NULL}, {0, 0}, false};
    }
    const int64_t done = lookahead->work, *rates = lookahead->rates, up = (1 << RATE_BITS) - 1;
    lookahead->work = done + iterations * work;
    return (struct pace){{beyond(lookahead->starts[0], done * rates[0] >> RATE_BITS),
                          beyond(lookahead->starts[1], done * rates[1] >> RATE_BITS)},
                         {(work * rates[0] + up) >> RATE_BITS, (work * rates[1] + up) >> RATE_BITS},
                         lookahead->is_near};
}

/* Once in each iteration. Every one asks for as many lines, so that the branch is predicted. */
static ALWAYS_INLINE void look_ahead(struct pace *pace) {
    if (!pace->steps[0]) {
        return;
    }
    int64_t offset = 0;
    do {
        if (pace->is_near) {
            PREFETCH(beyond(pace->next[0], offset), 3);
            PREFETCH(beyond(pace->next[1], offset), 3);
        } else {
            PREFETCH(beyond(pace->next[0], offset), 2);
            PREFETCH(beyond(pace->next[1], offset), 2);
        }
        offset += CACHE_LINE;
    } while (offset < pace->steps[0]);
    pace->next[0] = beyond(pace->next[0], pace->steps[0]);
    pace->next[1] = beyond(pace->next[1], pace->steps[1]);
}

#endif
