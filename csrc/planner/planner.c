/* A problem gets its cheapest candidate, and so do its children. */
#include "planner/planner.h"

#include <math.h>

#include "planner/blocking.h"
#include "planner/candidates.h"

static const struct recipe *expand(struct planner *planner, const struct problem *problem,
                                   struct arena *arena) {
    const struct candidate candidate = cheapest(planner, problem);
    struct recipe *recipe = arena_allocate(arena, sizeof *recipe);
    if (!recipe) {
        return NULL;
    }
    *recipe = (struct recipe){.problem = *problem,
                              .kernels = candidate.kernels ? candidate.kernels : problem->kernels,
                              .algorithm = candidate.algorithm,
                              .cost = candidate.cost,
                              .radices = candidate.radices,
                              .first_radix = candidate.first_radix,
                              .padded = candidate.padded};
    for (int i = 0; i < 2 && candidate.children[i].length; i++) {
        recipe->children[i] = expand(planner, &candidate.children[i], arena);
        if (!recipe->children[i]) {
            return NULL;
        }
    }
    return isinf(recipe->cost) || choose_blocking(recipe, arena) ? recipe : NULL;
}

double recipe_cost(const struct problem *problem) {
    struct planner planner;
    planner_start(&planner, problem);
    return cheapest(&planner, problem).cost;
}

const struct recipe *recipe_create(const struct problem *problem, struct arena *arena) {
    struct planner planner;
    planner_start(&planner, problem);
    return expand(&planner, problem, arena);
}

const struct recipe *recipe_untiled(const struct recipe *recipe, int64_t stride,
                                    struct arena *arena) {
    const int64_t length = recipe->problem.length, way = way_bytes(recipe->problem.machine->level1);
    const int64_t partly = way / MAX_GENERATED_RADIX;
    struct recipe *untiled = arena_allocate(arena, sizeof *untiled);
    if (untiled) {
        struct prices prices;
        prices_prepare(&prices, recipe->kernels, recipe->problem.machine, length);
        *untiled = *recipe;
        untiled->problem.row_alignment = stride % partly ? 1 : stride % way ? partly : way;
        choose_untiled_radices(&prices, length, untiled->problem.row_alignment, &untiled->radices);
    }
    return untiled && choose_blocking(untiled, arena) ? untiled : NULL;
}
