#include "planner/moves.h"

#include <math.h>

#include "planner/costs.h"

double transposition_cost(const struct kernels *kernels) {
    return (COST_COLUMN + COST_SHUFFLE * ilogb((double)kernels->lanes)) / 2;
}

/* Where a vector is as long as a cache line, rows that are not whole vectors cost more than the
 * fitted price. Nearly every move straddles two lines, and the last square is partly wasted. */
static double rows_cost(const struct kernels *kernels, int64_t reals) {
    const int64_t moved = round_up(reals, kernels->lanes);
    return moved > reals && kernels->lanes * kernels->real_bytes >= CACHE_LINE
               ? (double)moved * (transposition_cost(kernels) + COST_STRADDLE)
               : (double)reals * transposition_cost(kernels);
}

enum { PAGE_BYTES = 4096 }; /* lanes a multiple of this apart evict each other from L1 */

double tile_cost(const struct kernels *kernels, const struct view *view, int64_t sequences) {
    const int64_t width = kernels->lanes, run = view->channels ? view->channels : sequences;
    const int64_t bytes = view->parts * format_bytes(view->format, kernels->real_bytes);
    const double reals = (double)(view->count * view->parts);
    if (kernels->real_bytes > (int64_t)sizeof(double)) {
        return reals * COST_COLUMN;
    }
    const double singly = COST_SINGLE * (double)width;
    if (magnitude(view->pitch) == bytes) {
        /* Of the tiles, those that straddle two groups of channels or are not full. */
        const int64_t spare = run % width;
        const double odd = !spare                        ? 0
                           : run < width                 ? 1
                           : view->channels && spare & 1 ? (double)(width - 1) / (double)run
                           : view->channels              ? (double)(width - 2) / (double)run
                                                         : 1 / (double)divide_up(run, width);
        /* The first and last pass move plain complex columns, but not groups of them. */
        const bool forgoes_fusing = view->channels > width && view->parts == 2;
        return reals * (COST_COLUMN / (forgoes_fusing ? 1 : 2) +
                        odd * (view->channels ? singly : COST_RAGGED));
    }
    if (view->stride == bytes) {
        return rows_cost(kernels, view->count * view->parts);
    }
    const bool share_a_set = view->pitch % PAGE_BYTES == 0 && magnitude(view->stride) > CACHE_LINE;
    return reals * (COST_COLUMN / 2 + (share_a_set ? COST_REVISIT : COST_SINGLE) * (double)width);
}

/* The wider its stride, the less of each cache line is used.
 * Neighbouring real sequences are parted by shuffles, and complex ones number by number. */
double buffering_cost(const struct kernels *kernels, const struct view *view) {
    const int64_t bytes = view->parts * kernels->real_bytes;
    const double waste = (double)smaller(magnitude(view->stride), 2 * CACHE_LINE) / CACHE_LINE;
    const bool shuffles = view->parts == 1 && kernels->lanes > 1;
    const double move =
        shuffles ? transposition_cost(kernels) / (double)kernels->lanes : COST_SINGLE;
    return view->stride == bytes ? 0 : COST_CALL + (move + waste) * (double)view->count;
}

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

/* ALONG, a permutation jumps about number by number, and waits for each that is not in cache. */
double gather_cost(const struct prices *prices, const struct problem *problem) {
    const double n = (double)problem->length, vectors = n / (double)problem->kernels->lanes;
    const double misses = fmax(0, log2(vectors / (2 * prices->level2_vectors)));
    return COST_CALL +
           n * (problem->layout == ALONG ? COST_NUMBER / 2 + COST_MEMORY * misses : COST_COLUMN);
}
