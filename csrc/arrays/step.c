/* How one axis is to be done: many sequences across the lanes, or one at a time along them. */
#include "arrays/step.h"

#include "arrays/lanes.h"
#include "transforms/algorithms.h"

enum { MAX_SCALAR_POINTS = 48 }; /* in a whole array; so few do not repay waking the wide units */

/* Codelets of up to this many points overlap each other in the processor, so in a batch they take
 * only this share of their price. */
enum { MAX_OVERLAPPING_POINTS = 64 };
#define OVERLAPPING_SHARE 0.9

#define COLUMNS_SHARE 0.45 /* of what a tile that overflows the cache costs a row */

/* These three are promises about bits, and do not follow the machine. */
enum { FEW_POINTS = 256, MAX_UNIFORM_POINTS = 1 << 15, MAX_UNIFORM_ACROSS = 32 };

static bool is_row(const struct view *view, const struct kernels *kernels) {
    return view->stride == view->parts * kernels->real_bytes;
}

/* Of widening a row of floats and rounding its results, which a tile's moves do on their way. */
static double conversion_cost(const struct kernels *kernels, const struct view *results) {
    const double vectors = (double)(results->count * results->parts) / (double)kernels->lanes;
    return 2 * COST_CALL + COST_COLUMN * vectors;
}

/* For each sequence, of filling and emptying a tile that, with the lines that pass by, takes over
 * half of L2. Complex columns are spared it, since the first and last pass move them. */
static double overflow_cost(const struct problem *problem, const struct view *source,
                            const struct view *destination) {
    const struct kernels *kernels = problem->kernels;
    const double bytes = (double)(2 * kernels->real_bytes * source->count * source->parts);
    const double excess = bytes * (double)kernels->lanes / (double)level2_room(problem->machine);
    const bool has_reals = source->parts == 1 || destination->parts == 1;
    const double share = is_row(destination, kernels) ? 1 : COLUMNS_SHARE;
    return has_reals && excess > 1 ? share * COST_SINGLE * log2(excess) * bytes / sizeof(double)
                                   : 0;
}

/* For each distant row. A tile waits while it is loaded and stored, where a row ALONG has the next
 * one fetched as it computes. With a large prime the waiting is too little to decide anything. */
static double waiting_cost(const struct problem *problem, const struct view *source,
                           const struct view *destination, int64_t sequences) {
    const int64_t reals = source->count * source->parts + destination->count * destination->parts;
    const double bytes = (double)(reals * problem->kernels->real_bytes);
    if (!is_row(destination, problem->kernels) ||
        bytes * (double)sequences <= (double)far_bytes(problem->machine)) {
        return 0;
    }
    const struct factors factors = factorise(problem->length);
    return factors.count && factors.prime[factors.count - 1] > MAX_GENERATED_RADIX
               ? 0
               : COST_WAIT * bytes / CACHE_LINE;
}

/* A few points leave most lanes empty, and waking the wide units slows the caller's own code. Rows
 * of half a vector waste half of each transposition. */
static const struct kernels *choose_width(const struct sweep *sweep, const struct view *view,
                                          const struct kernels *kernels, int64_t points) {
    const bool rows = is_row(view, kernels);
    const int64_t reals = sweep->padded_count * sweep->source.parts;
    while (kernels->lanes > 1 &&
           (points <= MAX_SCALAR_POINTS ||
            (rows && kernels->narrower->fuses && reals <= kernels->narrower->lanes))) {
        kernels = kernels->narrower;
    }
    return kernels;
}

/* Whether the rows may come from memory. One of them must fit L3. */
static bool has_distant_rows(const struct problem *problem, const struct view *view, int64_t rows) {
    const struct machine *machine = problem->machine;
    const int64_t bytes = view->count * view->stride;
    return uses(machine, _DISTANT_ROWS) && is_row(view, problem->kernels) && rows > 1 &&
           bytes <= cached_bytes(machine) && 2 * bytes * rows > far_bytes(machine);
}

/* Whether the lanes would be complex columns of the destination, and enough of them to run untiled.
 */
static bool has_wide_rows(const struct sweep *sweep, const struct kernels *kernels,
                          const struct loop *lanes) {
    return sweep->destination.parts == 2 && sweep->destination.format == NATIVE_REAL &&
           lanes->strides[NOMINAL] == 2 * kernels->real_bytes &&
           lanes->count >= LEAST_UNTILED_VALUES * kernels->lanes;
}

/* The recipe decides the result's last bits, and those must not depend on how the input lies in
 * memory. So it is chosen as if the input lay as `view` and the loops' nominal strides say. */
