#include "planner/lanes.h"

#include <math.h>

#include "planner/costs.h"

#define CLEAR_GAIN 0.95   /* short of it, the lanes stay on the loops with the shorter steps */
enum { SWEEP_STEPS = 3 }; /* load, transform and store, set up anew for each run of lanes */

double transposition_cost(const struct kernels *kernels) {
    return (COST_COLUMN + COST_SHUFFLE * ilogb((double)kernels->lanes)) / 2;
}

/* Of moving a strip's sequences between memory and one tile. */
static double tile_cost(const struct kernels *kernels, const struct strip *strip, int64_t lanes) {
    const int64_t width = kernels->lanes, run = strip->channels ? strip->channels : lanes;
    const int64_t bytes = strip->parts * format_bytes(strip->format, kernels->real_bytes);
    const double reals = (double)(strip->count * strip->parts);
    if (kernels->real_bytes > (int64_t)sizeof(double)) {
        return reals * COST_COLUMN;
    }
    const double singly = COST_SINGLE * (double)width;
    if (magnitude(strip->lane_step) == bytes) {
        /* Of the tiles, those that straddle two groups of channels or are not full. */
        const int64_t spare = run % width;
        const double odd = !spare                         ? 0
                           : run < width                  ? 1
                           : strip->channels && spare & 1 ? (double)(width - 1) / (double)run
                           : strip->channels              ? (double)(width - 2) / (double)run
                                                          : 1 / (double)divide_up(run, width);
        /* The first and last pass move plain complex columns, but not groups of them. */
        const bool forgoes_fusing = strip->channels > width && strip->parts == 2;
        return reals * (COST_COLUMN / (forgoes_fusing ? 1 : 2) +
                        odd * (strip->channels ? singly : COST_RAGGED));
    }
    if (strip->step == bytes) {
        return reals * transposition_cost(kernels);
    }
    return reals * (COST_COLUMN / 2 + singly);
}

/* Groups of channels that continue each other are one plain run of lanes. */
static void lay_strip(struct strip *strip, int64_t channels, int64_t lane_step,
                      int64_t group_step) {
    strip->lane_step = lane_step;
    strip->group_step = group_step;
    strip->channels = group_step == channels * lane_step ? 0 : channels;
}

int64_t lay_lanes(struct strip *source, struct strip *destination, const struct loop *loops,
                  struct lane_choice choice) {
    const struct loop *inner = &loops[choice.stacked ? choice.outer : choice.inner];
    const struct loop *outer = &loops[choice.outer];
    const int64_t channels = inner == outer ? 0 : inner->count;
    lay_strip(source, channels, inner->source_step, outer->source_step);
    lay_strip(destination, channels, inner->destination_step, outer->destination_step);
    return inner->count * (inner == outer ? 1 : outer->count);
}

static bool has_no_gaps(const struct kernels *kernels, const struct strip *strip, int64_t channels,
                        int64_t channel_step) {
    return channel_step == strip->parts * format_bytes(strip->format, kernels->real_bytes) &&
           strip->step == channels * channel_step;
}

/* Infinite if the channels cannot be stacked. Their tiles crowd each other out of the cache. */
static double stack_cost(const struct problem *problem, const struct strip *source,
                         const struct strip *destination, const struct loop *channels) {
    const struct machine *machine = problem->machine;
    const struct kernels *kernels = problem->kernels;
    const int64_t reals = source->count * source->parts + destination->count * destination->parts;
    const int64_t bytes = channels->count * reals * kernels->value_bytes / 4;
    if (!has_no_gaps(kernels, source, channels->count, channels->source_step) ||
        !has_no_gaps(kernels, destination, channels->count, channels->destination_step) ||
        bytes > machine->level2.bytes / 2) {
        return INFINITY;
    }
    return (double)reals * (transposition_cost(kernels) + (bytes > machine->level1.bytes));
}

static double lines_of(const struct strip *source, const struct strip *destination) {
    const int64_t bytes = source->count * smaller(magnitude(source->step), CACHE_LINE) +
                          destination->count * smaller(magnitude(destination->step), CACHE_LINE);
    return (double)bytes / CACHE_LINE;
}

/* For each sequence. Where the members of another loop share cache lines on both sides, a long
 * `inner` loop evicts those lines before the next member's turn. */
static double revisit_cost(const struct machine *machine, const struct strip *source,
                           const struct strip *destination, const struct loop *loops,
                           const struct loop *inner) {
    const double lines = lines_of(source, destination);
    if (lines * (double)inner->count * CACHE_LINE <= (double)machine->level2.bytes) {
        return 0;
    }
    for (const struct loop *other = loops; other < inner; other++) { /* finer in the destination */
        if (magnitude(other->destination_step) < CACHE_LINE &&
            magnitude(other->source_step) < smaller(magnitude(inner->source_step), CACHE_LINE)) {
            return COST_REVISIT * lines * (1 - 1 / (double)other->count);
        }
    }
    return 0;
}

static double cost_of_choice(const struct problem *problem, struct strip source,
                             struct strip destination, double transform, const struct loop *loops,
                             struct lane_choice choice) {
    const struct kernels *kernels = problem->kernels;
    const int64_t lanes = lay_lanes(&source, &destination, loops, choice);
    const double moves = choice.stacked
                             ? stack_cost(problem, &source, &destination, &loops[choice.inner])
                             : tile_cost(kernels, &source, lanes) +
                                   tile_cost(kernels, &destination, lanes) +
                                   (source.channels || destination.channels ? COST_CALL : 0);
    const double orders = choice.stacked ? (double)(source.count + destination.count) : 0;
    const double revisits =
        revisit_cost(problem->machine, &source, &destination, loops, &loops[choice.inner]);
    const double tiles = (double)divide_up(lanes, kernels->lanes);
    return revisits +
           (tiles * (transform + moves) + orders + SWEEP_STEPS * COST_ROW) / (double)lanes;
}

struct lane_choice choose_lanes(const struct problem *problem, const struct strip *source,
                                const struct strip *destination, double transform,
                                const struct loop *loops, int count, bool may_stack) {
    struct lane_choice best = {INFINITY, 0, 0, false};
    for (int i = 0; i < (1 + may_stack) * count * count; i++) { /* the simpler ways first */
        const int inner = i % count, outer = (inner + i / count) % count;
        struct lane_choice choice = {0, inner, outer, i >= count * count};
        if (!choice.stacked || inner != outer) {
            choice.cost = cost_of_choice(problem, *source, *destination, transform, loops, choice);
            best = choice.cost < best.cost * (i < count ? 1 : CLEAR_GAIN) ? choice : best;
        }
    }
    return best;
}

struct lane_choice choose_rows(const struct strip *source, const struct strip *destination,
                               const struct loop *loops, int count) {
    const double revisits = COST_REVISIT * lines_of(source, destination);
    struct lane_choice best = {COST_ROW / (double)loops->count, 0, 0, false};
    for (int i = 1; i < count; i++) {
        const double cost = COST_ROW / (double)loops[i].count + revisits;
        best = cost < best.cost ? (struct lane_choice){cost, i, i, false} : best;
    }
    return best;
}
