/* What each algorithm would cost for a problem, if it applies. */
#include "planner/candidates.h"

#include <math.h>
#include <string.h>

#include "planner/costs.h"
#include "planner/moves.h"
#include "planner/phases.h"
#include "planner/pointwise.h"
#include "planner/thresholds.h"

enum {
    LONG_ROW = 4096,    /* points; a shorter row on narrow kernels still beats two sweeps */
    MAX_IMBALANCE = 16, /* between two factors, unless the length has no better pair */
    MAX_GROWTH = 8      /* from a problem to the longest convolution within it */
};
#define REAL_SHARE 0.6 /* of a complex transform's cost, for a real one of the same odd length */
#define MAX_INDEXED_LENGTH INT32_MAX /* tables of positions have 32-bit entries */

static struct problem lane_problem(const struct planner *planner, int64_t length) {
    return (struct problem){
        planner->prices.machine, planner->prices.kernels, length, COMPLEX, ACROSS, 0, 0, false};
}

static double lane_cost(struct planner *planner, int64_t length) {
    const uint64_t slot = (uint64_t)length * 0x9E3779B97F4A7C15U >> (64 - MEMO_BITS);
    if (planner->memo[slot].length != length) {
        const struct problem problem = lane_problem(planner, length);
        const double cost = cheapest(planner, &problem).cost;
        planner->memo[slot].length = length;
        planner->memo[slot].cost = cost;
    }
    return planner->memo[slot].cost;
}

/* ALONG, a permutation jumps about number by number, and waits for each that is not in cache. */
static double gather_cost(const struct planner *planner, const struct problem *problem) {
    const double n = (double)problem->length, values = n / (double)problem->kernels->lanes;
    const double misses = fmax(0, log2(values / (2 * planner->prices.level2_values)));
    return COST_CALL +
           n * (problem->layout == ALONG ? COST_NUMBER / 2 + COST_MEMORY * misses : COST_COLUMN);
}

/* Of transforming that many complex columns, and storing them as columns or as rows. */
static double sweep_cost(struct planner *planner, int64_t length, int64_t columns, bool to_rows) {
    const struct kernels *kernels = planner->prices.kernels;
    const int64_t pair = 2 * kernels->real_bytes;
    const struct view from = view_of(NULL, length, columns * pair, pair, 2);
    const struct view to = to_rows ? view_of(NULL, length, pair, length * pair, 2) : from;
    return (double)divide_up(columns, kernels->lanes) *
           (lane_cost(planner, length) + tile_cost(kernels, &from, columns) +
            tile_cost(kernels, &to, columns) + COST_CALL);
}

static void consider_cooley_tukey(struct planner *planner, const struct problem *problem,
                                  const struct factors *factors, struct candidate *best) {
    const int64_t n = problem->length;
    struct candidate candidate = {.algorithm = COOLEY_TUKEY};
    const double passes = choose_radices(&planner->prices, factors, &candidate.radices);
    int64_t smooth = 1;
    for (int i = 0; i < candidate.radices.count; i++) {
        smooth *= candidate.radices.radix[i];
    }
    if (smooth == 1 && n > 1) {
        return;
    }
    candidate.cost = (double)n * (passes + cache_cost(&planner->prices, n)) +
                     COST_CALL * candidate.radices.count;
    if (smooth < n) {
        candidate.children[0] = lane_problem(planner, n / smooth);
        candidate.cost += (double)smooth * lane_cost(planner, n / smooth) -
                          (double)n * cache_cost(&planner->prices, n / smooth);
    } else if (n > 1) {
        candidate.cost -= (double)n * COST_TWIDDLE; /* the last pass has no twiddles */
    }
    consider(best, &candidate);
}

