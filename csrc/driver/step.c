/* How one axis is to be done: many sequences across the lanes, or one at a time along them. */
#include <math.h>

#include "driver/plan.h"
#include "planner/costs.h"
#include "planner/planner.h"

/* A tile holds whole sequences, so this bounds the scratch that a batch of long ones takes. */
enum { MAX_TILE_BYTES = 16 << 20 };
enum { MAX_SCALAR_POINTS = 48, FEW_POINTS = 256 };
enum { MAX_UNIFORM_POINTS = 1 << 15, MAX_UNIFORM_ACROSS = 32 };
#define CLEAR_GAIN 0.95 /* short of it, the lanes stay on the loops with the shorter steps */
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
        loops[joined++] = (struct loop){1, 0, 0, 0};
    }
    return joined;
}

/* For each vector. */
static double transposition_cost(const struct kernels *kernels) {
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
        return reals * (COST_COLUMN / 2 + odd * (strip->channels ? singly : COST_RAGGED));
    }
    if (strip->step == bytes) {
        return reals * transposition_cost(kernels);
    }
    return reals * (COST_COLUMN / 2 + singly);
}

/* Of making one sequence contiguous. The wider its step, the less of each cache line is used. */
static double staging_cost(const struct kernels *kernels, const struct strip *strip) {
    const int64_t bytes = strip->parts * kernels->real_bytes;
    const double waste = (double)smaller(magnitude(strip->step), 2 * CACHE_LINE) / CACHE_LINE;
    return strip->step == bytes ? 0 : COST_CALL + (COST_SINGLE + waste) * (double)strip->count;
}

/* The lanes run over loop `inner`, and on over `outer` unless that is the same. If `stacked`, they
 * run over `outer` alone, and each member of `inner` has a tile of its own. */
struct lane_choice {
    double cost; /* of a sequence */
    int inner, outer;
    bool stacked;
};

static int64_t lay_lanes(struct strip *source, struct strip *destination, const struct loop *loops,
                         struct lane_choice choice) {
    const struct loop *inner = &loops[choice.stacked ? choice.outer : choice.inner];
    const struct loop *outer = &loops[choice.outer];
    source->lane_step = inner->source_step;
    destination->lane_step = inner->destination_step;
    source->channels = destination->channels = inner == outer ? 0 : inner->count;
    source->group_step = outer->source_step;
    destination->group_step = outer->destination_step;
    return inner->count * (inner == outer ? 1 : outer->count);
}

static bool has_no_gaps(const struct kernels *kernels, const struct strip *strip, int64_t channels,
                        int64_t channel_step) {
    return channel_step == strip->parts * format_bytes(strip->format, kernels->real_bytes) &&
           strip->step == channels * channel_step;
}

/* Infinite if the channels cannot be stacked. Their tiles crowd each other out of the cache. */
static double stack_cost(const struct kernels *kernels, const struct strip *source,
                         const struct strip *destination, const struct loop *channels) {
    const struct caches *caches = &this_cpu()->caches;
    const int64_t reals = source->count * source->parts + destination->count * destination->parts;
    const int64_t bytes = channels->count * reals * kernels->value_bytes / 4;
    if (!has_no_gaps(kernels, source, channels->count, channels->source_step) ||
        !has_no_gaps(kernels, destination, channels->count, channels->destination_step) ||
        bytes > caches->level2_bytes / 2) {
        return INFINITY;
    }
    return (double)reals * (transposition_cost(kernels) + (bytes > caches->level1_bytes));
}

static double cost_of_choice(const struct kernels *kernels, struct strip source,
                             struct strip destination, double transform, const struct loop *loops,
                             struct lane_choice choice) {
    const int64_t lanes = lay_lanes(&source, &destination, loops, choice);
    const double moves = choice.stacked
                             ? stack_cost(kernels, &source, &destination, &loops[choice.inner])
                             : tile_cost(kernels, &source, lanes) +
                                   tile_cost(kernels, &destination, lanes) +
                                   (source.channels ? COST_CALL : 0);
    const double orders = choice.stacked ? (double)(source.count + destination.count) : 0;
    return ((double)divide_up(lanes, kernels->lanes) * (transform + moves) + orders +
            SWEEP_STEPS * COST_ROW) /
           (double)lanes;
}

static struct lane_choice choose_lanes(const struct kernels *kernels, const struct strip *source,
                                       const struct strip *destination, double transform,
                                       const struct loop *loops, int count, bool may_stack) {
    struct lane_choice best = {INFINITY, 0, 0, false};
    for (int i = 0; i < (1 + may_stack) * count * count; i++) { /* the simpler ways first */
        const int inner = i % count, outer = (inner + i / count) % count;
        struct lane_choice choice = {0, inner, outer, i >= count * count};
        if (!choice.stacked || inner != outer) {
            choice.cost = cost_of_choice(kernels, *source, *destination, transform, loops, choice);
            best = choice.cost < best.cost * (i < count ? 1 : CLEAR_GAIN) ? choice : best;
        }
    }
    return best;
}

