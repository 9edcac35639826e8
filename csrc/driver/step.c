/* How one axis is to be done: many sequences across the lanes, or one at a time along them. */
#include <math.h>

#include "driver/plan.h"
#include "planner/costs.h"
#include "planner/planner.h"

/* A tile holds whole sequences, so this bounds the scratch that a batch of long ones takes. */
enum { MAX_TILE_BYTES = 16 << 20 };
enum { MAX_SCALAR_POINTS = 48 };
enum {
    SWEEP_STEPS = 3
}; /* load, transform and store, which are set up anew for each run of lanes */

/* Sorts the loops by their step in the destination, and joins those that continue each other. */
static int simplify(struct loop *loops, int count) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
        const struct loop loop = loops[i];
        if (loop.count == 1) {
            continue;
        }
        int place = kept++;
        for (; place > 0 &&
               magnitude(loops[place - 1].destination_step) > magnitude(loop.destination_step);
             place--) {
            loops[place] = loops[place - 1];
        }
        loops[place] = loop;
    }
    int joined = kept > 0;
    for (int i = 1; i < kept; i++) {
        struct loop *inner = &loops[joined - 1];
        if (loops[i].source_step == inner->count * inner->source_step &&
            loops[i].destination_step == inner->count * inner->destination_step) {
            inner->count *= loops[i].count;
        } else {
            loops[joined++] = loops[i];
        }
    }
    if (joined == 0) {
        loops[joined++] = (struct loop){1, 0, 0};
    }
    return joined;
}

/* Of moving `lanes` sequences between memory and a tile. */
static double tile_cost(const struct kernels *kernels, const struct strip *strip, int64_t lane_step,
                        double lanes) {
    const int64_t bytes = strip->parts * kernels->real_bytes, reals = strip->count * strip->parts;
    if (lane_step == bytes) {
        const double ragged = 1 - lanes / (double)kernels->lanes;
        return COST_CALL + (COST_COLUMN / 2 + COST_RAGGED * ragged) * (double)reals;
    }
    if (strip->step == bytes) {
        const double transposition = COST_COLUMN + COST_SHUFFLE * ilogb((double)kernels->lanes);
        return COST_CALL + transposition / 2 * (double)round_up(reals, kernels->lanes);
    }
    return COST_CALL + COST_NUMBER * lanes * (double)reals;
}

/* Of making one sequence contiguous. The wider its step, the less of each cache line is used. */
static double staging_cost(const struct kernels *kernels, const struct strip *strip) {
    const int64_t bytes = strip->parts * kernels->real_bytes;
    const double waste = (double)smaller(magnitude(strip->step), CACHE_LINE) / CACHE_LINE;
    return strip->step == bytes
               ? 0
               : COST_CALL + COST_NUMBER * (0.5 + 2 * waste) * (double)strip->count;
}

/* Moves the loop that fills the lanes best to the front, and gives the cost of a sequence. */
static double choose_lanes(const struct kernels *kernels, const struct strip *source,
                           const struct strip *destination, double transform, struct loop *loops,
                           int count) {
    double least = INFINITY;
    int best = 0;
    for (int i = 0; i < count; i++) {
        const double lanes =
            (double)loops[i].count / (double)divide_up(loops[i].count, kernels->lanes);
        const double cost = (transform + tile_cost(kernels, source, loops[i].source_step, lanes) +
                             tile_cost(kernels, destination, loops[i].destination_step, lanes)) /
                                lanes +
                            SWEEP_STEPS * COST_ROW / (double)loops[i].count;
        if (cost < least) {
            least = cost;
            best = i;
        }
    }
    const struct loop chosen = loops[best];
    for (; best > 0; best--) {
        loops[best] = loops[best - 1];
    }
    loops[0] = chosen;
    return least;
}

/* A few points leave most lanes empty, and waking the wide units slows the caller's own code. Rows
 * that fill half a vector waste half of each transposition. */
static const struct kernels *choose_width(const struct step *step, const struct kernels *kernels,
                                          int64_t points) {
    const bool rows = step->destination.step == step->destination.parts * kernels->real_bytes;
    while (kernels->lanes > 1 &&
           (points <= MAX_SCALAR_POINTS ||
            (rows && step->padded_count * step->source.parts <= kernels->narrower->lanes))) {
        kernels = kernels->narrower;
    }
    return kernels;
}

/* The recipe decides the result's last bits, and those must not depend on how the input lies in
 * memory. So it is chosen as if the input lay as the output does. */
static void choose_recipe(struct step *step, struct problem problem, const struct loop *loops,
                          int count, int64_t sequences, struct arena *arena) {
    const struct kernels *kernels = choose_width(step, problem.kernels, problem.length * sequences);
    const struct strip *strip = &step->destination;
    const struct caches *caches = &this_cpu()->caches;
    problem.layout = ALONG;
    step->recipe = recipe_create(&problem, caches, arena);
    if (!step->recipe) {
        return;
    }
    double cost = step->recipe->cost + 2 * staging_cost(kernels, strip);
    /* A lone sequence cannot gain from a tile, so planning one would be time lost. */
    if ((sequences > 1 && problem.length * kernels->value_bytes <= MAX_TILE_BYTES) || isinf(cost)) {
        struct loop alike[SANGI_MAX_RANK];
        for (int i = 0; i < count; i++) {
            alike[i] = loops[i];
            alike[i].source_step = loops[i].destination_step;
        }
        problem.kernels = kernels;
        problem.layout = ACROSS;
        const struct recipe *recipe = recipe_create(&problem, caches, arena);
        if (!recipe) {
            step->recipe = NULL;
            return;
        }
        const double across =
            choose_lanes(kernels, strip, strip, recipe->cost, alike, simplify(alike, count));
        if (across < cost) {
            cost = across;
            step->recipe = recipe;
        }
    }
    step->cost = cost * (double)sequences;
}

sangi_status step_choose(struct step *step, struct problem problem, struct loop *loops, int count,
                         struct arena *arena) {
    int64_t sequences = 1;
    for (int i = 0; i < count; i++) {
        sequences *= loops[i].count;
    }
    choose_recipe(step, problem, loops, count, sequences, arena);
    if (!step->recipe || isinf(step->cost)) {
        return step->recipe ? SANGI_BAD_ALGORITHM : SANGI_OUT_OF_MEMORY;
    }
    const struct kernels *kernels = step->recipe->problem.kernels;
    count = simplify(loops, count);
    if (step->recipe->problem.layout == ACROSS) {
        choose_lanes(kernels, &step->source, &step->destination, step->recipe->cost, loops, count);
    }
    step->lanes = loops[0].count;
    step->source.lane_step = loops[0].source_step;
    step->destination.lane_step = loops[0].destination_step;
    step->loops = loops + 1;
    step->loop_count = count - 1;
    step->repeats = sequences / step->lanes;
    step->footprint = sequences * kernels->real_bytes *
                      (step->source.count * step->source.parts +
                       step->destination.count * step->destination.parts);
    return SANGI_OK;
}
