#include "planner/lanes.h"

#include <math.h>

#include "planner/costs.h"
#include "planner/moves.h"
#include "planner/revisits.h"
#include "planner/thresholds.h"

#define CLEAR_GAIN 0.95    /* short of it, the lanes stay on the loops with the shorter strides */
enum { SWEEP_STAGES = 3 }; /* load, transform and store, set up anew for each run of lanes */

/* Groups of channels that continue each other are one plain run of lanes. */
static void lay_view(struct view *view, int64_t channels, int64_t pitch, int64_t group_stride) {
    view->pitch = pitch;
    view->group_stride = group_stride;
    view->channels = group_stride == channels * pitch ? 0 : channels;
}

int64_t lay_lanes(struct view *source, struct view *destination, const struct loop *loops,
                  struct lane_choice choice) {
    const struct loop *inner = &loops[choice.stacked ? choice.outer : choice.inner];
    const struct loop *outer = &loops[choice.outer];
    const int64_t channels = inner == outer ? 0 : inner->count;
    lay_view(source, channels, inner->source_stride, outer->source_stride);
    lay_view(destination, channels, inner->destination_stride, outer->destination_stride);
    return inner->count * (inner == outer ? 1 : outer->count);
}

struct pixel pixel_of(const struct kernels *kernels, const struct view *view, int64_t channels,
                      int64_t channel_stride) {
    const int64_t bytes = format_bytes(view->format, kernels->real_bytes);
    const int64_t own = view->parts * bytes, apart = magnitude(channel_stride);
    if (apart < own || view->stride < (channels - 1) * apart + own ||
        view->stride > 2 * channels * own || (apart | view->stride) % bytes) {
        return (struct pixel){channels, 0, 0};
    }
    return (struct pixel){channels, channel_stride / bytes, view->stride / bytes};
}

/* Infinite if the channels cannot be stacked. A source's gaps are loaded too, but nothing may be
 * stored in a destination's. The tiles push each other out of the cache. */
static double stack_cost(const struct problem *problem, const struct view *source,
                         const struct view *destination, const struct loop *channels) {
    const struct machine *machine = problem->machine;
    const struct kernels *kernels = problem->kernels;
    const int64_t count = channels->count;
    const int64_t loaded = pixel_of(kernels, source, count, channels->source_stride).reals;
    const int64_t stored =
        pixel_of(kernels, destination, count, channels->destination_stride).reals;
    const int64_t reals = source->count * source->parts + destination->count * destination->parts;
    const int64_t bytes = count * reals * kernels->value_bytes / 4;
    if (!loaded || !source->count || stored != count * destination->parts ||
        bytes > level2_room(machine)) {
        return INFINITY;
    }
    const double moved =
        (double)(source->count * loaded + destination->count * stored) / (double)count;
    return moved * transposition_cost(kernels) +
           (bytes > machine->level1.bytes ? (double)reals : 0);
}

static double cost_of_choice(const struct problem *problem, struct view source,
                             struct view destination, double transform, const struct loop *loops,
                             int count, struct lane_choice choice) {
    const struct kernels *kernels = problem->kernels;
    const int64_t sequences = lay_lanes(&source, &destination, loops, choice);
    const double moves = choice.stacked
                             ? stack_cost(problem, &source, &destination, &loops[choice.inner])
                             : tile_cost(kernels, &source, sequences) +
                                   tile_cost(kernels, &destination, sequences) +
                                   (source.channels || destination.channels ? COST_CALL : 0);
    const int64_t reals = source.count * source.parts + destination.count * destination.parts;
    const double orders = choice.stacked ? COST_NUMBER * (double)reals : 0;
    const double revisits = revisit_cost(problem->machine, &source, &destination, loops, count,
                                         choice.inner, choice.outer);
    const double tiles = (double)divide_up(sequences, kernels->lanes);
    return revisits +
           (tiles * (transform + moves) + orders + SWEEP_STAGES * COST_ROW) / (double)sequences;
}

struct lane_choice choose_lanes(const struct problem *problem, const struct view *source,
                                const struct view *destination, double transform,
                                const struct loop *loops, int count, bool may_stack) {
    struct lane_choice best = {INFINITY, 0, 0, false};
    for (int i = 0; i < (1 + may_stack) * count * count; i++) { /* the simpler ways first */
        const int inner = i % count, outer = (inner + i / count) % count;
        struct lane_choice choice = {0, inner, outer, i >= count * count};
        if (!choice.stacked || inner != outer) {
            choice.cost =
                cost_of_choice(problem, *source, *destination, transform, loops, count, choice);
            best = choice.cost < best.cost * (i < count ? 1 : CLEAR_GAIN) ? choice : best;
        }
    }
    return best;
}

/* Any loop but the first scatters the destination's rows, and the source's unless they share lines.
 */
struct lane_choice choose_rows(const struct machine *machine, const struct view *source,
                               const struct view *destination, const struct loop *loops,
                               int count) {
    struct lane_choice best = {INFINITY, 0, 0, false};
    for (int i = 0; i < count; i++) {
        const double unshared =
            (double)smaller(magnitude(loops[i].source_stride), CACHE_LINE) / CACHE_LINE;
        const double scattering =
            COST_REVISIT * (unshared * lines_of(source) + lines_of(destination));
        struct lane_choice choice = {0, i, i, false};
        choice.cost = COST_ROW / (double)loops[i].count + (i ? scattering : 0) +
                      revisit_cost(machine, source, destination, loops, count, i, i);
        best = choice.cost < best.cost ? choice : best;
    }
    return best;
}
