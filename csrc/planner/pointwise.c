#include "planner/pointwise.h"

#include "planner/costs.h"

/* ALONG, each row pays for describing its passes. A ragged end is priced number by number. */
double pointwise_cost(const struct problem *problem, double passes, int64_t count) {
    if (problem->layout == ACROSS) {
        return passes * (COST_CALL + COST_POINTWISE * (double)count);
    }
    const int64_t lanes = problem->kernels->lanes, steps = count / lanes + count % lanes;
    return passes * (COST_ROW + COST_POINTWISE * (double)steps);
}

double passes_cost(const struct problem *problem, double passes) {
    return pointwise_cost(problem, passes, problem->length / 2);
}

/* The shortest pass over a row has a quarter as many steps as points, and should fill a vector. */
const struct kernels *wrapper_kernels(const struct problem *problem) {
    return problem->layout == ALONG ? kernels_within(problem->kernels, problem->length / 4)
                                    : problem->kernels;
}