static double split_cost(struct planner *planner, const struct problem *problem,
                         enum algorithm algorithm, int64_t rows, int64_t columns) {
    const double values = (double)problem->length / (double)problem->kernels->lanes;
    if (algorithm == PAIRED_COLUMNS) {
        return sweep_cost(planner, rows, divide_up(columns, 2), true) +
               values / 2 * COST_POINTWISE + sweep_cost(planner, columns, rows / 2 + 1, false) +
               pointwise_cost(problem, (double)columns, rows / 2 + 1);
    }
    const double reordering = algorithm == PRIME_FACTOR ? 2 * gather_cost(planner, problem) : 0;
    if (problem->layout == ACROSS) {
        return reordering + (double)rows * (lane_cost(planner, columns) + COST_CALL) +
               (double)columns * (lane_cost(planner, rows) + COST_CALL);
    }
    /* `rows` is the output's pitch, and decides whether its vectors straddle cache lines. */
    const double straddles = 2 * rows & (problem->kernels->lanes - 1) ? 2 * values : 0;
    return reordering + sweep_cost(planner, rows, columns, true) +
           sweep_cost(planner, columns, rows, false) + COST_STRADDLE * straddles;
}

static bool may_split(enum algorithm algorithm, const struct factors *whole,
                      const struct factors *divisor) {
    for (int i = 0; algorithm == PRIME_FACTOR && i < whole->count; i++) {
        if (divisor->power[i] && divisor->power[i] < whole->power[i]) {
            return false;
        }
    }
    return true;
}

/* The algorithms that see the sequence as a matrix of rows x columns. */
static void consider_splits(struct planner *planner, const struct problem *problem,
                            const struct factors *factors, enum algorithm algorithm,
                            struct candidate *best) {
    const int64_t n = problem->length;
    struct factors divisor = {0};
    int64_t rows, squarest = n;
    while ((rows = next_divisor(factors, &divisor))) {
        if ((double)rows * (double)rows >= (double)n && may_split(algorithm, factors, &divisor)) {
            squarest = smaller(squarest, rows);
        }
    }
    const double longest = fmax((double)squarest, sqrt((double)n * MAX_IMBALANCE));
    while ((rows = next_divisor(factors, &divisor))) {
        if (rows == n || (double)rows > longest || (double)rows * longest < (double)n ||
            !may_split(algorithm, factors, &divisor)) {
            continue;
        }
        const int64_t columns = n / rows;
        const double cost = split_cost(planner, problem, algorithm, rows, columns);
        consider(best, &(struct candidate){.algorithm = algorithm,
                                           .cost = cost,
                                           .children = {lane_problem(planner, rows),
                                                        lane_problem(planner, columns)}});
    }
}

static void consider_row(struct planner *planner, const struct problem *problem,
                         const struct factors *factors, struct candidate *best) {
    const struct row_choice row = choose_row(&planner->prices, problem, factors);
    consider(best, &(struct candidate){.algorithm = row.algorithm,
                                       .cost = row.cost,
                                       .radices = row.radices,
                                       .first_radix = row.first_radix,
                                       .kernels = row.kernels});
}

static void consider_convolution(enum algorithm algorithm, struct convolution_choice convolution,
                                 double around, struct candidate *best) {
    consider(best, &(struct candidate){.algorithm = algorithm,
                                       .cost = convolution.cost + around,
                                       .radices = convolution.radices,
                                       .padded = convolution.length});
}

/* Its tables and scratch take six times the memory of a row. SciPy needs as much only where a prime
 * factor is above the root of the length, so any other long row keeps the way that it has. */
static void consider_bluestein(struct planner *planner, const struct problem *problem,
                               int64_t largest, struct candidate *best) {
    const int64_t n = problem->length, bins = problem->family == ODD_REAL ? n / 2 + 1 : n;
    const double around = pointwise_cost(problem, 2, n + bins / 2);
    const bool is_wasteful = 2 * n * problem->kernels->real_bytes > MAX_CHIRP_BYTES &&
                             largest <= 2 * n / largest && !isinf(best->cost);
    if (!is_wasteful &&
        around + least_convolution_cost(&planner->prices, problem->layout, n + bins - 1) <
            best->cost) {
        consider_convolution(BLUESTEIN,
                             padded_convolution(&planner->prices, problem->layout, n + bins - 1),
                             around, best);
    }
}

