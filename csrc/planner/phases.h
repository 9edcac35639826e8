/* The cheapest way to do one row by Cooley-Tukey while it stays near the cache. */
#ifndef SANGI_PLANNER_PHASES_H
#define SANGI_PLANNER_PHASES_H

#include "planner/search.h"

/* Compares the four algorithms for such a row, on the problem's kernels and on narrower ones. */
void propose_row(struct search *search);

/* How many of that many columns get a twiddle of their own, for each of that many powers. The
 * others' are products of two tables. */
int64_t fine_columns(const struct kernels *kernels, int64_t powers, int64_t columns);

#endif
