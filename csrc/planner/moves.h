/* What it costs to move sequences between memory and scratch, in cycles. */
#ifndef SANGI_PLANNER_MOVES_H
#define SANGI_PLANNER_MOVES_H

#include "planner/recipe.h"

/* For each vector that is moved by transposition. */
double transposition_cost(const struct kernels *kernels);

/* Between a view of that many sequences and one of their tiles. */
double tile_cost(const struct kernels *kernels, const struct view *view, int64_t sequences);

/* Between one sequence and a contiguous row. */
double staging_cost(const struct kernels *kernels, const struct view *view);

#endif