static void consider_by_child(struct planner *planner, struct problem child, double around,
                              struct candidate *best) {
    const double cost = 2 * cheapest(planner, &child).cost + around;
    consider(best, &(struct candidate){.algorithm = RADER, .cost = cost, .children = {child}});
}

/* ALONG, its convolution is two whole transforms. They take any length, and their interleaved
 * numbers are permuted in one move each. */
static void consider_rader(struct planner *planner, const struct problem *problem,
                           struct candidate *best) {
    const int64_t cycle = problem->length - 1;
    const double around = 2 * gather_cost(planner, problem) + 2 * COST_CALL;
    struct convolution_choice choice = exact_convolution(&planner->prices, ACROSS, cycle);
    if (isinf(choice.cost) && problem->demand) { /* once padded, it never beats Bluestein */
        choice = padded_convolution(&planner->prices, ACROSS, 2 * cycle - 1);
    }
    if (problem->layout == ACROSS) {
        consider_convolution(RADER, choice, around, best);
    } else if (!isinf(choice.cost)) {
        struct problem child = child_of(problem, choice.length, COMPLEX, ALONG);
        child.demand = SANGI_COOLEY_TUKEY;
        consider_by_child(planner, child, pointwise_cost(problem, 0.5, cycle) + around, best);
    }
}

static bool allows(const struct problem *problem, unsigned option) {
    return !problem->demand || problem->demand == option;
}

static void consider_complex(struct planner *planner, const struct problem *problem,
                             struct candidate *best) {
    const int64_t n = problem->length;
    const struct factors factors = factorise(n);
    const int64_t largest = factors.count ? factors.prime[factors.count - 1] : 1;
    const bool indexed = n <= MAX_INDEXED_LENGTH;
    if (problem->layout == ACROSS && !indexed) {
        return;
    }
    if (allows(problem, SANGI_COOLEY_TUKEY) && problem->layout == ACROSS) {
        consider_cooley_tukey(planner, problem, &factors, best);
    } else if (allows(problem, SANGI_COOLEY_TUKEY)) {
        consider_row(planner, problem, &factors, best);
        const bool is_narrow = best->kernels && best->kernels->lanes < problem->kernels->lanes;
        /* Wide tiles cannot beat a row that fills its lanes. */
        if (isinf(best->cost) || (is_narrow && n > LONG_ROW)) {
            consider_splits(planner, problem, &factors, FOUR_STEP, best);
        }
    }
    /* The rest lose wherever Cooley-Tukey has generated butterflies for the whole length. */
    const bool contest = problem->demand || isinf(best->cost);
    const bool rough = largest > MAX_GENERATED_RADIX;
    if (allows(problem, SANGI_PFA) && indexed && contest) {
        consider_splits(planner, problem, &factors, PRIME_FACTOR, best);
    }
    if (allows(problem, SANGI_RADER) && indexed && n == largest && n > 1 && (contest || rough)) {
        consider_rader(planner, problem, best);
    }
    if (allows(problem, SANGI_BLUESTEIN) && (contest || (rough && problem->layout == ALONG))) {
        consider_bluestein(planner, problem, largest, best);
    }
}

void consider_wrapper(struct planner *planner, const struct problem *problem,
                      enum algorithm algorithm, enum family family, int64_t length, double around,
                      struct candidate *best) {
    struct problem inner = child_of(problem, length, family, problem->layout);
    inner.demand = problem->demand;
    const double cost = cheapest(planner, &inner).cost + around;
    consider(best, &(struct candidate){.algorithm = algorithm,
                                       .cost = cost,
                                       .kernels = wrapper_kernels(problem),
                                       .children = {inner}});
}

