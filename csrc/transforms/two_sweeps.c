#include "transforms/two_sweeps.h"

enum { MAX_IMBALANCE = 16 }; /* between two factors, unless the length has no better pair */

static bool may_split(bool are_coprime, const struct factors *whole,
                      const struct factors *divisor) {
    for (int i = 0; are_coprime && i < whole->count; i++) {
        if (divisor->power[i] && divisor->power[i] < whole->power[i]) {
            return false;
        }
    }
    return true;
}

void consider_matrices(struct search *search, matrix_cost *cost, bool are_coprime) {
    const struct factors *factors = &search->factors;
    const int64_t n = search->length;
    struct factors divisor = {0};
    int64_t rows, squarest = n;
    while ((rows = next_divisor(factors, &divisor))) {
        if ((double)rows * (double)rows >= (double)n && may_split(are_coprime, factors, &divisor)) {
            squarest = smaller(squarest, rows);
        }
    }
    const double longest = fmax((double)squarest, sqrt((double)n * MAX_IMBALANCE));
    while ((rows = next_divisor(factors, &divisor))) {
        if (rows == n || (double)rows > longest || (double)rows * longest < (double)n ||
            !may_split(are_coprime, factors, &divisor)) {
            continue;
        }
        consider(search, &(struct candidate){
                             .cost = cost(search, rows, n / rows),
                             .children = {child_of(search->problem, rows, COMPLEX, ACROSS),
                                          child_of(search->problem, n / rows, COMPLEX, ACROSS)}});
    }
}

double sweep_cost(struct planner *planner, int64_t length, int64_t columns, bool to_rows) {
    const struct kernels *kernels = planner->prices.kernels;
    const int64_t pair = 2 * kernels->real_bytes;
    const struct view from = view_of(NULL, length, columns * pair, pair, 2);
    const struct view to = to_rows ? view_of(NULL, length, pair, length * pair, 2) : from;
    return (double)divide_up(columns, kernels->lanes) *
           (lane_cost(planner, length) + tile_cost(kernels, &from, columns) +
            tile_cost(kernels, &to, columns) + COST_CALL);
}

/* `rows` is the output's pitch, and decides whether its vectors straddle cache lines. */
double two_sweeps_cost(struct search *search, int64_t rows, int64_t columns) {
    const int64_t lanes = search->problem->kernels->lanes;
    const double straddles =
        2 * rows & (lanes - 1) ? 2 * (double)search->length / (double)lanes : 0;
    return sweep_cost(search->planner, rows, columns, true) +
           sweep_cost(search->planner, columns, rows, false) + COST_STRADDLE * straddles;
}

int64_t schedule_two_sweeps(struct schedule schedules[2], const struct recipe *recipe, int64_t kept,
                            int64_t pitch) {
    const int64_t rows = recipe->children[0]->problem.length;
    const int64_t columns = recipe->children[1]->problem.length;
    const int64_t pair_bytes = 2 * recipe->kernels->real_bytes;
    struct sweep sweep = {.source = view_of(NULL, rows, columns * pair_bytes, pair_bytes, 2),
                          .destination = view_of(NULL, kept, pair_bytes, pitch, 2),
                          .padded_count = rows,
                          .sequences = columns,
                          .repeats = 1,
                          .footprint = 2 * columns * pitch,
                          .is_twiddled = recipe->algorithm != PRIME_FACTOR};
    schedules[0] = choose_schedule(&sweep, recipe->children[0], 1);
    sweep.source = sweep.destination = view_of(NULL, columns, pitch, pair_bytes, 2);
    sweep.padded_count = columns;
    sweep.sequences = kept;
    sweep.is_twiddled = false;
    schedules[1] = choose_schedule(&sweep, recipe->children[1], 1);
    return larger(schedules[0].scratch_bytes, schedules[1].scratch_bytes);
}
