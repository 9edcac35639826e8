/* What each algorithm would cost for a cosine or sine transform, if it applies. */
#include "planner/candidates.h"
#include "planner/costs.h"
#include "planner/pointwise.h"

enum { SPLIT_CALLS = 12 }; /* what the calls and the ragged ends of a row cost, in plain passes */
enum { LEAST_SPLIT = 8 };  /* points in a half, for its calls to be repaid and its tables few */

/* A tile needs no pass to part the samples or to join the terms, but only its orders. */
static void consider_type_1(struct planner *planner, const struct problem *problem,
                            struct candidate *best) {
    const int64_t n = problem->length, gaps = problem->family == SINE_1 ? n + 1 : n - 1;
    const int64_t half = gaps / 2;
    consider_wrapper(planner, problem, EXTENSION, REAL, 2 * gaps, passes_cost(problem, 4), best);
    if (gaps % 4 == 0 && half >= LEAST_SPLIT && !problem->demand) {
        struct candidate split = {
            .algorithm = EVEN_AND_ODD,
            .cost = problem->layout == ALONG ? passes_cost(problem, 2) + SPLIT_CALLS * COST_ROW
                                             : passes_cost(problem, 0.5) + 2 * COST_CALL,
            .children = {child_of(problem, n - half, problem->family, problem->layout),
                         child_of(problem, half, TYPES_2_AND_3, problem->layout)}};
        for (int i = 0; i < 2; i++) {
            split.cost += cheapest(planner, &split.children[i]).cost;
        }
        consider(best, &split);
    }
}

void consider_cosines(struct planner *planner, const struct problem *problem,
                      struct candidate *best) {
    const int64_t n = problem->length;
    const double folding = problem->layout == ALONG; /* a tile is folded as it is loaded */
    if (problem->family == TYPE_4) {
        consider_wrapper(planner, problem, QUARTER_WAVE, COMPLEX, n % 2 ? n : n / 2,
                         passes_cost(problem, 4), best);
    } else if (problem->family != TYPES_2_AND_3) {
        consider_type_1(planner, problem, best);
    } else if (n % 2) {
        consider_wrapper(planner, problem, MAKHOUL, ODD_REAL, n,
                         passes_cost(problem, 1.5 + folding), best);
    } else {
        consider_wrapper(planner, problem, HALF_COSINE, COMPLEX, n / 2,
                         passes_cost(problem, 1 + folding), best);
    }
}
