#include "arrays/lanes.h"

#include <math.h>

#include "planner/costs.h"
#include "planner/thresholds.h"
#include "sweeps/strategies.h"

#define CLEAR_GAIN 0.95    /* short of it, the simpler choice stays */
enum { SWEEP_STAGES = 3 }; /* load, transform and store, set up anew for each run of lanes */

static void lay_lanes(struct sweep *sweep, const struct loop *loops, struct lane_choice choice) {
    sweep->source.pitch = loops[choice.lanes].strides[SOURCE];
    sweep->destination.pitch = loops[choice.lanes].strides[DESTINATION];
    sweep->sequences = loops[choice.lanes].count;
    sweep->channels = choice.channels != choice.lanes ? loops[choice.channels] : (struct loop){0};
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
        choice.lanes && choice.channels &&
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
           (choice.lanes > 0) * COST_REVISIT *
               (unshared * lines_of(&sweep->source) + lines_of(&sweep->destination));
}

/* The choices with no channels come first, and rows have only those. */
struct lane_choice choose_lanes(struct sweep *sweep, const struct loop *loops, int rank) {
    const bool along = sweep->recipe->problem.layout == ALONG;
    struct lane_choice best = {INFINITY, 0, 0};
    for (int i = 0; i < (along ? rank : rank * rank); i++) {
        struct lane_choice choice = {0, (i + i / rank) % rank, i % rank};
        lay_lanes(sweep, loops, choice);
        choice.cost = along ? cost_of_rows(sweep, choice) : cost_of_tiles(sweep, loops, choice);
        best = choice.cost < best.cost * (i < rank ? 1 : CLEAR_GAIN) ? choice : best;
    }
    lay_lanes(sweep, loops, best);
    return best;
}
