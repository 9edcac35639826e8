/* Linear convolution by overlap-save. A single block that holds everything is a special case.
 *
 * Each block is one cyclic convolution, of which the results that have wrapped round are dropped.
 * So 1,000,000 samples and 255 taps might take blocks of 2048, each of which gives 1792 results.
 * It applies unless a direct sum is demanded, or there is only one tap.
 *
 * A longer block wastes less on its overlap, but takes more passes and more cache. Lengths are
 * priced by their primes alone, since a search for the radices of each would slow a first call.
 */
#include <math.h>

#include "signal/buffers.h"
#include "signal/cyclic_block.h"
#include "signal/workspace.h"
#include "transforms/algorithms.h"

enum {
    ROUNDS = 2,            /* over the axes, each of which is chosen while the others are held */
    LONGEST_IN_TAPS = 64,  /* a block beyond this many times the taps can save next to nothing, */
    LONGEST_ANYWAY = 8192, /* unless it is still so short that its own overhead counts */
    USUAL_RADIX = 8,
    PADDED_VECTORS = 16 /* rows of at least as many get an odd pitch, against set conflicts */
};
#define MAX_BLOCK_VECTORS 0x1p46 /* so that no size overflows */

/* The odd parts of the lengths, and what each costs beyond its share of the doublings. */
static const struct odd_part {
    int64_t part;
    double cost;
} odd_parts[] = {{1, 0},    {3, 0.5}, {5, 1},  {7, 1.5},  {9, 1},
                 {15, 1.5}, {25, 2},  {27, 2}, {45, 2.5}, {0, 0}};

/* The channels are the innermost dimension of the batch. A block has `hop` of them. */
static struct extent *channels_of(const struct linear_plan *plan) {
    return plan->extents + plan->rank;
}

/* The elements of a row in one split vector. */
static int64_t per_vector(const struct linear_plan *plan) {
    return plan->kernels->lanes * 2 / plan->parts;
}

static int64_t row_vectors(const struct linear_plan *plan) {
    return plan->extents->length / per_vector(plan);
}

static bool has_short_rows(const struct linear_plan *plan) {
    return shared_blocks(plan->machine, plan->kernels, row_vectors(plan));
}

/* About how many short rows can go together: those of a butterfly of the last pass, or channels. */
static int64_t rows_at_hand(const struct linear_plan *plan) {
    return plan->rank > 1 ? smaller(plan->extents[1].length, USUAL_RADIX)
                          : smaller(channels_of(plan)->count, MAX_GENERATED_RADIX);
}

/* The share of the lanes that the product fills, with the passes that cyclic_passes will choose. */
static double fullness(const struct linear_plan *plan) {
    const int64_t lanes = plan->kernels->lanes, vectors = row_vectors(plan);
    if (has_short_rows(plan)) {
        const int64_t together = vectors * rows_at_hand(plan);
        return (double)together / (double)round_up(together, lanes);
    }
    int64_t count = smaller(lanes, vectors);
    while (vectors % count) {
        count--;
    }
    return (double)count / (double)lanes;
}

/* `odd_costs` has those of the odd parts of the axes' lengths. */
static double plan_cost(const struct linear_plan *plan, const struct prices *prices,
                        const double *odd_costs) {
    const struct extent *channels = channels_of(plan);
    const int64_t lanes = plan->kernels->lanes;
    double rows = 1, blocks = 1, spectra = 1, odd_cost = 0;
    for (int i = 0; i < plan->total_rank; i++) {
        const struct extent *extent = &plan->extents[i];
        if (i < plan->rank) {
            blocks *= (double)divide_up(extent->count, extent->hop);
            rows *= i ? (double)extent->length : 1;
            odd_cost += odd_costs[i];
        } else {
            blocks *= (double)extent->count;
            spectra *= extent->strides[IN_TAPS] ? (double)extent->count : 1;
        }
    }
    const double vectors = rows * (double)row_vectors(plan);
    if (vectors > MAX_BLOCK_VECTORS) {
        return INFINITY;
    }
    const int64_t held =
        (int64_t)vectors * (channels->hop + (channels->strides[IN_TAPS] ? channels->hop : 1));
    const double across_lanes =
        lanes > 1 ? prices->transposition + prices->pass[lanes] + COST_TWIDDLE : 0;
    const double one_way = doubling_cost(prices) * log2(vectors) + odd_cost + COST_COLUMN +
                           across_lanes / fullness(plan) + cache_cost(prices, held);
    const double moving = plan->is_out_of_cache ? COST_ROW : COST_CALL;
    const double together = has_short_rows(plan) ? (double)rows_at_hand(plan) : 1;
    return (2 * blocks + spectra) *
           (vectors * one_way + rows * moving + (rows + 1) * COST_ROW / together);
}

