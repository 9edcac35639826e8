/* What the phases of transforms/three_phases.c cost, in cycles. */
#ifndef SANGI_PLANNER_PHASES_H
#define SANGI_PLANNER_PHASES_H

#include "planner/radices.h"

/* For a whole row, with that first radix and then those passes, the last one first. */
double phases_cost(const struct prices *prices, const struct problem *problem, int64_t radix,
                   const struct radices *radices);

/* Of a table of twiddles with that many powers for each column: how many columns make a run. */
int64_t fine_columns(const struct kernels *kernels, int64_t powers, int64_t columns);

#endif