/* Its kernel takes many rows in a call, and overlaps at a ragged end. ALONG it reads across the
 * child's last stores, and so waits for them. */
static void consider_half_length(struct planner *planner, const struct problem *problem,
                                 struct candidate *best) {
    const int64_t bins = problem->length / 4;
    const bool along = problem->layout == ALONG;
    const double untangling =
        COST_CALL * (along ? 1.5 : 1) +
        2 * COST_POINTWISE * (double)divide_up(bins, along ? wrapper_kernels(problem)->lanes : 1);
    consider_wrapper(planner, problem, HALF_LENGTH, COMPLEX, problem->length / 2, untangling, best);
}

/* Of putting the bins of the rows in order, after a pass of real butterflies. */
static double ordering_cost(enum layout layout, int64_t n) {
    return layout == ALONG ? 2 * COST_ROW + COST_SINGLE * (double)n : COST_CALL + (double)n;
}

/* Of the row of reals that such a pass leaves. It is planned only if one kernel can take it, or
 * else every order of the radices would be tried. A longer one has its own bins to put in order. */
static double real_row_cost(struct planner *planner, const struct problem *row, double if_complex) {
    if (row->layout == ACROSS) {
        return REAL_SHARE * if_complex;
    }
    return row->length <= MAX_MATRIX_LENGTH
               ? cheapest(planner, row).cost
               : REAL_SHARE * if_complex + ordering_cost(ALONG, row->length);
}

static void consider_real_radix(struct planner *planner, const struct problem *problem,
                                int64_t radix, struct candidate *best) {
    const int64_t n = problem->length, span = n / radix, rows = radix / 2;
    const bool along = problem->layout == ALONG;
    const double butterfly = (double)radix * pass_cost(&planner->prices, radix) / 2;
    struct candidate candidate = {.algorithm = REAL_BUTTERFLIES,
                                  .cost = butterfly,
                                  .first_radix = radix,
                                  .kernels = problem->kernels};
    if (span > 1) {
        candidate.kernels = along ? kernels_within(candidate.kernels, span) : candidate.kernels;
        candidate.children[0] = child_of(problem, span, COMPLEX, problem->layout);
        candidate.children[1] = child_of(problem, span, ODD_REAL, problem->layout);
        const double child =
            along ? cheapest(planner, candidate.children).cost : lane_cost(planner, span);
        candidate.cost = (double)divide_up(span, along ? candidate.kernels->lanes : 1) * butterfly +
                         ordering_cost(problem->layout, n) + child * (double)rows +
                         real_row_cost(planner, &candidate.children[1], child);
    }
    const bool is_built =
        radix > MAX_GENERATED_RADIX || candidate.kernels->radices[radix].operations;
    if (is_built && (span > 1 || !along)) {
        consider(best, &candidate);
    }
}

static void consider_real_rader(struct planner *planner, const struct problem *problem,
                                struct candidate *best) {
    const int64_t cycle = problem->length - 1;
    const struct factors factors = factorise(cycle);
    if (factors.prime[factors.count - 1] <= MAX_DIRECT_RADIX) {
        const double around = (problem->layout == ALONG ? 2 : 1) * gather_cost(planner, problem) +
                              passes_cost(problem, 1) + pointwise_cost(problem, 3, 0);
        consider_by_child(planner, child_of(problem, cycle, REAL, problem->layout), around, best);
    }
}

