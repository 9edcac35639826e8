/* The plan of a direct sum, and the copies that direct_buffers.c makes for it. */
#ifndef SANGI_SIGNAL_DIRECT_SUM_H
#define SANGI_SIGNAL_DIRECT_SUM_H

#include "signal/linear_plan.h"

struct direct_sum {
    struct scalar fill;
    enum boundary boundary;
    bool descends, is_in_place;
    int64_t dilation, channel_stride; /* of the channels that are merged into the row */
    int64_t strip;                    /* the fewest elements of a row that fill whole strips */
    int64_t tap_rows;                 /* that a kernel takes at once, to share their loads */
    int64_t taps;                     /* in all */
    int64_t pitch;                    /* of the rows of samples in scratch */
    int64_t samples_at, results_at;   /* in scratch; the latter is 0 if they go to the output */
    struct terms terms;               /* what is the same for every call of a kernel */
    int term_rank;
    uint8_t term_axes[SANGI_MAX_RANK]; /* along which the terms run, innermost first */
};

static inline const struct extent *term_axis(const struct linear_plan *plan, int depth) {
    const struct direct_sum *self = plan->own;
    return &plan->extents[self->term_axes[depth]];
}

/* Copies the taps to scratch in the order of their terms, with the planes that sum_terms needs. */
void buffer_taps(const struct linear_plan *plan, const char *taps, char *scratch);

/* Copies to scratch the samples for the results [first, last) of each row of a block. */
void buffer_samples(const struct block *block, int64_t first, int64_t last, char *scratch);

/* Stores a row of that many results from scratch, with all the channels merged into it. */
void store_results(const struct linear_plan *plan, char *scratch, char *output, int64_t count);

#endif
