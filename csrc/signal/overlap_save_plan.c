/* A longer block wastes less on its overlap, but takes more passes and more cache. The lengths are
 * priced by their primes alone, since a search for the radices of each would slow a first call. */
#include "signal/overlap_save_plan.h"

#include "transforms/algorithms.h"

enum {
    ROUNDS = 2,            /* over the axes, each of which is chosen while the others are held */
    LONGEST_IN_TAPS = 64,  /* a block beyond this many times the taps can save next to nothing, */
    LONGEST_ANYWAY = 8192, /* unless it is still so short that its own overhead counts */
    USUAL_RADIX = 8,
    PADDED_VALUES = 16 /* rows of as many get an odd pitch, to lie in different sets */
};
#define MAX_BLOCK_VALUES 0x1p46 /* so that no size overflows */

/* The odd parts of the lengths, and what each costs beyond its share of the doublings. */
static const struct odd_part {
    int64_t part;
    double cost;
} odd_parts[] = {{1, 0},    {3, 0.5}, {5, 1},  {7, 1.5}, {9, 1},
                 {15, 1.5}, {25, 2},  {27, 2}, {45, 2.5}};

struct block_search {
    struct linear_plan *plan;
    struct prices prices;
    double row_cost; /* of moving one, beyond its values */
    double odd_costs[SANGI_MAX_RANK];
};

/* The elements of a row in one value. */
static int64_t per_value(const struct linear_plan *plan) {
    return plan->kernels->lanes * 2 / plan->parts;
}

/* The least for a single block, whose wrapped results land where none is wanted. */
static int64_t whole_length(const struct extent *axis) {
    return larger(axis->first + axis->count, axis->samples + axis->taps - 1 - axis->first);
}

/* Several blocks start their results on a whole vector, if there is room. */
static void set_length(struct extent *axis, int64_t length, int64_t lanes) {
    const bool is_whole = length >= whole_length(axis);
    const int64_t aligned = round_up(axis->taps - 1, lanes);
    axis->length = length;
    axis->skip = is_whole ? axis->first : 2 * aligned <= length ? aligned : axis->taps - 1;
    axis->hop = is_whole ? axis->count : length - axis->skip;
    axis->blocks = divide_up(axis->count, axis->hop);
}

/* How many rows may share the blocks of a product: a last pass's, or as many channels. */
static int64_t rows_at_hand(const struct linear_plan *plan) {
    return plan->rank > 1 ? smaller(row_of(plan)[-1].length, USUAL_RADIX)
                          : smaller(channels_of(plan)->count, MAX_GENERATED_RADIX);
}

static bool shares_blocks(const struct linear_plan *plan) {
    return shared_blocks(plan->machine, plan->kernels, row_of(plan)->length / per_value(plan));
}

/* The share of the lanes that the blocks of the product fill, as cyclic_passes will choose them. */
static double fullness(const struct linear_plan *plan) {
    const int64_t lanes = plan->kernels->lanes, values = row_of(plan)->length / per_value(plan);
    if (shares_blocks(plan)) {
        const int64_t together = values * rows_at_hand(plan);
        return (double)together / (double)round_up(together, lanes);
    }
    int64_t count = smaller(lanes, values);
    while (values % count) {
        count--;
    }
    return (double)count / (double)lanes;
}

static bool is_far(const struct linear_plan *plan) {
    return linear_footprint(plan) > (double)far_bytes(plan->machine);
}

static double plan_cost(const struct block_search *search) {
    const struct linear_plan *plan = search->plan;
    const struct prices *prices = &search->prices;
    const struct extent *row = row_of(plan), *channels = channels_of(plan);
    const int64_t lanes = plan->kernels->lanes, row_values = row->length / per_value(plan);
    double rows = 1, blocks = 1, spectra = 1, odd_cost = 0;
    for (const struct extent *member = plan->extents; member <= channels; member++) {
        blocks *= (double)member->count;
        spectra *= member->taps_stride ? (double)member->count : 1;
    }
    for (int i = 0; i < plan->rank; i++) {
        blocks *= (double)axes_of(plan)[i].blocks;
        rows *= i < plan->rank - 1 ? (double)axes_of(plan)[i].length : 1;
        odd_cost += search->odd_costs[i];
    }
    const double values = rows * (double)row_values;
    if (values > MAX_BLOCK_VALUES) {
        return INFINITY;
    }
    const int64_t held =
        (int64_t)values * (channels->hop + (channels->taps_stride ? channels->hop : 1));
    const double turn = lanes > 1 ? prices->transposition + prices->pass[lanes] + COST_TWIDDLE : 0;
    const double one_way = doubling_cost(prices) * log2(values) + odd_cost + COST_COLUMN +
                           turn / fullness(plan) + cache_cost(prices, held);
    const double together = shares_blocks(plan) ? (double)rows_at_hand(plan) : 1;
    return (2 * blocks + spectra) *
           (values * one_way + rows * search->row_cost + (rows + 1) * COST_ROW / together);
}

