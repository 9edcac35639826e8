#include "planner/phases.h"

enum { FEW_VALUES = 16 }; /* in a row so short that only the width of its kernel is in question */

enum { FEW_WAYS = 8 }; /* a cache with no more has none to spare for a wider first radix */

enum { FREE_STREAMS = 8 }; /* see streams_cost */

/* A codelet has wide radices at both ends. From memory, a longer one than this is up to half as
 * slow again as in three phases. */
enum { MAX_DISTANT_SHORT_BYTES = 5 << 10 };

/* Beyond these, two sweeps are about as fast, with far smaller tables and next to no scratch. */
enum { MAX_ROW_BYTES = 64 << 20, MAX_SCRATCH_BYTES = 16 << 20 };

enum {
    MAX_FULL_TABLE_BYTES = 128 << 10, /* beyond it, loading a twiddle costs more than a product */
    FINE_TABLE_BYTES = 12 << 10,      /* so that it stays in L1 */
    LEAST_FINE_COLUMNS = 8,           /* or the coarse table would not be small */
};

int64_t fine_columns(const struct kernels *kernels, int64_t powers, int64_t columns) {
    const int64_t vector_bytes = powers * kernels->value_bytes, lanes = kernels->lanes;
    if (divide_up(columns, lanes) * vector_bytes <= MAX_FULL_TABLE_BYTES) {
        return round_up(columns, lanes);
    }
    return larger(divide_up(FINE_TABLE_BYTES, vector_bytes) * lanes, LEAST_FINE_COLUMNS);
}

static void keep_cheaper(struct candidate *best, const struct candidate *choice) {
    if (choice->cost < best->cost) {
        *best = *choice;
    }
}

/* For one vector of columns. */
static double first_pass_cost(const struct prices *prices, int64_t radix) {
    const struct kernels *kernels = prices->kernels;
    const double turn = (double)round_up(radix, kernels->lanes) * prices->transposition;
    if (!has_first_radix(kernels, radix)) {
        return turn + (double)radix * pass_cost(prices, radix);
    }
    return turn + butterfly_cost(kernels, radix, kernels->first_radices[radix].operations) +
           COST_WIDE * (double)larger(0, radix - MAX_GENERATED_RADIX);
}

/* For each value, of the first pass to run, which has no twiddles. */
static double plain_pass_cost(const struct prices *prices, int64_t radix) {
    return pass_cost(prices, radix) - COST_TWIDDLE * (double)(radix - 1) / (double)radix;
}

/* For each value. Where the rows of the work matrix are one value wide, the first phase's stores
 * (turn_vector, in first_pass.c) wait once they have filled one set of the cache twice in
 * succession. A wider radix avoids that, if the set has ways to spare for it. */
static double set_conflict_cost(const struct prices *prices, int64_t columns,
                                const struct radices *radices) {
    const int64_t ways = prices->machine->level1.ways;
    if (ways <= larger(FEW_WAYS, prices->kernels->lanes)) {
        return 0;
    }
    int64_t rows = 1, stride = columns * prices->kernels->value_bytes;
    for (int i = 0; i < radices->count; i++) {
        stride /= radices->radix[i];
        rows *= stride % prices->way_bytes ? 1 : radices->radix[i];
    }
    return COST_SET_CONFLICT * fmax(0, 1 - 2 * (double)ways / (double)rows);
}

static double phases_cost(const struct prices *prices, int64_t radix,
                          const struct radices *radices) {
    const struct kernels *kernels = prices->kernels;
    const int64_t width = divide_up(radix, kernels->lanes);
    int64_t columns = last_radix(radices);
    double each = plain_pass_cost(prices, columns) + 2 * COST_SHUFFLE;
    for (int i = radices->count - 2; i >= 0; i--) {
        const int64_t pass = radices->radix[i];
        each += pass_cost(prices, pass) +
                conflict_cost(prices, pass, columns * width * kernels->value_bytes);
        columns *= pass;
        each += (double)(columns * width) > 2 * prices->level2_values ? COST_FAR_PASS : 0;
    }
    each += COST_LOOP / (double)(radices->radix[0] * width) + cache_cost(prices, columns * width);
    each += radix % kernels->lanes ? COST_STRADDLE : 0;
    each += width == 1 ? set_conflict_cost(prices, columns, radices) : 0;

    const int64_t vectors = divide_up(columns, kernels->lanes);
    const bool is_coarse = fine_columns(kernels, radix - 1, columns) < columns;
    const double first_pass =
        first_pass_cost(prices, radix) + (is_coarse ? COST_COARSE * (double)(radix - 1) : 0) +
        (double)radix * conflict_cost(prices, radix, columns * 2 * kernels->real_bytes);
    const double scatter = (double)(columns * width) > prices->level2_values ? COST_FAR_PASS : 0;
    return (double)vectors * first_pass + (double)columns * scatter +
           (double)(columns * width) * each + COST_CALL * (1 + radices->count);
}

static struct factors without(struct factors factors, int64_t divisor) {
    for (int i = 0; i < factors.count; i++) {
        for (; (uint32_t)divisor % (uint32_t)factors.prime[i] == 0; factors.power[i]--) {
            divisor = (uint32_t)divisor / (uint32_t)factors.prime[i];
        }
    }
    return factors;
}

/* A first phase reads its row at `radix` places at once. While the lookahead keeps memory busy, a
 * processor feeds only a few of those at full speed. */
static double streams_cost(const struct problem *problem, int64_t lanes, int64_t radix) {
    const double values = (double)problem->length / (double)lanes;
    return problem->is_distant && radix > FREE_STREAMS
               ? COST_STREAMS * values * log2((double)radix / FREE_STREAMS)
               : 0;
}

