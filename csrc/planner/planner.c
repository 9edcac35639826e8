/* The search for the cheapest recipe: a problem goes to the lowest bid, and so do its parts. */
#include "planner/planner.h"

#include <string.h>

#include "planner/bids.h"

enum { MAX_GROWTH = 8 }; /* from a problem to the longest convolution within it */

double lane_cost(struct planner *planner, int64_t length) {
    const uint64_t slot = (uint64_t)length * 0x9E3779B97F4A7C15U >> (64 - MEMO_BITS);
    if (planner->memo[slot].length != length) {
        const struct problem problem = lane_problem(planner, length);
        const double cost = lowest_bid(planner, &problem).cost;
        planner->memo[slot].length = length;
        planner->memo[slot].cost = cost;
    }
    return planner->memo[slot].cost;
}

struct bid lowest_bid(struct planner *planner, const struct problem *problem) {
    for (int i = 0; i < RECENT_BIDS && i < planner->bids; i++) {
        if (same_problem(&planner->recent[i].problem, problem)) {
            return planner->recent[i].bid;
        }
    }
    const struct bid bid = compare_offers(planner, problem);
    const int slot = planner->bids++ % RECENT_BIDS;
    planner->recent[slot].problem = *problem;
    planner->recent[slot].bid = bid;
    return bid;
}

static const struct recipe *expand(struct planner *planner, const struct problem *problem,
                                   struct arena *arena) {
    const struct bid bid = lowest_bid(planner, problem);
    struct recipe *recipe = arena_allocate(arena, sizeof *recipe);
    if (!recipe) {
        return NULL;
    }
    *recipe = (struct recipe){*problem,
                              bid.kernels ? bid.kernels : problem->kernels,
                              bid.algorithm,
                              bid.cost,
                              {0},
                              bid.radices,
                              bid.first_radix,
                              bid.padded};
    for (int i = 0; i < 2 && bid.parts[i].length; i++) {
        recipe->parts[i] = expand(planner, &bid.parts[i], arena);
        if (!recipe->parts[i]) {
            return NULL;
        }
    }
    return recipe;
}

static void prepare(struct planner *planner, const struct problem *problem) {
    const int64_t longest = MAX_GROWTH * (problem->length + problem->kernels->lanes);
    prices_prepare(&planner->prices, problem->kernels, problem->machine, longest);
    memset(planner->memo, 0, sizeof planner->memo);
    planner->bids = 0;
}

double recipe_cost(const struct problem *problem) {
    struct planner planner;
    prepare(&planner, problem);
    return lowest_bid(&planner, problem).cost;
}

const struct recipe *recipe_create(const struct problem *problem, struct arena *arena) {
    struct planner planner;
    prepare(&planner, problem);
    return expand(&planner, problem, arena);
}

const struct recipe *recipe_untiled(const struct recipe *recipe, int64_t step,
                                    struct arena *arena) {
    const int64_t length = recipe->problem.length, way = way_bytes(recipe->problem.machine->level1);
    const int64_t partly = way / MAX_GENERATED_RADIX;
    struct recipe *untiled = arena_allocate(arena, sizeof *untiled);
    if (untiled) {
        struct prices prices;
        prices_prepare(&prices, recipe->kernels, recipe->problem.machine, length);
        *untiled = *recipe;
        untiled->problem.row_alignment = step % partly ? 1 : step % way ? partly : way;
        choose_untiled_radices(&prices, length, untiled->problem.row_alignment, &untiled->radices);
    }
    return untiled;
}
