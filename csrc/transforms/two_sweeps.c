#include "transforms/two_sweeps.h"

#include "sweeps/plain_tiles.h"
#include "sweeps/strategies.h"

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

static double sweep_cost(struct planner *planner, int64_t length, int64_t columns, bool to_rows) {
    const struct kernels *kernels = planner->prices.kernels;
    const int64_t pair = 2 * kernels->real_bytes;
    const struct view from = view_of(NULL, length, columns * pair, pair, 2);
    const struct view to = to_rows ? view_of(NULL, length, pair, length * pair, 2) : from;
    return (double)divide_up(columns, kernels->lanes) *
           (lane_cost(planner, length) + tile_cost(kernels, &from, columns) +
            tile_cost(kernels, &to, columns) + COST_CALL);
}

/* `rows` is the output's pitch, and decides whether its vectors straddle cache lines. */
static double two_sweeps_cost(struct search *search, int64_t rows, int64_t columns) {
    const int64_t lanes = search->problem->kernels->lanes;
    const double straddles =
        2 * rows & (lanes - 1) ? 2 * (double)search->length / (double)lanes : 0;
    return sweep_cost(search->planner, rows, columns, true) +
           sweep_cost(search->planner, columns, rows, false) + COST_STRADDLE * straddles;
}

void consider_matrices(struct search *search, double around, bool are_coprime) {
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
                             .cost = two_sweeps_cost(search, rows, n / rows) + around,
                             .children = {child_of(search->problem, rows, COMPLEX, ACROSS),
                                          child_of(search->problem, n / rows, COMPLEX, ACROSS)}});
    }
}

/* Each group of tiles is twiddled and stored at once, while it is in L1. */
static void run_twiddled(struct visit *visit, int64_t first, int64_t count) {
    const struct kernels *kernels = visit->transform->kernels;
    const int64_t columns = visit->sweep->group * kernels->lanes;
    const struct block block = tiles_at(visit, first, count);
    kernels->load(&block.source, &block.tiles);
    for (int64_t done = 0; done < count; done += columns) {
        struct block group = block_at(visit, first + done, smaller(columns, count - done),
                                      block.tiles.data + done / kernels->lanes * block.tiles.pitch);
        transform_tiles(visit, &group.tiles, divide_up(group.tiles.sequences, kernels->lanes));
        twiddle_and_store(&((const struct two_sweeps *)visit->sweep)->twiddles, kernels,
                          group.tiles, group.destination, first + done,
                          visit->job.kind == SANGI_IFFT);
    }
}

int64_t plan_two_sweeps(struct two_sweeps *sweeps, const struct recipe *recipe) {
    static const struct strategy twiddled_tiles = {.cost = tiles_cost, plan_tiles, run_twiddled};
    const int64_t rows = recipe->children[0]->problem.length;
    const int64_t columns = recipe->children[1]->problem.length;
    const int64_t complex_bytes = 2 * recipe->kernels->real_bytes, pitch = rows * complex_bytes,
                  footprint = 2 * columns * pitch;
    const struct view matrix = view_of(NULL, columns, pitch, complex_bytes, 2);
    struct sweep *first = &sweeps->first, *second = &sweeps->second;
    *first = (struct sweep){recipe->children[0],
                            view_of(NULL, rows, columns * complex_bytes, complex_bytes, 2),
                            view_of(NULL, rows, complex_bytes, pitch, 2),
                            rows,
                            columns,
                            .repeats = 1,
                            footprint};
    *second =
        (struct sweep){recipe->children[1], matrix, matrix, columns, rows, .repeats = 1, footprint,
                       .is_in_place = true};
    first->strategy = recipe->algorithm == PRIME_FACTOR ? &plain_tiles : &twiddled_tiles;
    second->strategy = choose_strategy(second);
    plan_sweep(first);
    plan_sweep(second);
    const struct team alone = {1, 1};
    return larger(sweep_scratch(first, alone), sweep_scratch(second, alone));
}

void run_two_sweeps(const struct two_sweeps *sweeps, const struct transform *transform,
                    const char *input, char *output, const struct job *job) {
    run_sweep(&(struct visit){&sweeps->first, transform->children[0], input, output,
                              .job = inner_job(job, job->kind)},
              (struct team){job->workers, 1});
    run_sweep(&(struct visit){&sweeps->second, transform->children[1], output, output, .job = *job},
              (struct team){job->workers, 1});
}
