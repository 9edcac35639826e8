/* How one axis is to be done: many sequences across the lanes, or one at a time along them. */
#include "planner/step.h"

#include <math.h>

#include "planner/costs.h"
#include "planner/lanes.h"
#include "planner/planner.h"

enum { MAX_SCALAR_POINTS = 48, FEW_POINTS = 256 };
enum { MAX_UNIFORM_POINTS = 1 << 15, MAX_UNIFORM_ACROSS = 32 };

/* Sorts the loops by their stride in the destination, and joins those that continue each other. */
static int simplify(struct loop *loops, int count) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
        const struct loop loop = loops[i];
        if (loop.count == 1) {
            continue;
        }
        int place = kept++;
        for (; place > 0 &&
               magnitude(loops[place - 1].destination_stride) > magnitude(loop.destination_stride);
             place--) {
            loops[place] = loops[place - 1];
        }
        loops[place] = loop;
    }
    int joined = kept > 0;
    for (int i = 1; i < kept; i++) {
        struct loop *inner = &loops[joined - 1];
        if (loops[i].source_stride == inner->count * inner->source_stride &&
            loops[i].destination_stride == inner->count * inner->destination_stride) {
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

/* Of making one sequence contiguous. The wider its stride, the less of each cache line is used.
 * Neighbouring real sequences are parted by shuffles, and complex ones number by number. */
static double staging_cost(const struct kernels *kernels, const struct view *view) {
    const int64_t bytes = view->parts * kernels->real_bytes;
    const double waste = (double)smaller(magnitude(view->stride), 2 * CACHE_LINE) / CACHE_LINE;
    const bool shuffles = view->parts == 1 && kernels->lanes > 1;
    const double move =
        shuffles ? transposition_cost(kernels) / (double)kernels->lanes : COST_SINGLE;
    return view->stride == bytes ? 0 : COST_CALL + (move + waste) * (double)view->count;
}

/* Of widening a row of floats and rounding its results, which a tile's moves do on their way. */
static double conversion_cost(const struct step *step, const struct view *results) {
    const double reals = (double)(results->count * results->parts);
    const double vectors = reals / (double)step->recipe->problem.kernels->lanes;
    return step->destination.format == NARROW_REAL ? 2 * COST_CALL + COST_COLUMN * vectors : 0;
}

/* For each sequence, of filling and emptying a tile that, with the lines that pass by, takes over
 * half the second cache. Complex columns are spared it, since the first and last pass move them. */
static double overflow_cost(const struct problem *problem, const struct view *source,
                            const struct view *destination) {
    const struct kernels *kernels = problem->kernels;
    const double bytes = (double)(2 * kernels->real_bytes * source->count * source->parts);
    const double excess =
        2 * bytes * (double)kernels->lanes / (double)problem->machine->level2.bytes;
    const bool has_reals = source->parts == 1 || destination->parts == 1;
    return has_reals && excess > 1 ? COST_SINGLE * log2(excess) * bytes / sizeof(double) : 0;
}

/* A few points leave most lanes empty, and waking the wide units slows the caller's own code. Rows
 * of half a vector waste half of each transposition. */
static const struct kernels *choose_width(const struct step *step, const struct view *view,
                                          const struct kernels *kernels, int64_t points) {
    const bool rows = view->stride == view->parts * kernels->real_bytes;
    const int64_t reals = step->padded_count * step->source.parts;
    while (kernels->lanes > 1 &&
           (points <= MAX_SCALAR_POINTS ||
            (rows && kernels->narrower->fuses && reals <= kernels->narrower->lanes))) {
        kernels = kernels->narrower;
    }
    return kernels;
}

/* The recipe decides the result's last bits, and those must not depend on how the input lies in
 * memory. So it is chosen as if the input lay as `view` and the loops' nominal strides say. */
static void choose_recipe(struct step *step, struct problem problem, const struct view *view,
                          const struct loop *loops, int count, int64_t sequences,
                          struct arena *arena) {
    const struct kernels *kernels =
        choose_width(step, view, problem.kernels, problem.length * sequences);
    problem.layout = ALONG;
    step->recipe = recipe_create(&problem, arena);
    if (!step->recipe) {
        return;
    }
    const double half_copy = COST_SINGLE * (double)view->count / 2;
    double cost = step->recipe->cost + 2 * staging_cost(kernels, view) +
                  (step->is_packed ? COST_CALL + half_copy : 0) + conversion_cost(step, view);
    /* A lone sequence cannot gain from a tile, so planning one would be time lost. */
    if ((sequences > 1 && problem.length * kernels->value_bytes <= MAX_TILE_BYTES) || isinf(cost)) {
        struct loop alike[SANGI_MAX_RANK];
        for (int i = 0; i < count; i++) {
            alike[i] = loops[i];
            alike[i].destination_stride = loops[i].nominal_stride;
            alike[i].source_stride = loops[i].nominal_stride / view->parts * step->source.parts;
        }
        problem.kernels = kernels;
        problem.layout = ACROSS;
        const struct recipe *recipe = recipe_create(&problem, arena);
        if (!recipe) {
            step->recipe = NULL;
            return;
        }
        struct view source = step->source;
        source.count = step->padded_count;
        source.stride = view->stride / view->parts * source.parts;
        source.format = NATIVE_REAL;
        const struct lane_choice choice = choose_lanes(&problem, &source, view, recipe->cost, alike,
                                                       simplify(alike, count), !step->is_packed);
        const double across = choice.cost + overflow_cost(&problem, &source, view);
        if (across < cost) {
            cost = across;
            step->recipe = may_run_untiled(recipe) && magnitude(view->stride) >= LONG_ROW_BYTES
                               ? recipe_untiled(recipe, view->stride, arena)
                               : recipe;
        }
    }
    step->cost = cost * (double)sequences;
}

static int64_t count_sequences(const struct loop *loops, int count) {
    int64_t sequences = 1;
    for (int i = 0; i < count; i++) {
        sequences *= loops[i].count;
    }
    return sequences;
}

void step_lay_out(struct step *step, struct loop *loops, int count) {
    const struct kernels *kernels = step->recipe->problem.kernels;
    const int64_t sequences = count_sequences(loops, count);
    count = simplify(loops, count);
    const struct lane_choice choice =
        step->recipe->problem.layout == ALONG
            ? choose_rows(&step->source, &step->destination, loops, count)
            : choose_lanes(&step->recipe->problem, &step->source, &step->destination,
                           step->recipe->cost, loops, count, !step->is_packed);
    step->lanes = lay_lanes(&step->source, &step->destination, loops, choice);
    step->stack = choice.stacked ? loops[choice.inner].count : 0;
    step->loops = loops;
    step->loop_count = 0;
    for (int i = 0; i < count; i++) {
        if (i != choice.inner && i != choice.outer) {
            loops[step->loop_count++] = loops[i];
        }
    }
    step->repeats = sequences / step->lanes / larger(1, step->stack);
    step->footprint = sequences * kernels->real_bytes *
                      (step->source.count * step->source.parts +
                       step->destination.count * step->destination.parts);
    step->lane_cost = choice.cost;
}

sangi_status step_choose(struct step *step, struct problem problem, struct loop *loops, int count,
                         struct arena *arena) {
    const int64_t sequences = count_sequences(loops, count);
    const int64_t uniform_points = (int64_t)step->uniform_sequences * MAX_UNIFORM_POINTS;
    if (!problem.demand && step->padded_count * sequences <= uniform_points) {
        problem.layout = problem.length <= MAX_UNIFORM_ACROSS ? ACROSS : ALONG;
        step->recipe = recipe_create(&problem, arena);
        const int64_t runs =
            problem.layout == ALONG ? sequences : divide_up(sequences, problem.kernels->lanes);
        step->cost = step->recipe ? step->recipe->cost * (double)runs : 0;
    } else {
        /* A few points are done as plain rows: SciPy's tests want the same bits along any axis. */
        const bool is_few = problem.length * sequences <= FEW_POINTS;
        struct view view = step->destination;
        view.count = results_of(step);
        view.format = NATIVE_REAL;
        view.stride = is_few ? view.parts * problem.kernels->real_bytes : step->nominal_stride;
        const struct loop rows = {sequences, 0, 0, view.count * view.stride};
        choose_recipe(step, problem, &view, is_few ? &rows : loops, is_few ? 1 : count, sequences,
                      arena);
    }
    if (!step->recipe || isinf(step->cost)) {
        return step->recipe ? SANGI_BAD_ALGORITHM : SANGI_OUT_OF_MEMORY;
    }
    step_lay_out(step, loops, count);
    return SANGI_OK;
}
