/* How one transform meets the caches, and the scratch that it then needs. */
#ifndef SANGI_PLANNER_BLOCKING_H
#define SANGI_PLANNER_BLOCKING_H

#include "planner/recipe.h"

/* Fills in `blocking` and `needs`, once the children have theirs. False when out of memory. */
bool choose_blocking(struct recipe *recipe, struct arena *arena);

/* How many of that many columns get a twiddle of their own, for each of that many powers. The
 * others' are products of two tables. */
int64_t fine_columns(const struct kernels *kernels, int64_t powers, int64_t columns);

#endif