/* A few points leave most lanes empty, and waking the wide units slows the caller's own code. Rows
 * of half a vector waste half of each transposition. */
static const struct kernels *choose_width(const struct step *step, const struct strip *strip,
                                          const struct kernels *kernels, int64_t points) {
    const bool rows = strip->step == strip->parts * kernels->real_bytes;
    const int64_t reals = step->padded_count * step->source.parts;
    while (kernels->lanes > 1 &&
           (points <= MAX_SCALAR_POINTS ||
            (rows && kernels->narrower->fuses && reals <= kernels->narrower->lanes))) {
        kernels = kernels->narrower;
    }
    return kernels;
}

/* The recipe decides the result's last bits, and those must not depend on how the input lies in
 * memory. So it is chosen as if the input lay as `strip` and the loops' nominal steps say. */
static void choose_recipe(struct step *step, struct problem problem, const struct strip *strip,
                          const struct loop *loops, int count, int64_t sequences,
                          struct arena *arena) {
    const struct kernels *kernels =
        choose_width(step, strip, problem.kernels, problem.length * sequences);
    const struct caches *caches = &this_cpu()->caches;
    problem.layout = ALONG;
    step->recipe = recipe_create(&problem, caches, arena);
    if (!step->recipe) {
        return;
    }
    const double packing = step->is_packed ? COST_CALL + COST_SINGLE * (double)strip->count / 2 : 0;
    double cost = step->recipe->cost + 2 * staging_cost(kernels, strip) + packing;
    /* A lone sequence cannot gain from a tile, so planning one would be time lost. */
    if ((sequences > 1 && problem.length * kernels->value_bytes <= MAX_TILE_BYTES) || isinf(cost)) {
        struct loop alike[SANGI_MAX_RANK];
        for (int i = 0; i < count; i++) {
            alike[i] = loops[i];
            alike[i].destination_step = loops[i].nominal_step;
            alike[i].source_step = loops[i].nominal_step / strip->parts * step->source.parts;
        }
        problem.kernels = kernels;
        problem.layout = ACROSS;
        const struct recipe *recipe = recipe_create(&problem, caches, arena);
        if (!recipe) {
            step->recipe = NULL;
            return;
        }
        struct strip source = step->source;
        source.count = step->padded_count;
        source.step = strip->step / strip->parts * source.parts;
        source.format = NATIVE_REAL;
        const double across = choose_lanes(kernels, &source, strip, recipe->cost, alike,
                                           simplify(alike, count), !step->is_packed)
                                  .cost;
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
    if (step->is_uniform && !problem.demand && problem.length * sequences <= MAX_UNIFORM_POINTS) {
        problem.layout = problem.length <= MAX_UNIFORM_ACROSS ? ACROSS : ALONG;
        step->recipe = recipe_create(&problem, &this_cpu()->caches, arena);
        const int64_t runs =
            problem.layout == ALONG ? sequences : divide_up(sequences, problem.kernels->lanes);
        step->cost = step->recipe ? step->recipe->cost * (double)runs : 0;
    } else {
        /* A few points are done as plain rows: SciPy's tests want the same bits along any axis. */
        const bool is_few = problem.length * sequences <= FEW_POINTS;
        struct strip strip = step->destination;
        strip.step = is_few ? strip.parts * problem.kernels->real_bytes : step->nominal_step;
        const struct loop rows = {sequences, 0, 0, strip.count * strip.step};
        choose_recipe(step, problem, &strip, is_few ? &rows : loops, is_few ? 1 : count, sequences,
                      arena);
    }
    if (!step->recipe || isinf(step->cost)) {
        return step->recipe ? SANGI_BAD_ALGORITHM : SANGI_OUT_OF_MEMORY;
    }
    const struct kernels *kernels = step->recipe->problem.kernels;
    count = simplify(loops, count);
    struct lane_choice choice = {0, 0, 0, false};
    if (step->recipe->problem.layout == ACROSS) {
        choice = choose_lanes(kernels, &step->source, &step->destination, step->recipe->cost, loops,
                              count, !step->is_packed);
    }
    step->lanes = lay_lanes(&step->source, &step->destination, loops, choice);
    step->stack = choice.stacked ? loops[choice.inner].count : 0;
    step->loops = loops;
    for (int i = 0; i < count; i++) {
        if (i != choice.inner && i != choice.outer) {
            loops[step->loop_count++] = loops[i];
        }
    }
    step->repeats = sequences / step->lanes / larger(1, step->stack);
    step->footprint = sequences * kernels->real_bytes *
                      (step->source.count * step->source.parts +
                       step->destination.count * step->destination.parts);
    return SANGI_OK;
}
