#include "signal/partitions.h"

#include "signal/direct_sum_plan.h"
#include "transforms/algorithms.h"

enum {
    LEAST_SIZE = 128, /* below it, the calls of a tier cost more than the terms that they save */
    GROWTH = 4,       /* a tier's transforms cost about as much as this many of its products */
    MOST_PARTITIONS = 32, /* of the last tier. A larger one would make its rare calls too slow */
    LONGEST_HEAD_PIECE = 1024 /* with no tiers: samples at a time, which stay in L1 */
};

/* The smallest tier fills the lanes of its transforms, and whole strips of a direct sum. */
bool choose_partitions(struct partitions *partitions, struct problem problem, struct arena *arena) {
    const int64_t taps = problem.length, lanes = problem.kernels->lanes;
    int64_t size = larger(LEAST_SIZE, lanes * lanes);
    *partitions = (struct partitions){.head = smaller(taps, size), .longest = LONGEST_HEAD_PIECE};
    partitions->head_levels = levels_of_halves(problem.kernels, partitions->head, 1);
    for (bool is_last = taps <= size; !is_last; size *= GROWTH) {
        is_last = taps <= size * MOST_PARTITIONS || partitions->tier_count == MAX_TIERS - 1;
        problem.length = problem.family == TWISTED ? size : 2 * size;
        const struct recipe *recipe = recipe_create(&problem, arena);
        if (!recipe) {
            return false;
        }
        partitions->tiers[partitions->tier_count++] =
            (struct tier_plan){size, is_last ? divide_up(taps, size) : GROWTH, recipe};
        partitions->longest = size;
    }
    return true;
}
