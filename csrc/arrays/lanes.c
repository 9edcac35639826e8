#include "arrays/lanes.h"

#include <math.h>

#include "planner/costs.h"
#include "planner/moves.h"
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
    lay_view(source, channels, inner->strides[SOURCE], outer->strides[SOURCE]);
    lay_view(destination, channels, inner->strides[DESTINATION], outer->strides[DESTINATION]);
    return inner->count * (inner == outer ? 1 : outer->count);
}

static bool has_dense_pixels(const struct kernels *kernels, const struct view *view,
                             int64_t channels, int64_t channel_stride) {
    return channel_stride == view->parts * format_bytes(view->format, kernels->real_bytes) &&
           view->stride == channels * channel_stride;
}

/* Infinite if the channels cannot be stacked. The tiles push each other out of the cache. */
static double stack_cost(const struct problem *problem, const struct view *source,
                         const struct view *destination, const struct loop *channels) {
    const struct kernels *kernels = problem->kernels;
    const int64_t count = channels->count;
    const int64_t reals = source->count * source->parts + destination->count * destination->parts;
    const int64_t bytes = count * reals * kernels->value_bytes / 4;
    if (!source->count || !has_dense_pixels(kernels, source, count, channels->strides[SOURCE]) ||
        !has_dense_pixels(kernels, destination, count, channels->strides[DESTINATION]) ||
        bytes > level2_room(problem->machine)) {
        return INFINITY;
    }
    return (double)reals * (transposition_cost(kernels) + (bytes > problem->machine->level1.bytes));
}

/* The cache lines of one sequence. */
static double lines_of(const struct view *view) {
    return (double)(view->count * smaller(magnitude(view->stride), CACHE_LINE)) / CACHE_LINE;
}

static double cost_of_choice(const struct problem *problem, struct view source,
                             struct view destination, double transform, const struct loop *loops,
                             struct lane_choice choice) {
    const struct kernels *kernels = problem->kernels;
    const int64_t sequences = lay_lanes(&source, &destination, loops, choice);
    const double moves = choice.stacked
                             ? stack_cost(problem, &source, &destination, &loops[choice.inner])
                             : tile_cost(kernels, &source, sequences) +
                                   tile_cost(kernels, &destination, sequences) +
                                   (source.channels || destination.channels ? COST_CALL : 0);
    const int64_t reals = source.count * source.parts + destination.count * destination.parts;
    const double orders = choice.stacked ? COST_NUMBER * (double)reals : 0;
    const double tiles = (double)divide_up(sequences, kernels->lanes);
    /* Lanes that skip a finer loop fetch their lines again for each of its turns. */
    const int64_t finest = magnitude(loops->strides[DESTINATION]);
    const bool refetches = choice.inner && choice.outer &&
                           finest < smaller(CACHE_LINE, magnitude(destination.stride)) &&
                           (double)sequences * lines_of(&destination) * CACHE_LINE >
                               (double)level2_room(problem->machine);
    return refetches * COST_REVISIT * (lines_of(&source) + lines_of(&destination)) +
           (tiles * (transform + moves) + orders + SWEEP_STAGES * COST_ROW) / (double)sequences;
}

struct lane_choice choose_lanes(const struct problem *problem, const struct view *source,
                                const struct view *destination, double transform,
                                const struct loop *loops, int count) {
    struct lane_choice best = {INFINITY, 0, 0, false};
    for (int i = 0; i < 2 * count * count; i++) { /* the simpler ways first */
        const int inner = i % count, outer = (inner + i / count) % count;
        struct lane_choice choice = {0, inner, outer, i >= count * count};
        if (inner == outer
                ? !choice.stacked
                : uses(problem->machine, choice.stacked ? _STACKED_CHANNELS : _TWO_LOOP_LANES)) {
            choice.cost = cost_of_choice(problem, *source, *destination, transform, loops, choice);
            best = choice.cost < best.cost * (i < count ? 1 : CLEAR_GAIN) ? choice : best;
        }
    }
    return best;
}

/* Any loop but the first scatters the destination's rows, and the source's unless they share lines.
 */
struct lane_choice choose_rows(const struct view *source, const struct view *destination,
                               const struct loop *loops, int count) {
    struct lane_choice best = {INFINITY, 0, 0, false};
    for (int i = 0; i < count; i++) {
        const double unshared =
            (double)smaller(magnitude(loops[i].strides[SOURCE]), CACHE_LINE) / CACHE_LINE;
        const double scattering =
            COST_REVISIT * (unshared * lines_of(source) + lines_of(destination));
        struct lane_choice choice = {0, i, i, false};
        choice.cost = COST_ROW / (double)loops[i].count + (i ? scattering : 0);
        best = choice.cost < best.cost ? choice : best;
    }
    return best;
}