static void consider_phases(const struct prices *prices, const struct problem *problem,
                            const struct factors *factors, int64_t radix, struct candidate *best) {
    const int64_t n = problem->length;
    const int64_t lanes = prices->kernels->lanes, columns = n / radix;
    const bool needs_scratch = radix % lanes;
    if (radix < lanes || columns < larger(lanes, 2) ||
        (needs_scratch && n * 2 * prices->kernels->real_bytes > MAX_SCRATCH_BYTES)) {
        return;
    }
    const struct factors rest = without(*factors, radix);
    const double streams = streams_cost(problem, lanes, radix);
    struct candidate choice = {
        .first_radix = radix, .kernels = prices->kernels, .algorithm = THREE_PHASES};
    choose_radices(prices, &rest, &choice.radices);
    choice.cost = phases_cost(prices, radix, &choice.radices) + streams;
    keep_cheaper(best, &choice);

    /* The last phase has a loop for each row, which a larger radix runs less often. */
    uint8_t *passes = choice.radices.radix, *largest = passes;
    for (int i = 1; i < choice.radices.count; i++) {
        largest = passes[i] > *largest ? passes + i : largest;
    }
    if (largest != passes) {
        const uint8_t last = *largest;
        *largest = *passes;
        *passes = last;
        choice.cost = phases_cost(prices, radix, &choice.radices) + streams;
        keep_cheaper(best, &choice);
    }
}

static void consider_codelet(const struct prices *prices, int64_t n, struct candidate *best) {
    const struct codelet *row = find_codelet(prices->kernels, n);
    if (!row) {
        return;
    }
    const double cost = codelet_cost(prices->kernels, row);
    /* Narrower kernels come later, and win a tie, since lanes that stay empty are not free. */
    if (cost <= best->cost) {
        const struct radices rest = {row->columns > 1, {(uint8_t)row->columns}};
        *best = (struct candidate){cost, .radices = rest, row->radix, 0, prices->kernels, CODELET};
    }
}

static void consider_real_row(const struct kernels *kernels, int64_t n, struct candidate *best) {
    if (n <= MAX_GENERATED_RADIX && kernels->real_rows[n].operations) {
        const double cost =
            COST_LOOP + COST_OPERATION * (double)(kernels->real_rows[n].operations + n);
        keep_cheaper(best, &(struct candidate){cost, .first_radix = n, 0, kernels, REAL_ROW});
    }
}

static void consider_matrix(const struct kernels *kernels, const struct problem *problem,
                            struct candidate *best) {
    const int64_t n = problem->length, half = n / 2;
    const bool is_complex = problem->family == COMPLEX;
    /* At a power of two a constant must leave exact zeros, and a sum of rounded roots does not. */
    const bool is_power_of_two = !(n & (n - 1));
    if (n <= MAX_MATRIX_LENGTH && half >= kernels->lanes && !is_power_of_two) {
        const double terms = (double)half * direct_cost(kernels) * (is_complex ? 4 : 3);
        const double ends = is_complex ? 2 * COST_POINTWISE : COST_POINTWISE;
        const double folding =
            is_complex ? COST_NUMBER * (double)half + COST_CALL : 3 * COST_POINTWISE;
        const double cost = (double)divide_up(half, kernels->lanes) * (terms + ends) + folding;
        keep_cheaper(best, &(struct candidate){cost, .kernels = kernels, MATRIX_PRODUCT});
    }
}

static void consider_on(const struct prices *prices, const struct problem *problem,
                        const struct factors *factors, struct candidate *best) {
    const int64_t n = problem->length;
    consider_matrix(prices->kernels, problem, best);
    if (problem->family != COMPLEX) {
        consider_real_row(prices->kernels, n, best);
        return;
    }
    if (!problem->is_distant || 2 * n * prices->kernels->real_bytes <= MAX_DISTANT_SHORT_BYTES) {
        consider_codelet(prices, n, best);
    }
    if (best->algorithm == CODELET && best->kernels == prices->kernels &&
        n <= FEW_VALUES * prices->kernels->lanes) {
        return;
    }
    for (int64_t radix = 2; radix <= MAX_FIRST_RADIX; radix++) {
        if (has_first_radix(prices->kernels, radix) && (uint32_t)n % (uint32_t)radix == 0) {
            consider_phases(prices, problem, factors, radix, best);
        }
    }
    for (int i = 0; i < factors->count; i++) {
        if (factors->prime[i] > MAX_GENERATED_RADIX) {
            consider_phases(prices, problem, factors, factors->prime[i], best);
        }
    }
}

void propose_row(struct search *search) {
    const struct prices *prices = search->prices;
    const struct problem *problem = search->problem;
    const struct factors *factors = &search->factors;
    const struct kernels *kernels = prices->kernels;
    const int64_t n = problem->length;
    struct candidate best = {.cost = INFINITY, .kernels = kernels};
    if (problem->layout == ACROSS || search->largest_prime > MAX_DIRECT_RADIX ||
        n * 2 * kernels->real_bytes > MAX_ROW_BYTES ||
        (problem->family != COMPLEX && n > MAX_MATRIX_LENGTH)) {
        return;
    }
    consider_on(prices, problem, factors, &best);
    /* Half the lanes take twice the time, so they can only win where these are a third empty. */
    while (kernels->lanes > 1 &&
           (isinf(best.cost) || n <= FEW_VALUES * kernels->lanes ||
            3 * best.first_radix <= 2 * round_up(best.first_radix, best.kernels->lanes))) {
        struct prices narrower;
        kernels = kernels->narrower;
        prices_prepare(&narrower, kernels, prices->machine, n);
        consider_on(&narrower, problem, factors, &best);
    }
    keep_cheaper(&search->best, &best);
}
