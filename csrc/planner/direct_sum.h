/* A linear convolution term by term. */
#ifndef SANGI_PLANNER_DIRECT_SUM_H
#define SANGI_PLANNER_DIRECT_SUM_H

#include "planner/linear.h"

/* Completes a plan whose extents are in order. Returns the cost, which is infinite if the scratch
 * would be too large to count. */
double choose_direct_blocks(struct linear_plan *plan);

/* Along a row, taps that are a whole vector apart share their loads. So a row of taps is folded
 * into rows of this many, if its dilation allows that. */
static inline int64_t folded_width(int64_t lanes, int64_t taps, int64_t dilation) {
    return lanes % dilation ? taps : lanes / dilation;
}

/* The rows of taps are shared evenly among the fewest groups that the kernel can take. */
static inline int64_t rows_in_next_group(int64_t left) {
    return divide_up(left, divide_up(left, MAX_TAP_GROUP));
}

#endif
