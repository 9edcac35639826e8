#include "planner/search.h"

#include <string.h>

enum { MAX_GROWTH = 8 }; /* from a problem to the longest convolution within it */

double lane_cost(struct planner *planner, int64_t length) {
    const uint64_t slot = (uint64_t)length * 0x9E3779B97F4A7C15U >> (64 - MEMO_BITS);
    if (planner->memo[slot].length != length) {
        const struct problem problem = {
            planner->prices.machine, planner->prices.kernels, length, COMPLEX, ACROSS, 0, false};
        const double cost = cheapest(planner, &problem).cost;
        planner->memo[slot].length = length;
        planner->memo[slot].cost = cost;
    }
    return planner->memo[slot].cost;
}

void consider_wrapper(struct search *search, enum family family, int64_t length, double around) {
    struct problem inner = child_of(search->problem, length, family, search->problem->layout);
    inner.demand = search->problem->demand;
    consider(search, &(struct candidate){.cost = cheapest(search->planner, &inner).cost + around,
                                         .kernels = wrapper_kernels(search->problem),
                                         .children = {inner}});
}

void consider_convolution(struct search *search, struct convolution_choice convolution,
                          double around) {
    consider(search, &(struct candidate){.cost = convolution.cost + around,
                                         .radices = convolution.radices,
                                         .padded = convolution.length});
}

/* A transform that can go both ways shares its tables with its inverse. */
static enum family family_for(const struct solver *solver, const struct problem *problem) {
    return problem->family == FROM_REALS && solver->families >> REAL & 1 ? REAL : problem->family;
}

static void ask_solvers(struct search *search, enum algorithm first, enum algorithm last) {
    const struct problem *problem = search->problem;
    for (search->proposer = first; search->proposer < last; search->proposer++) {
        const struct solver *solver = search->planner->solvers[search->proposer];
        if (solver->families >> family_for(solver, problem) & 1 &&
            (!problem->demand || !solver->option || solver->option == problem->demand)) {
            solver->propose(search);
        }
    }
}

/* Narrower kernels can only win for a row of a few vectors. */
static void ask_for_row(struct search *search) {
    const struct kernels *kernels = search->problem->kernels;
    struct prices narrower;
    ask_solvers(search, 0, COOLEY_TUKEY);
    while (kernels->lanes > 1 &&
           (isinf(search->best.cost) || search->length <= FEW_VECTORS * kernels->lanes)) {
        kernels = kernels->narrower;
        prices_prepare(&narrower, kernels, search->problem->machine, search->length);
        search->prices = &narrower;
        ask_solvers(search, 0, COOLEY_TUKEY);
    }
    search->prices = &search->planner->prices;
}

static struct candidate solve(struct planner *planner, const struct problem *problem) {
    const int64_t n = problem->length;
    struct search search = {planner, &planner->prices, problem, n, .best.cost = INFINITY};
    if (problem->family <= ODD_REAL) {
        search.factors = factorise(n);
        search.largest_prime = largest_prime(&search.factors);
        if (problem->layout == ALONG && search.largest_prime <= MAX_DIRECT_RADIX &&
            problem->family != REAL && n <= MAX_ROW_BYTES / 2 / problem->kernels->real_bytes) {
            ask_for_row(&search);
        }
    }
    ask_solvers(&search, COOLEY_TUKEY, ALGORITHM_COUNT);
    return search.best;
}

struct candidate cheapest(struct planner *planner, const struct problem *problem) {
    for (int i = 0; i < RECENT_PROBLEMS && i < planner->solved; i++) {
        if (same_problem(&planner->recent[i].problem, problem)) {
            return planner->recent[i].candidate;
        }
    }
    const struct candidate candidate = solve(planner, problem);
    const int slot = planner->solved++ % RECENT_PROBLEMS;
    planner->recent[slot].problem = *problem;
    planner->recent[slot].candidate = candidate;
    return candidate;
}

void planner_start(struct planner *planner, const struct solver *const *solvers,
                   const struct problem *problem) {
    const int64_t longest = MAX_GROWTH * (problem->length + problem->kernels->lanes);
    prices_prepare(&planner->prices, problem->kernels, problem->machine, longest);
    memset(planner->memo, 0, sizeof planner->memo);
    planner->solvers = solvers;
    planner->solved = 0;
}

void add_buffers(struct recipe *recipe, int64_t count, int64_t reals) {
    recipe->needs.buffer_bytes = buffer_bytes(recipe, reals);
    recipe->needs.scratch_bytes += count * recipe->needs.buffer_bytes;
}

void reserve_recipe(struct recipe *recipe, const struct solver *solver) {
    struct needs *needs = &recipe->needs;
    *needs = (struct needs){.takes_many = solver->batches >> recipe->problem.layout & 1};
    for (int i = 0; i < 2 && recipe->children[i]; i++) {
        const struct recipe *child = recipe->children[i];
        if (child->problem.layout == recipe->problem.layout) {
            needs->scratch_bytes = larger(needs->scratch_bytes, child->needs.scratch_bytes);
            needs->worker_bytes = larger(needs->worker_bytes, child->needs.worker_bytes);
        }
    }
    if (solver->reserve) {
        solver->reserve(recipe);
    }
}

const struct recipe *expand(struct planner *planner, const struct problem *problem,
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
    recipe->problem.family = family_for(planner->solvers[recipe->algorithm], problem);
    for (int i = 0; i < 2 && candidate.children[i].length; i++) {
        struct problem child = candidate.children[i];
        child.is_out_of_cache = problem->is_out_of_cache && (recipe->algorithm == HALF_LENGTH ||
                                                             recipe->algorithm == HERMITIAN_ROW);
        recipe->children[i] = expand(planner, &child, arena);
        if (!recipe->children[i]) {
            return NULL;
        }
    }
    if (!isinf(recipe->cost)) {
        reserve_recipe(recipe, planner->solvers[recipe->algorithm]);
    }
    return recipe;
}