/* The least length of a single block, whose wrapped results land where none is wanted. */
static int64_t whole_length(const struct extent *axis) {
    return larger(axis->first + axis->count, axis->samples + axis->taps - 1 - axis->first);
}

/* With several blocks, the results start at a multiple of `alignment` if there is room for that. */
static void set_length(struct extent *axis, int64_t length, int64_t alignment) {
    const bool is_whole = length >= whole_length(axis);
    const int64_t aligned = round_up(axis->taps - 1, alignment);
    axis->length = length;
    axis->skip = is_whole ? axis->first : 2 * aligned <= length ? aligned : axis->taps - 1;
    axis->hop = is_whole ? axis->count : length - axis->skip;
}

/* Gives each axis in turn its cheapest length on those kernels. Returns the cost. */
static double choose_lengths(struct linear_plan *plan, const struct kernels *kernels) {
    struct prices prices;
    double odd_costs[SANGI_MAX_RANK] = {0}, least_cost = INFINITY;
    plan->kernels = kernels;
    prices_prepare(&prices, kernels, plan->machine, 1);
    for (int i = 0; i < plan->rank; i++) {
        struct extent *axis = &plan->extents[i];
        const int64_t length = smaller(whole_length(axis), 4 * axis->taps);
        set_length(axis, round_up(length, i ? 1 : per_vector(plan)), 1);
    }
    for (int turn = 0; turn < (plan->rank > 1 ? ROUNDS * plan->rank : 1); turn++) {
        const int i = turn % plan->rank;
        struct extent *axis = &plan->extents[i], best = *axis;
        const int64_t unit = i ? 1 : per_vector(plan), lanes = i ? 1 : kernels->lanes;
        const int64_t whole = whole_length(axis);
        const int64_t least = larger(2, smaller(axis->taps + axis->taps / 8, whole));
        const int64_t most =
            smaller(larger(LONGEST_IN_TAPS * axis->taps, LONGEST_ANYWAY), 2 * whole + unit * lanes);
        double best_odd_cost = 0;
        least_cost = INFINITY;
        for (const struct odd_part *odd = odd_parts; odd->part; odd++) {
            odd_costs[i] = odd->cost;
            for (int64_t length = unit * odd->part; length <= most; length *= 2) {
                if (length >= least) {
                    set_length(axis, length, lanes);
                    const double cost = plan_cost(plan, &prices, odd_costs);
                    if (cost < least_cost) {
                        least_cost = cost, best_odd_cost = odd->cost, best = *axis;
                    }
                }
            }
        }
        odd_costs[i] = best_odd_cost;
        *axis = best;
    }
    return least_cost;
}

/* If a dimension of the batch has a smaller stride than the rows, as in stereo audio, its signals
 * share cache lines. That dimension then becomes the channels, so that they share a block too. */
static void choose_channels(struct linear_plan *plan) {
    struct extent *channels = channels_of(plan);
    int64_t closest = magnitude(plan->extents->strides[IN_OUTPUT]);
    int found = 0;
    for (int i = 0; channels[i].count > 1; i++) {
        if (magnitude(channels[i].strides[IN_OUTPUT]) < closest) {
            closest = magnitude(channels[i].strides[IN_OUTPUT]);
            found = i;
        }
    }
    move_to_front(channels, found);
    channels->hop = smaller(channels->count, larger(1, CACHE_LINE / larger(1, closest)));
}