static void consider_odd_real(struct planner *planner, const struct problem *problem,
                              struct candidate *best) {
    const int64_t n = problem->length;
    const struct factors factors = factorise(n);
    const int64_t largest = factors.count ? factors.prime[factors.count - 1] : 1;
    const bool indexed = n <= MAX_INDEXED_LENGTH, rough = largest > MAX_GENERATED_RADIX;
    if (allows(problem, SANGI_COOLEY_TUKEY) && (indexed || problem->layout == ALONG)) {
        for (int64_t radix = 3; radix <= MAX_GENERATED_RADIX; radix += 2) {
            if (n % radix == 0) {
                consider_real_radix(planner, problem, radix, best);
            }
        }
        for (int i = 0; i < factors.count && factors.prime[i] <= MAX_DIRECT_RADIX; i++) {
            if (factors.prime[i] > MAX_GENERATED_RADIX) {
                consider_real_radix(planner, problem, factors.prime[i], best);
            }
        }
    }
    if (allows(problem, SANGI_COOLEY_TUKEY) && problem->layout == ALONG) {
        consider_row(planner, problem, &factors, best);
        if (isinf(best->cost)) {
            consider_splits(planner, problem, &factors, PAIRED_COLUMNS, best);
        }
    }
    if (allows(problem, SANGI_RADER) && indexed && rough && n == largest) {
        consider_real_rader(planner, problem, best);
    }
    if (allows(problem, SANGI_BLUESTEIN) && rough) {
        consider_bluestein(planner, problem, largest, best);
    }
    if (isinf(best->cost)) {
        consider_wrapper(planner, problem, WIDENING, COMPLEX, n, passes_cost(problem, 3), best);
    }
}

static struct candidate compare_candidates(struct planner *planner, const struct problem *problem) {
    const int64_t n = problem->length;
    struct candidate best = {.cost = INFINITY};
    switch (problem->family) {
    case COMPLEX:
        consider_complex(planner, problem, &best);
        break;
    case REAL:
        if (n <= MAX_MATRIX_LENGTH && problem->layout == ALONG &&
            allows(problem, SANGI_COOLEY_TUKEY)) {
            const struct factors factors = factorise(n);
            consider_row(planner, problem, &factors, &best);
        }
        if (n % 2) {
            consider_wrapper(planner, problem, HARTLEY, ODD_REAL, n, passes_cost(problem, 1),
                             &best);
        } else {
            consider_half_length(planner, problem, &best);
        }
        break;
    case ODD_REAL:
        consider_odd_real(planner, problem, &best);
        break;
    case MIRRORED: /* free, so that the layout and the bits are those of the half spectrum */
        consider_wrapper(planner, problem, MIRRORING, REAL, n, 0, &best);
        break;
    case PACKED:
        consider_wrapper(planner, problem, PACKING, REAL, n,
                         passes_cost(problem, problem->layout == ALONG ? 0.5 : 0), &best);
        break;
    case COSINE_1:
    case SINE_1:
    case TYPES_2_AND_3:
    case TYPE_4:
        consider_cosines(planner, problem, &best);
        break;
    case CYCLIC:
    case TWISTED:
        consider_convolution(CYCLIC_CONVOLUTION, cyclic_passes(&planner->prices, n), 0, &best);
        break;
    case STEREO:
        consider_wrapper(planner, problem, SEPARATION, COMPLEX, n, passes_cost(problem, 2), &best);
        break;
    }
    return best;
}

struct candidate cheapest(struct planner *planner, const struct problem *problem) {
    for (int i = 0; i < RECENT_PROBLEMS && i < planner->solved; i++) {
        if (same_problem(&planner->recent[i].problem, problem)) {
            return planner->recent[i].candidate;
        }
    }
    const struct candidate candidate = compare_candidates(planner, problem);
    const int slot = planner->solved++ % RECENT_PROBLEMS;
    planner->recent[slot].problem = *problem;
    planner->recent[slot].candidate = candidate;
    return candidate;
}

void planner_start(struct planner *planner, const struct problem *problem) {
    const int64_t longest = MAX_GROWTH * (problem->length + problem->kernels->lanes);
    prices_prepare(&planner->prices, problem->kernels, problem->machine, longest);
    memset(planner->memo, 0, sizeof planner->memo);
    planner->solved = 0;
}
