/* What the two layouts of a sweep share. sweep.c walks the repeats, and rows.c or tiles.c does the
 * blocks of each. */
#ifndef SANGI_SWEEPS_VISIT_H
#define SANGI_SWEEPS_VISIT_H

#include <string.h>

#include "sweeps/schedule.h"
#include "sweeps/twiddles.h"

/* One worker at one repeat. */
struct visit {
    const struct schedule *schedule;
    const struct transform *transform;
    const struct twiddle_table *twiddles; /* or NULL */
    const char *input;
    char *output;
    struct job job; /* whose scratch follows the schedule's front_bytes */
};

/* The rows [first, last). Unless it is NULL, `next` has the arrays of the visit that follows at
 * once. */
void visit_rows(const struct visit *visit, int64_t first, int64_t last, const struct visit *next);

/* One block. Unless it `is_first`, the scratch is as the block before left it. */
void visit_tiles(const struct visit *visit, int64_t block, bool is_first, const struct visit *next);

static inline struct view starting_at(struct view view, const char *origin, int64_t sequence) {
    if (view.channels) {
        origin = beyond(origin, sequence / view.channels * view.group_stride);
        sequence = view.first_channel = sequence % view.channels;
    }
    view.data = (char *)beyond(origin, sequence * view.pitch);
    return view;
}

/* Some sequences of a sweep: where they lie in scratch, and in both arrays. */
struct block {
    struct tiles tiles;
    struct view source, destination;
};

static inline struct block block_at(const struct visit *visit, int64_t first, int64_t sequences,
                                    char *scratch) {
    const struct schedule *schedule = visit->schedule;
    return (struct block){{scratch,
                           schedule->pitch,
                           sequences,
                           NULL,
                           false,
                           {NULL, false},
                           visit->job.rows.lookahead},
                          starting_at(schedule->sweep.source, visit->input, first),
                          starting_at(schedule->sweep.destination, visit->output, first)};
}

/* Aims the visit's lookahead at the block from that sequence on. */
void aim_at(const struct visit *visit, int64_t sequence, const struct visit *next);

/* After a block of fewer sequences than the areas have, counts the work of a whole one. */
void extrapolate_work(const struct visit *visit, int64_t sequences);

/* Writes the zeros of that many rows or tiles, before they are loaded. A permutation can put them
 * anywhere, one place past the end included. */
static inline void pad(const struct visit *visit, const struct tiles *tiles, int64_t count) {
    const struct sweep *sweep = &visit->schedule->sweep;
    const int64_t bytes = sweep->source.parts * element_bytes(visit->transform);
    const int64_t first = tiles->order.place ? 0 : sweep->source.count;
    const int64_t last = sweep->padded_count + (tiles->order.place != NULL);
    for (int64_t i = 0; sweep->source.count < sweep->padded_count && i < count; i++) {
        memset(tiles->data + i * tiles->pitch + first * bytes, 0, (size_t)((last - first) * bytes));
    }
}

#endif