/* Gives one axis its cheapest length. */
static double choose_length(struct block_search *search, int index) {
    struct extent *axis = &axes_of(search->plan)[index];
    const bool is_row = index == search->plan->rank - 1;
    const int64_t unit = is_row ? per_value(search->plan) : 1,
                  lanes = is_row ? search->plan->kernels->lanes : 1;
    const int64_t whole = whole_length(axis),
                  least = larger(2, smaller(axis->taps + axis->taps / 8, whole));
    const int64_t most =
        smaller(larger(LONGEST_IN_TAPS * axis->taps, LONGEST_ANYWAY), 2 * whole + unit * lanes);
    struct {
        double cost, odd_cost;
        int64_t length;
    } best = {INFINITY, 0, axis->length};
    for (size_t i = 0; i < sizeof odd_parts / sizeof *odd_parts; i++) {
        search->odd_costs[index] = odd_parts[i].cost;
        for (int64_t length = unit * odd_parts[i].part; length <= most; length *= 2) {
            if (length >= least) {
                set_length(axis, length, lanes);
                const double cost = plan_cost(search);
                if (cost < best.cost) {
                    best.cost = cost, best.odd_cost = odd_parts[i].cost, best.length = length;
                }
            }
        }
    }
    search->odd_costs[index] = best.odd_cost;
    set_length(axis, best.length, lanes);
    return best.cost;
}

static double choose_lengths_on(struct linear_plan *plan, const struct kernels *kernels) {
    struct block_search search = {.plan = plan, .row_cost = is_far(plan) ? COST_ROW : COST_CALL};
    plan->kernels = kernels;
    prices_prepare(&search.prices, kernels, plan->machine, 1);
    for (struct extent *axis = axes_of(plan); axis <= row_of(plan); axis++) {
        const int64_t length = smaller(whole_length(axis), 4 * axis->taps);
        set_length(axis, axis < row_of(plan) ? length : round_up(length, per_value(plan)), 1);
    }
    double cost = INFINITY;
    for (int turn = plan->rank > 1 ? ROUNDS * plan->rank : 1; turn--;) {
        cost = choose_length(&search, turn % plan->rank);
    }
    return cost;
}

/* Narrower kernels can win only where a row is too short to be turned across all the lanes. */
double choose_block_lengths(struct linear_plan *plan) {
    double cost = choose_lengths_on(plan, plan->kernels);
    for (const struct kernels *wider = plan->kernels; wider->lanes > 1; wider = wider->narrower) {
        if (fullness(plan) == 1) {
            break;
        }
        const double narrower = choose_lengths_on(plan, wider->narrower);
        if (narrower >= cost) {
            return choose_lengths_on(plan, wider);
        }
        cost = narrower;
    }
    return cost;
}

/* One worker's scratch is a block for each channel, and then the spectra of their taps. */
bool choose_block_recipes(struct linear_plan *plan, struct arena *arena) {
    const struct kernels *kernels = plan->kernels;
    struct extent *channels = channels_of(plan);
    const int64_t values = row_of(plan)->length / per_value(plan);
    plan->recipes = (const struct recipe **)arena_allocate(
        arena, plan->rank * (int64_t)sizeof(struct recipe *));
    if (!plan->recipes) {
        return false;
    }
    plan->rows = 1;
    for (int i = 0; i < plan->rank; i++) {
        struct problem problem = {.machine = plan->machine,
                                  .kernels = kernels,
                                  .length = values * kernels->lanes,
                                  .family = plan->parts == 1 ? TWISTED : CYCLIC,
                                  .layout = ALONG};
        if (i < plan->rank - 1) {
            problem = child_of(&problem, axes_of(plan)[i].length, COMPLEX, ACROSS);
            plan->rows *= problem.length;
        }
        plan->recipes[i] = recipe_create(&problem, arena);
        if (!plan->recipes[i]) {
            return false;
        }
    }
    const bool shares = shares_blocks(plan);
    const int64_t lanes = kernels->lanes,
                  last = last_radix(&plan->recipes[plan->rank - 1]->radices);
    if (shares && plan->rank == 1) {
        channels->hop = rows_at_hand(plan);
        channels->blocks = divide_up(channels->count, channels->hop);
    }
    plan->rows_together = !shares           ? 1
                          : plan->rank == 1 ? channels->hop
                                            : last_radix(&plan->recipes[plan->rank - 2]->radices);
    plan->scale = scalar_of(1 / (long double)(plan->rows * values * lanes));
    plan->pitch = (plan->rank > 1 && values >= PADDED_VALUES && !shares ? values | 1 : values) *
                  kernels->value_bytes;
    plan->result_pitch =
        divide_up(plan->rows_together * values, shares ? lanes : convolution_block(kernels, last)) *
        lanes * kernels->value_bytes;
    plan->block_bytes =
        shares && plan->rank == 1 ? plan->pitch : staggered(plan->rows * plan->pitch);
    plan->taps_bytes = staggered(divide_up(plan->rows, plan->rows_together) * plan->result_pitch);
    plan->prefetches =
        is_far(plan) && (plan->rank > 1 || (!shares && channels->hop * plan->block_bytes <=
                                                           plan->machine->level2.bytes));
    const int64_t spectra = channels->taps_stride && !joins_channels(plan) ? channels->hop : 1;
    plan->scratch_bytes =
        round_up(channels->hop * plan->block_bytes + spectra * plan->taps_bytes, CACHE_LINE);
    return true;
}
