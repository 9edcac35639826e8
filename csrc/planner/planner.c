/* A problem gets its cheapest candidate, and so do its children. */
#include "planner/planner.h"

#include <math.h>

#include "planner/blocking.h"
#include "planner/candidates.h"
#include "planner/thresholds.h"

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
        struct problem child = candidate.children[i];
        child.is_distant = problem->is_distant &&
                           (recipe->algorithm == HALF_LENGTH || recipe->algorithm == MIRRORING);
        recipe->children[i] = expand(planner, &child, arena);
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

/* A copy of the recipe, in which its complex core has other radices. */
static const struct recipe *with_radices(const struct recipe *recipe, const struct radices *radices,
                                         int64_t row_alignment, struct arena *arena) {
    struct recipe *copy = arena_allocate(arena, sizeof *copy);
    if (!copy) {
        return NULL;
    }
    *copy = *recipe;
    copy->problem.row_alignment = row_alignment;
    if (recipe->children[0]) {
        copy->children[0] = with_radices(recipe->children[0], radices, row_alignment, arena);
        return copy->children[0] ? copy : NULL;
    }
    copy->radices = *radices;
    return choose_blocking(copy, arena) ? copy : NULL;
}

const struct recipe *recipe_untiled(const struct recipe *recipe, int64_t stride,
                                    struct arena *arena) {
    const struct recipe *core = complex_core(recipe);
    const int64_t length = core->problem.length, way = way_bytes(core->problem.machine->level1);
    const int64_t partly = way / MAX_GENERATED_RADIX;
    const int64_t row_alignment = stride % partly ? 1 : stride % way ? partly : way;
    struct prices prices;
    struct radices radices;
    /* Both ends of a real transform take twice their radix in rows. */
    const int64_t widest = core == recipe ? MAX_GENERATED_RADIX : MAX_DISTANT_ROWS / 2;
    prices_prepare(&prices, core->kernels, core->problem.machine, length);
    choose_untiled_radices(&prices, length, row_alignment, widest, &radices);
    return with_radices(recipe, &radices, row_alignment, arena);
}
