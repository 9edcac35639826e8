/* From a problem to its cheapest recipe. The planner is told the lanes and the cache sizes, asks
 * nobody, and never times anything. */
#ifndef SANGI_PLANNER_PLANNER_H
#define SANGI_PLANNER_PLANNER_H

#include "planner/recipe.h"
#include "system/cpu.h"

/* In cycles, for all lanes if ACROSS, and infinite if the demanded algorithm cannot serve. */
double recipe_cost(const struct problem *problem, const struct caches *caches);

/* NULL when out of memory. A recipe of infinite cost cannot be built. */
const struct recipe *recipe_create(const struct problem *problem, const struct caches *caches,
                                   struct arena *arena);

/* A recipe that may run untiled, with the radices that suit rows `step` bytes apart. */
const struct recipe *recipe_untiled(const struct recipe *recipe, int64_t step,
                                    const struct caches *caches, struct arena *arena);

#endif
