#include "signal/terms.h"

enum { PARTIAL_TAPS = 16 }; /* in a partial sum, until there are as many sums as BLAS takes */

int pairwise_levels(const struct kernels *kernels, int64_t taps, int64_t dilation) {
    int levels = 2;
    while ((dilation << levels) % kernels->lanes ||
           (levels < MAX_LEVELS && taps > PARTIAL_TAPS << levels)) {
        levels++;
    }
    return taps > MAX_RUNNING_ROW ? levels : 0;
}

/* Re y = Re h Re x - Im h Im x, and Im y = Im h Re x + Re h Im x. A pairwise sum keeps the four
 * real sums apart, as BLAS does. */
bool sum_terms(const struct kernels *kernels, const struct terms *terms) {
    if (terms->is_folded) {
        return kernels->sum_folded(terms);
    }
    bool is_finite = true;
    for (int64_t i = 0; i < terms->parts * (terms->height > 1 ? 1 : terms->rows); i++) {
        const int64_t row = i >> (terms->parts - 1), part = i & (terms->parts - 1);
        struct terms own = *terms;
        own.samples += row * own.row_step;
        own.results += row * own.result_pitch + part * own.result_plane;
        own.taps += part * own.tap_plane;
        is_finite &= (own.levels ? kernels->sum_pairwise : kernels->sum_in_order)(&own);
        if (own.levels && own.parts == 2) {
            own.taps -= own.tap_plane;
            own.samples += own.sample_plane;
            own.adds = true;
            is_finite &= kernels->sum_pairwise(&own);
        }
    }
    return is_finite;
}

void negate_reals(const struct kernels *kernels, const char *from, char *to, int64_t bytes) {
    const struct pointwise negation = {.source = reals(from, 0, UP),
                                       .destination = reals(to, 0, UP),
                                       .scale = &one,
                                       .gain = {-1, -1},
                                       .layout = ALONG};
    kernels->map(&negation, 0, bytes / kernels->real_bytes);
}
