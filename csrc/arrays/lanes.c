#include "arrays/lanes.h"

#include <math.h>

#include "planner/costs.h"
#include "planner/thresholds.h"
#include "sweeps/strategies.h"

#define CLEAR_GAIN 0.95    /* short of it, the simpler choice stays */
enum { SWEEP_STAGES = 3 }; /* load, transform and store, set up anew for each run of lanes */

/* Groups of channels that continue each other are one plain run of lanes. */
static void lay_view(struct view *view, int64_t channels, int64_t pitch, int64_t group_stride) {
    view->pitch = pitch;
    view->group_stride = group_stride;
    view->channels = group_stride == channels * pitch ? 0 : channels;
}

static void lay_lanes(struct sweep *sweep, const struct loop *loops, struct lane_choice choice) {
    const struct loop *inner = &loops[choice.stacked ? choice.outer : choice.inner];
    const struct loop *outer = &loops[choice.outer];
    const int64_t channels = inner == outer ? 0 : inner->count;
    lay_view(&sweep->source, channels, inner->strides[SOURCE], outer->strides[SOURCE]);
    lay_view(&sweep->destination, channels, inner->strides[DESTINATION],
             outer->strides[DESTINATION]);
    sweep->sequences = larger(1, channels) * outer->count;
    sweep->channels = choice.stacked ? loops[choice.inner] : (struct loop){0};
}

/* The cache lines of one sequence. */
static double lines_of(const struct view *view) {
    return (double)(view->count * smaller(magnitude(view->stride), CACHE_LINE)) / CACHE_LINE;
}

/* Lanes that skip a finer loop fetch their cache lines again for each of its iterations. */
static double cost_of_tiles(const struct sweep *sweep, const struct loop *loops,
                            struct lane_choice choice) {
    const struct view *destination = &sweep->destination;
    const double sequences = (double)sweep->sequences;
    const double tiles = (double)divide_up(sweep->sequences, sweep->recipe->kernels->lanes);
    const bool refetches =
        choice.inner && choice.outer &&
        magnitude(loops->strides[DESTINATION]) <
            smaller(CACHE_LINE, magnitude(destination->stride)) &&
        sequences * lines_of(destination) * CACHE_LINE > (double)level2_room(machine_of(sweep));
    return refetches * COST_REVISIT * (lines_of(&sweep->source) + lines_of(destination)) +
           (tiles * sweep->recipe->cost + choose_strategy(sweep)->cost(sweep) +
            SWEEP_STAGES * COST_ROW) /
               sequences;
}

/* Any loop but the first scatters the destination's rows, and the source's unless they share lines.
 */
static double cost_of_rows(const struct sweep *sweep, struct lane_choice choice) {
    const double unshared =
        (double)smaller(magnitude(sweep->source.pitch), CACHE_LINE) / CACHE_LINE;
    return COST_ROW / (double)sweep->sequences +
           (choice.inner > 0) * COST_REVISIT *
               (unshared * lines_of(&sweep->source) + lines_of(&sweep->destination));
}

/* The simpler choices come first. Rows have only those with one loop. */
struct lane_choice choose_lanes(struct sweep *sweep, const struct loop *loops, int rank) {
    const bool along = sweep->recipe->problem.layout == ALONG;
    struct lane_choice best = {INFINITY, 0, 0, false};
    for (int i = 0; i < (along ? rank : 2 * rank * rank); i++) {
        const int inner = i % rank, outer = (inner + i / rank) % rank;
        struct lane_choice choice = {0, inner, outer, i >= rank * rank};
        if (inner == outer ? !choice.stacked
                           : choice.stacked || uses(machine_of(sweep), _TWO_LOOP_LANES)) {
            lay_lanes(sweep, loops, choice);
            choice.cost = along ? cost_of_rows(sweep, choice) : cost_of_tiles(sweep, loops, choice);
            best = choice.cost < best.cost * (i < rank ? 1 : CLEAR_GAIN) ? choice : best;
        }
    }
    lay_lanes(sweep, loops, best);
    return best;
}
