/* The pre- and post-passes around a transform: what they cost, and which kernels run them. */
#ifndef SANGI_PLANNER_POINTWISE_H
#define SANGI_PLANNER_POINTWISE_H

#include "planner/recipe.h"

/* Of that many passes over `count` complex numbers. */
double pointwise_cost(const struct problem *problem, double passes, int64_t count);

/* Of that many passes over the problem's reals. */
double passes_cost(const struct problem *problem, double passes);

/* For an algorithm that only wraps its child in such passes. */
const struct kernels *wrapper_kernels(const struct problem *problem);

#endif
