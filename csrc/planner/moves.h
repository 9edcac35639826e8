/* What it costs to move sequences about, and to pass over them before and after a transform, in
 * cycles. */
#ifndef SANGI_PLANNER_MOVES_H
#define SANGI_PLANNER_MOVES_H

#include "planner/radices.h"

/* For each vector that is moved by transposition. */
double transposition_cost(const struct kernels *kernels);

/* Between a view of that many sequences and one of their tiles. */
double tile_cost(const struct kernels *kernels, const struct view *view, int64_t sequences);

/* Between one sequence and a contiguous row. */
double buffering_cost(const struct kernels *kernels, const struct view *view);

/* Of that many passes over `count` complex numbers. */
double pointwise_cost(const struct problem *problem, double passes, int64_t count);

/* Of that many passes over the problem's reals. */
double passes_cost(const struct problem *problem, double passes);

/* For an algorithm that only wraps its child in such passes. */
const struct kernels *wrapper_kernels(const struct problem *problem);

/* Of a permutation of the problem's elements. */
double gather_cost(const struct prices *prices, const struct problem *problem);

#endif
