/* A linear convolution term by term. */
#ifndef SANGI_SIGNAL_DIRECT_SUM_PLAN_H
#define SANGI_SIGNAL_DIRECT_SUM_PLAN_H

#include "signal/linear_plan.h"

/* More taps than these are summed by halves, where the order is ours to choose: along a row, which
 * is quicker then, and in all, since one running sum would drift. */
enum { MAX_RUNNING_ROW = 11, MAX_RUNNING_TAPS = 256 };

/* Completes a plan whose extents are in order. Returns the cost, which is infinite if the scratch
 * would be too large to count. */
double choose_direct_blocks(struct linear_plan *plan);

/* For a row of that many taps: 0 for one running sum, and otherwise as in `struct terms`. */
int levels_of_halves(const struct kernels *kernels, int64_t taps, int64_t dilation);

/* How many reals a kernel may read beyond those of a row's last result. */
static inline int64_t overshoot(const struct kernels *kernels, int levels, int64_t dilation) {
    return STRIP * larger(kernels->lanes, levels ? dilation << levels : 0);
}

#endif
