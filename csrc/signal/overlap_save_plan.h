/* A linear convolution by transforms of overlapping blocks, or of one that holds it all. */
#ifndef SANGI_SIGNAL_OVERLAP_SAVE_PLAN_H
#define SANGI_SIGNAL_OVERLAP_SAVE_PLAN_H

#include "signal/linear_plan.h"

/* Chooses the kernels and the blocks of a plan whose extents are in order. Returns the cost. */
double choose_block_lengths(struct linear_plan *plan);

/* Completes that plan. False when out of memory. */
bool choose_block_recipes(struct linear_plan *plan, struct arena *arena);

#endif
