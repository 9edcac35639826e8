/* From a problem to its cheapest recipe. The planner is told the kernels and the machine, asks
 * nobody, and never times anything. */
#ifndef SANGI_PLANNER_PLANNER_H
#define SANGI_PLANNER_PLANNER_H

#include "planner/recipe.h"

/* In cycles, for all lanes if ACROSS, and infinite if the demanded algorithm cannot serve. */
double recipe_cost(const struct problem *problem);

/* NULL when out of memory. A recipe of infinite cost cannot be built. */
const struct recipe *recipe_create(const struct problem *problem, struct arena *arena);

/* A recipe that may run untiled, with the radices that suit rows `stride` bytes apart. */
const struct recipe *recipe_untiled(const struct recipe *recipe, int64_t stride,
                                    struct arena *arena);

#endif
