/* One block of a linear convolution, term by term. */
#ifndef SANGI_SIGNAL_DIRECT_SUM_H
#define SANGI_SIGNAL_DIRECT_SUM_H

#include "signal/boxes.h"

/* Unless the block `has_new_taps`, the scratch still has them. `next` is the block after it, or
 * NULL, and `lookahead` is the worker's own. False if a result may not be finite. */
bool sum_block(const struct linear_plan *plan, const struct boxes *boxes, const struct boxes *next,
               struct lookahead *lookahead, bool has_new_taps, char *scratch);

/* Real samples and results. A complex number has its parts in two planes. */
struct planes {
    struct patch samples; /* sample 0 is the one that the last tap takes for result 0 */
    struct patch results;
    int64_t sample_plane, result_plane; /* the bytes to the second of each */
};

/* Sums `count` taps, which are those of `terms` but may be any number. Complex ones have their
 * conjugates `conjugates` bytes further on. False if a result may not be finite. */
bool sum_taps(const struct kernels *kernels, int parts, const struct terms *terms, int64_t count,
              int64_t conjugates, const struct planes *planes);

/* The terms for a single row of that many contiguous taps, of which the last is given. */
struct terms terms_along_row(const struct kernels *kernels, int parts, const char *last_tap,
                             int64_t taps, int64_t dilation);

static inline struct patch single_row(char *data, int64_t count) {
    return (struct patch){data, 0, 0, count, 0, 1};
}

/* Between elements and the planes of their parts, which are `plane` bytes apart. Splitting puts the
 * reals `spread` apart. */
void split_parts(const struct kernels *kernels, struct view elements, char *planes, int64_t plane,
                 int64_t spread);
void join_parts(const struct kernels *kernels, const char *planes, int64_t plane,
                struct view elements);

#endif