/* Narrower kernels can win only where the rows are too short to fill the product's lanes. */
static double propose(struct linear_plan *plan, const struct linear_request *request) {
    read_request(plan, request, false);
    if (request->options & SANGI_DIRECT || !plan->rank) {
        return INFINITY;
    }
    move_to_front(plan->extents, choose_row(plan, true));
    choose_channels(plan);
    double cost = choose_lengths(plan, plan->kernels);
    while (fullness(plan) < 1) {
        const struct kernels *wider = plan->kernels;
        const double narrower = choose_lengths(plan, wider->narrower);
        if (narrower >= cost) {
            return choose_lengths(plan, wider);
        }
        cost = narrower;
    }
    return cost;
}

static bool reserve(struct linear_plan *plan, struct arena *arena) {
    struct block_layout *self = plan->own;
    const struct kernels *kernels = plan->kernels;
    struct extent *axes = plan->extents, *channels = channels_of(plan);
    const int64_t lanes = kernels->lanes, vectors = row_vectors(plan);
    const struct problem row = {.machine = plan->machine,
                                .kernels = kernels,
                                .length = vectors * lanes,
                                .family = plan->parts == 1 ? RIGHT_ANGLE : CYCLIC,
                                .layout = ALONG};
    self->rows = 1;
    for (int i = 0; i < plan->rank; i++) {
        const struct problem problem = i ? child_of(&row, axes[i].length, COMPLEX, ACROSS) : row;
        self->rows *= i ? axes[i].length : 1;
        axes[i].recipe = recipe_create(&problem, arena);
        if (!axes[i].recipe) {
            return false;
        }
    }
    const bool is_short = has_short_rows(plan), joins_channels = is_short && plan->rank == 1;
    channels->hop = joins_channels ? rows_at_hand(plan) : channels->hop;
    self->rows_together = joins_channels ? channels->hop
                          : is_short     ? last_radix(&axes[1].recipe->radices)
                                         : 1;
    self->scale = scalar_of(1 / (long double)(self->rows * row.length));
    self->pitch = (vectors | (plan->rank > 1 && vectors >= PADDED_VECTORS && !is_short)) *
                  kernels->split_bytes;
    const int64_t filled_lanes =
        is_short ? lanes : convolution_block(kernels, last_radix(&axes->recipe->radices));
    self->spectrum_pitch =
        divide_up(self->rows_together * vectors, filled_lanes) * lanes * kernels->split_bytes;
    const int64_t spectrum_bytes =
        staggered(divide_up(self->rows, self->rows_together) * self->spectrum_pitch);
    self->spectrum_step = channels->strides[IN_TAPS] && !joins_channels ? spectrum_bytes : 0;
    self->channel_pitch = joins_channels ? self->pitch : staggered(self->rows * self->pitch);
    self->spectra_at = channels->hop * self->channel_pitch;
    plan->scratch_bytes = round_up(
        self->spectra_at + (channels->hop - 1) * self->spectrum_step + spectrum_bytes, CACHE_LINE);
    if (plan->is_out_of_cache && plan->rank == 1 && !is_short &&
        self->spectra_at <= plan->machine->level2.bytes) {
        plan_lookahead(plan, channels->hop);
    }
    return true;
}

static bool run(const struct block *block) {
    const struct linear_plan *plan = block->plan;
    const struct block_layout *self = plan->own;
    const int64_t channels = block->spans[plan->rank].count;
    /* Channels that go through the product together each need their own copy of the taps. */
    const int64_t spectra =
        self->spectrum_step || (plan->rank == 1 && self->rows_together > 1) ? channels : 1;
    if (takes_new_weights(block->workspace, block->data[IN_TAPS], spectra)) {
        convolve_block(block, self, IN_TAPS, spectra);
    }
    convolve_block(block, self, IN_SIGNAL, channels);
    /* A sample or a tap that is not finite spoils its whole channel, so one result tells. */
    bool is_finite = true;
    for (int64_t i = 0; i < channels && plan->kernels->real_bytes <= (int64_t)sizeof(double); i++) {
        const char *results = block->workspace->scratch + i * self->channel_pitch;
        is_finite &= isfinite(read_real(plan->kernels, results, 0)) != 0;
    }
    return is_finite;
}

const struct linear_method overlap_save = {sizeof(struct block_layout), true, propose, reserve,
                                           run};