static void choose_recipe(struct axis *axis, struct problem problem, const struct view *view,
                          const struct loop *loops, int count, int64_t sequences,
                          struct arena *arena) {
    struct sweep *sweep = &axis->sweep;
    const struct kernels *kernels =
        choose_width(sweep, view, problem.kernels, problem.length * sequences);
    problem.is_distant = has_distant_rows(&problem, view, sequences);
    axis->recipe = recipe_create(&problem, arena);
    problem.is_distant = false;
    if (!axis->recipe) {
        return;
    }
    const bool rows_overlap = sequences > 1 && axis->recipe->algorithm == CODELET &&
                              problem.length <= MAX_OVERLAPPING_POINTS;
    const double along =
        axis->recipe->cost * (rows_overlap ? OVERLAPPING_SHARE : 1) +
        2 * buffering_cost(kernels, view) +
        (sweep->destination.format == NARROW_REAL ? conversion_cost(problem.kernels, view) : 0);
    sweep->cost = along * (double)sequences;
    if (sequences <= 1 && !isinf(along)) { /* planning a tile for it would be time lost */
        return;
    }
    const int parts = sweep->source.parts;
    struct loop nominal[SANGI_MAX_RANK], alike[SANGI_MAX_RANK];
    for (int i = 0; i < count; i++) {
        const int64_t stride = loops[i].strides[NOMINAL];
        nominal[i] = (struct loop){loops[i].count, {stride / view->parts * parts, stride, stride}};
    }
    count = simplify_loops(nominal, count, alike);
    const bool is_wide = has_wide_rows(sweep, kernels, alike);
    const bool may_tile = problem.length * kernels->value_bytes <= MAX_TILE_BYTES || isinf(along);
    if (!may_tile && !is_wide) {
        return;
    }
    problem.kernels = kernels;
    problem.layout = ACROSS;
    const struct recipe *recipe = recipe_create(&problem, arena);
    if (!recipe) {
        axis->recipe = NULL;
        return;
    }
    const struct view source =
        view_of(NULL, sweep->padded_count, view->stride / view->parts * parts, 0, parts);
    const bool is_untiled = is_wide && may_run_untiled(recipe);
    const double across = choose_lanes(&problem, &source, view, recipe->cost, alike, count).cost +
                          (is_untiled ? 0 : overflow_cost(&problem, &source, view)) +
                          waiting_cost(&problem, &source, view, sequences);
    if (across < along && (may_tile || is_untiled)) {
        const bool has_own_radices = parts == 1 ? is_untiled
                                                : view->parts == 2 && may_run_untiled(recipe) &&
                                                      magnitude(view->stride) >= LONG_ROW_BYTES;
        sweep->cost = across * (double)sequences;
        axis->recipe = has_own_radices && uses(problem.machine, _IN_PLACE_RADICES)
                           ? recipe_untiled(recipe, view->stride, arena)
                           : recipe;
    }
}

bool lay_out(struct axis *axis, struct arena *arena) {
    const struct problem *problem = &axis->recipe->problem;
    struct sweep *sweep = &axis->sweep;
    struct view *source = &sweep->source, *destination = &sweep->destination;
    struct loop loops[SANGI_MAX_RANK];
    const int count = simplify_loops(axis->loops, axis->loop_count, loops);
    const struct lane_choice choice =
        problem->layout == ALONG
            ? choose_rows(source, destination, loops, count)
            : choose_lanes(problem, source, destination, axis->recipe->cost, loops, count);
    struct loop *others = arena_allocate(arena, (count - 1) * (int64_t)sizeof *others);
    sweep->sequences = lay_lanes(source, destination, loops, choice);
    sweep->stack = choice.stacked ? loops[choice.inner].count : 0;
    sweep->loops = others;
    sweep->repeats = 1;
    for (int i = 0; others && i < count; i++) {
        if (i != choice.inner && i != choice.outer) {
            *others++ = loops[i];
            sweep->repeats *= loops[i].count;
        }
    }
    sweep->footprint = count_iterations(axis->loops, axis->loop_count) *
                       problem->kernels->real_bytes *
                       (source->count * source->parts + destination->count * destination->parts);
    axis->lanes_cost = choice.cost;
    return others != NULL;
}

sangi_status choose_axis(struct axis *axis, struct problem problem, const struct storage *storage,
                         struct arena *arena) {
    struct sweep *sweep = &axis->sweep;
    const int64_t sequences = count_iterations(axis->loops, axis->loop_count);
    const int64_t uniform_points = (int64_t)storage->uniform_sequences * MAX_UNIFORM_POINTS;
    if (!problem.demand && sweep->padded_count * sequences <= uniform_points) {
        problem.layout = problem.length <= MAX_UNIFORM_ACROSS ? ACROSS : ALONG;
        axis->recipe = recipe_create(&problem, arena);
        const int64_t runs =
            problem.layout == ALONG ? sequences : divide_up(sequences, problem.kernels->lanes);
        sweep->cost = axis->recipe ? axis->recipe->cost * (double)runs : 0;
    } else {
        /* A few points are done as plain rows: SciPy's tests want the same bits along any axis. */
        const bool is_few = problem.length * sequences <= FEW_POINTS;
        const int parts = sweep->destination.parts;
        const int64_t stride = is_few ? parts * problem.kernels->real_bytes : axis->nominal_stride;
        const struct view view = view_of(NULL, results_of(sweep, &problem), stride, 0, parts);
        const struct loop rows = {sequences, {0, 0, view.count * stride}};
        choose_recipe(axis, problem, &view, is_few ? &rows : axis->loops,
                      is_few ? 1 : axis->loop_count, sequences, arena);
    }
    if (axis->recipe && isinf(sweep->cost)) {
        return SANGI_BAD_ALGORITHM;
    }
    return axis->recipe && lay_out(axis, arena) ? SANGI_OK : SANGI_OUT_OF_MEMORY;
}
