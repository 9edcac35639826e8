#include "planner/phases.h"

#include <math.h>

#include "planner/costs.h"

enum {
    MAX_FULL_TABLE_BYTES = 128 << 10, /* beyond it, loading a twiddle costs more than a product */
    FINE_TABLE_BYTES = 12 << 10,      /* so that it stays in L1 */
    LEAST_FINE_COLUMNS = 8,           /* or the coarse table would not be small */
};

int64_t fine_columns(const struct kernels *kernels, int64_t powers, int64_t columns) {
    const int64_t vector_bytes = powers * kernels->split_bytes, lanes = kernels->lanes;
    if (divide_up(columns, lanes) * vector_bytes <= MAX_FULL_TABLE_BYTES) {
        return round_up(columns, lanes);
    }
    return larger(divide_up(FINE_TABLE_BYTES, vector_bytes) * lanes, LEAST_FINE_COLUMNS);
}

enum { FEW_WAYS = 8 }; /* a cache with no more has none to spare for a wider first radix */

enum { FREE_STREAMS = 8 }; /* see streams_cost */

/* For one vector of columns. */
static double first_pass_cost(const struct prices *prices, int64_t radix, bool is_real,
                              int64_t bins) {
    const struct kernels *kernels = prices->kernels;
    const double transposing = (double)round_up(bins, kernels->lanes) * prices->transposition;
    const int operations = first_radix_of(kernels, is_real, radix)->operations;
    if (!operations) {
        return transposing + (double)radix * pass_cost(prices, radix);
    }
    return transposing + butterfly_cost(kernels, bins, operations) +
           COST_WIDE * (double)larger(0, bins - MAX_GENERATED_RADIX);
}

/* For each split vector, of the first pass to run, which has no twiddles. */
static double plain_pass_cost(const struct prices *prices, int64_t radix) {
    return pass_cost(prices, radix) - COST_TWIDDLE * (double)(radix - 1) / (double)radix;
}

/* For each split vector. Where the rows of the work matrix are one split vector wide, the first
 * pass's stores (transpose_vector, in first_pass.c) wait once they have filled one set of the cache
 * twice in succession. A wider radix avoids that, if the set has ways to spare for it. */
static double set_conflict_cost(const struct prices *prices, int64_t columns,
                                const struct radices *radices) {
    const int64_t ways = prices->machine->level1.ways;
    if (ways <= larger(FEW_WAYS, prices->kernels->lanes)) {
        return 0;
    }
    int64_t rows = 1, stride = columns * prices->kernels->split_bytes;
    for (int i = 0; i < radices->count; i++) {
        stride /= radices->radix[i];
        rows *= stride % prices->way_bytes ? 1 : radices->radix[i];
    }
    return COST_SET_CONFLICT * fmax(0, 1 - 2 * (double)ways / (double)rows);
}

/* A first pass reads its row at `radix` places at once. While the lookahead keeps memory busy, a
 * processor feeds only a few of those at full speed. */
static double streams_cost(const struct problem *problem, int64_t lanes, int64_t radix) {
    const double vectors = (double)problem->length / (double)lanes;
    return problem->is_out_of_cache && radix > FREE_STREAMS
               ? COST_STREAMS * vectors * log2((double)radix / FREE_STREAMS)
               : 0;
}

double phases_cost(const struct prices *prices, const struct problem *problem, int64_t radix,
                   const struct radices *radices) {
    const struct kernels *kernels = prices->kernels;
    const bool is_real = problem->family != COMPLEX;
    const int64_t kept = kept_bins(radix, is_real, kernels->lanes);
    const int64_t width = divide_up(kept, kernels->lanes), powers = kept - 1;
    int64_t columns = last_radix(radices);
    double each = plain_pass_cost(prices, columns) + 2 * COST_SHUFFLE;
    for (int i = radices->count - 2; i >= 0; i--) {
        const int64_t pass = radices->radix[i];
        each += pass_cost(prices, pass) +
                conflict_cost(prices, pass, columns * width * kernels->split_bytes);
        columns *= pass;
        each += (double)(columns * width) > 2 * prices->level2_vectors ? COST_LEVEL3_PASS : 0;
    }
    each += COST_LOOP / (double)(radices->radix[0] * width) +
            cache_cost(prices, columns * width * (1 + is_real));
    each += is_real || radix % kernels->lanes ? COST_STRADDLE : 0;
    each += is_real ? COST_MIRROR : radix < kernels->lanes ? COST_MASK : 0;
    each += width == 1 ? set_conflict_cost(prices, columns, radices) : 0;

    const int64_t vectors = divide_up(columns, kernels->lanes);
    const bool is_coarse = fine_columns(kernels, powers, columns) < columns;
    const double first_pass =
        first_pass_cost(prices, radix, is_real, kept) +
        (is_coarse ? COST_COARSE * (double)powers : 0) +
        (double)kept * conflict_cost(prices, radix, columns * (2 - is_real) * kernels->real_bytes);
    const double scatter =
        (double)(columns * width) > prices->level2_vectors ? COST_LEVEL3_PASS : 0;
    const double cost = (double)vectors * first_pass + (double)columns * scatter +
                        (double)(columns * width) * each + COST_CALL * (1 + radices->count);
    return cost + streams_cost(problem, kernels->lanes * (1 + is_real), radix);
}
