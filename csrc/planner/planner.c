/* The search for the cheapest recipe: a problem gets its cheapest candidate, and so do its
 * children. */
#include "planner/planner.h"

#include <string.h>

#include "planner/search.h"

enum { MAX_GROWTH = 8 }; /* from a problem to the longest convolution within it */

double lane_cost(struct planner *planner, int64_t length) {
    const uint64_t slot = (uint64_t)length * 0x9E3779B97F4A7C15U >> (64 - MEMO_BITS);
    if (planner->memo[slot].length != length) {
        const struct problem problem = lane_problem(planner, length);
        const double cost = cheapest(planner, &problem).cost;
        planner->memo[slot].length = length;
        planner->memo[slot].cost = cost;
    }
    return planner->memo[slot].cost;
}

struct candidate cheapest(struct planner *planner, const struct problem *problem) {
    for (int i = 0; i < RECENT_PROBLEMS && i < planner->solved; i++) {
        if (same_problem(&planner->recent[i].problem, problem)) {
            return planner->recent[i].candidate;
        }
    }
    const struct candidate candidate = compare_candidates(planner, problem);
    const int slot = planner->solved++ % RECENT_PROBLEMS;
    planner->recent[slot].problem = *problem;
    planner->recent[slot].candidate = candidate;
    return candidate;
}

static const struct recipe *expand(struct planner *planner, const struct problem *problem,
                                   struct arena *arena) {
    const struct candidate candidate = cheapest(planner, problem);
    struct recipe *recipe = arena_allocate(arena, sizeof *recipe);
    if (!recipe) {
        return NULL;
    }
    *recipe = (struct recipe){*problem,
                              candidate.kernels ? candidate.kernels : problem->kernels,
                              candidate.algorithm,
                              candidate.cost,
                              {0},
                              candidate.radices,
                              candidate.first_radix,
                              candidate.padded};
    for (int i = 0; i < 2 && candidate.children[i].length; i++) {
        recipe->children[i] = expand(planner, &candidate.children[i], arena);
        if (!recipe->children[i]) {
            return NULL;
        }
    }
    return recipe;
}

static void prepare(struct planner *planner, const struct problem *problem) {
    const int64_t longest = MAX_GROWTH * (problem->length + problem->kernels->lanes);
    prices_prepare(&planner->prices, problem->kernels, problem->machine, longest);
    memset(planner->memo, 0, sizeof planner->memo);
    planner->solved = 0;
}

double recipe_cost(const struct problem *problem) {
    struct planner planner;
    prepare(&planner, problem);
    return cheapest(&planner, problem).cost;
}

const struct recipe *recipe_create(const struct problem *problem, struct arena *arena) {
    struct planner planner;
    prepare(&planner, problem);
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
    return untiled;
}
