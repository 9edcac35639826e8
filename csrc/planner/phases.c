#include "planner/phases.h"

#include <math.h>

#include "planner/costs.h"

static void offer(struct row_choice *best, const struct row_choice *choice) {
    if (choice->cost < best->cost) {
        *best = *choice;
    }
}

/* For one vector of columns. */
static double opening_cost(const struct prices *prices, int64_t radix) {
    const struct kernels *kernels = prices->kernels;
    const int64_t lanes = kernels->lanes, values = round_up(radix, lanes);
    const double turn = (double)values * prices->transposition + (double)radix * COST_SHUFFLE;
    if (!has_first_radix(kernels, radix)) {
        return (double)radix * (prices->pass[4] + COST_DIRECT * (double)radix + COST_PASS) + turn;
    }
    /* The bins wait for their transposition, so those past the first square are spilt again. */
    const int64_t waiting = larger(0, 2 * radix + lanes - kernels->registers);
    return butterfly_cost(kernels, radix, kernels->first_radices[radix].operations) + turn +
           COST_SPILL * (double)waiting;
}

static void swap_radices(struct radices *radices, int a, int b) {
    const uint8_t radix = radices->radix[a];
    radices->radix[a] = radices->radix[b];
    radices->radix[b] = radix;
}

/* The pass that runs first has no twiddles and near neighbours, so it gets the largest radix. */
static void order_passes(struct radices *radices) {
    const int last = radices->count - 1;
    for (int i = 0; i < last; i++) {
        if (radices->radix[i] > radices->radix[last]) {
            swap_radices(radices, i, last);
        }
    }
    for (int i = 1; i < last; i++) {
        if (radices->radix[i] < radices->radix[0]) {
            swap_radices(radices, i, 0);
        }
    }
}

static struct factors without(struct factors factors, int64_t divisor) {
    for (int i = 0; i < factors.count; i++) {
        for (; (uint32_t)divisor % (uint32_t)factors.prime[i] == 0; factors.power[i]--) {
            divisor = (uint32_t)divisor / (uint32_t)factors.prime[i];
        }
    }
    return factors;
}

static void offer_phases(const struct prices *prices, int64_t n, const struct factors *factors,
                         int64_t radix, struct row_choice *best) {
    const int64_t lanes = prices->kernels->lanes, columns = n / radix;
    if (radix < lanes || columns < larger(lanes, 2)) {
        return;
    }
    const int64_t values = columns * divide_up(radix, lanes);
    const struct factors rest = without(*factors, radix);
    struct row_choice choice = {0, THREE_PHASES, prices->kernels, radix, {0}};
    const double passes = choose_radices(prices, &rest, &choice.radices) - COST_TWIDDLE;
    order_passes(&choice.radices);
    choice.cost = (double)divide_up(columns, lanes) * opening_cost(prices, radix) +
                  (double)values * (passes + COST_SHUFFLE + cache_cost(prices, values) / 2) +
                  COST_CALL * (1 + choice.radices.count);
    offer(best, &choice);
}

static void offer_short_row(const struct prices *prices, int64_t n, struct row_choice *best) {
    const struct short_row *row = find_short_row(prices->kernels, n);
    if (row) {
        const int64_t lanes = prices->kernels->lanes;
        const double last =
            row->columns > 1 ? row->columns * (prices->pass[row->columns] - COST_TWIDDLE) : 0;
        const double first =
            row->columns > 1 ? opening_cost(prices, row->radix)
                             : row->radix * (prices->pass[larger(row->radix, 2)] - COST_TWIDDLE);
        const double cost = (double)divide_up(row->columns, lanes) * first +
                            (double)divide_up(row->radix, lanes) * last;
        offer(best, &(struct row_choice){cost,
                                         SHORT_ROW,
                                         prices->kernels,
                                         row->radix,
                                         {row->columns > 1, {(uint8_t)row->columns}}});
    }
}

static void offer_matrix(const struct kernels *kernels, const struct problem *problem,
                         struct row_choice *best) {
    const int64_t n = problem->length, half = n / 2;
    if (n % 2 && n <= MAX_MATRIX_LENGTH && half >= kernels->lanes) {
        const double term = problem->family == COMPLEX ? 3 * COST_DIRECT : 2 * COST_DIRECT;
        const double cost =
            (double)divide_up(half, kernels->lanes) * ((double)half * term + 2 * COST_POINTWISE);
        offer(best, &(struct row_choice){cost, MATRIX_PRODUCT, kernels, 0, {0}});
    }
}

static void offer_on(const struct prices *prices, const struct problem *problem,
                     const struct factors *factors, struct row_choice *best) {
    const int64_t n = problem->length;
    offer_matrix(prices->kernels, problem, best);
    if (problem->family != COMPLEX) {
        return;
    }
    offer_short_row(prices, n, best);
    if (best->algorithm == SHORT_ROW && best->kernels == prices->kernels) {
        return;
    }
    for (int64_t radix = 2; radix <= MAX_FIRST_RADIX; radix++) {
        if (has_first_radix(prices->kernels, radix) && (uint32_t)n % (uint32_t)radix == 0) {
            offer_phases(prices, n, factors, radix, best);
        }
    }
    for (int i = 0; i < factors->count; i++) {
        if (factors->prime[i] > MAX_GENERATED_RADIX) {
            offer_phases(prices, n, factors, factors->prime[i], best);
        }
    }
}

int64_t lab_most = 64;
struct row_choice choose_row(const struct prices *prices, const struct problem *problem,
                             const struct factors *factors) {
    const struct kernels *kernels = prices->kernels;
    const int64_t n = problem->length;
    struct row_choice best = {.cost = INFINITY};
    if ((factors->count && factors->prime[factors->count - 1] > MAX_DIRECT_RADIX) ||
        n * 2 * kernels->real_bytes > lab_most * prices->caches->level2_bytes) {
        return best;
    }
    offer_on(prices, problem, factors, &best);
    /* Half the lanes take twice the time, so they can only win where these are a third empty. */
    while (kernels->lanes > 1 &&
           (isinf(best.cost) || n <= MAX_SHORT_VALUES * kernels->lanes ||
            3 * best.first_radix <= 2 * round_up(best.first_radix, best.kernels->lanes))) {
        struct prices narrower;
        kernels = kernels->narrower;
        prices_prepare(&narrower, kernels, prices->caches);
        offer_on(&narrower, problem, factors, &best);
    }
    return best;
}
