/* An axis is done either with many sequences across the lanes, or one row at a time along them. */
#include "arrays/step.h"

#include "arrays/lanes.h"
#include "sweeps/in_place_columns.h"
#include "sweeps/strategies.h"
#include "transforms/algorithms.h"

enum { MAX_SCALAR_POINTS = 48 }; /* in a whole array; so few do not repay waking the wide units */

/* Codelets of up to this many points overlap each other in the processor, so in a batch they take
 * only this share of their price. */
enum { MAX_OVERLAPPING_POINTS = 64 };
#define OVERLAPPING_SHARE 0.9

#define COLUMNS_SHARE 0.45 /* of what a tile that overflows the cache costs a row */

/* These decide which recipe runs, and so the rounding that the docs promise. They must not follow
 * the machine. */
enum { FEW_POINTS = 256, MAX_UNIFORM_POINTS = 1 << 15, MAX_UNIFORM_ACROSS = 32 };

static bool is_row(const struct view *view, const struct kernels *kernels) {
    return view->stride == view->parts * kernels->real_bytes;
}

/* For each sequence, of filling and emptying a tile that, with the lines that pass by, takes over
 * half of L2. Complex columns are spared it, since the first and last pass move them. */
static double overflow_cost(const struct sweep *sweep) {
    const struct view *source = &sweep->source, *destination = &sweep->destination;
    const struct kernels *kernels = sweep->recipe->kernels;
    const double bytes = (double)(2 * kernels->real_bytes * source->count * source->parts);
    const double excess = bytes * (double)kernels->lanes / (double)level2_room(machine_of(sweep));
    const bool has_reals = source->parts == 1 || destination->parts == 1;
    const double share = is_row(destination, kernels) ? 1 : COLUMNS_SHARE;
    return has_reals && excess > 1 ? share * COST_SINGLE * log2(excess) * bytes / sizeof(double)
                                   : 0;
}

/* For each row that comes from memory. A tile waits while it is loaded and stored, where a row
 * ALONG has the next one fetched as it computes. With a large prime the waiting is too little to
 * decide anything. */
static double waiting_cost(const struct sweep *sweep, int64_t sequences) {
    const struct problem *problem = &sweep->recipe->problem;
    const double bytes = (double)(moved_reals(sweep) * problem->kernels->real_bytes);
    if (!is_row(&sweep->destination, problem->kernels) ||
        bytes * (double)sequences <= (double)safe_level3_bytes(problem->machine)) {
        return 0;
    }
    const struct factors factors = factorise(problem->length);
    return largest_prime(&factors) > MAX_GENERATED_RADIX ? 0 : COST_WAIT * bytes / CACHE_LINE;
}

/* A few points leave most lanes empty, and waking the wide units slows the caller's own code. Rows
 * of half a vector waste half of each transposition. */
static const struct kernels *choose_width(const struct sweep *sweep, const struct kernels *kernels,
                                          int64_t points) {
    const bool rows = is_row(&sweep->destination, kernels);
    const int64_t reals = sweep->padded_count * sweep->source.parts;
    while (kernels->lanes > 1 &&
           (points <= MAX_SCALAR_POINTS ||
            (rows && kernels->narrower->has_fma && reals <= kernels->narrower->lanes))) {
        kernels = kernels->narrower;
    }
    return kernels;
}

/* Whether the rows may come from memory. One of them must fit L3. */
static bool has_rows_out_of_cache(const struct problem *problem, const struct view *view,
                                  int64_t rows) {
    const struct machine *machine = problem->machine;
    const int64_t bytes = view->count * view->stride;
    return uses(machine, _OUT_OF_CACHE_ROWS) && is_row(view, problem->kernels) && rows > 1 &&
           bytes <= usable_level3_bytes(machine) && 2 * bytes * rows > safe_level3_bytes(machine);
}

/* The recipe decides the result's last bits, and those must not depend on how the input lies in
 * memory. So the two layouts are priced on a sweep whose source lies as its destination does, and
 * that by its nominal strides. */
static void compare_layouts(struct step *step, struct problem problem, int64_t sequences,
                            struct arena *arena) {
    struct sweep *sweep = &step->sweep;
    const int parts = sweep->source.parts, result_parts = sweep->destination.parts;
    /* A few points are done as plain rows: SciPy's tests want the same bits along any axis. */
    const bool is_few = problem.length * sequences <= FEW_POINTS;
    const int64_t stride =
        is_few ? result_parts * problem.kernels->real_bytes : step->nominal_stride;
    struct sweep model = {
        .source = view_of(NULL, sweep->padded_count, stride / result_parts * parts, 0, parts),
        view_of(NULL, results_of(&problem, sweep->destination.count), stride, 0, result_parts),
        sweep->padded_count,
        1};
    const struct view *results = &model.destination;
    problem.is_out_of_cache = has_rows_out_of_cache(&problem, results, sequences);
    model.recipe = sweep->recipe = recipe_create(&problem, arena);
    if (!model.recipe) {
        return;
    }
    const bool rows_overlap = sequences > 1 && model.recipe->algorithm == CODELET &&
                              problem.length <= MAX_OVERLAPPING_POINTS;
    model.destination.format = sweep->destination.format;
    const double along = model.recipe->cost * (rows_overlap ? OVERLAPPING_SHARE : 1) +
                         choose_strategy(&model)->cost(&model);
    sweep->cost = along * (double)sequences;
    if (sequences <= 1 && !isinf(along)) { /* planning a tile for it would be time lost */
        return;
    }
    problem.kernels = choose_width(&model, problem.kernels, problem.length * sequences);
    problem.layout = ACROSS;
    problem.is_out_of_cache = false;
    model.recipe = recipe_create(&problem, arena);
    if (!model.recipe) {
        sweep->recipe = NULL;
        return;
    }
    struct loop loops[SANGI_MAX_RANK];
    const int rank = is_few ? 1 : step->batch_rank;
    for (int i = 0; i < rank; i++) {
        const int64_t pitch = is_few ? results->count * stride : step->batch[i].strides[NOMINAL];
        loops[i] = (struct loop){is_few ? sequences : step->batch[i].count,
                                 {pitch / result_parts * parts, pitch}};
    }
    model.destination.format = NATIVE_REAL;
    double across = choose_lanes(&model, loops, simplify_loops(loops, rank, loops)).cost;
    const bool needs_tiles = !can_run_in_place(&model) || sweep->destination.format != NATIVE_REAL;
    across += needs_tiles * overflow_cost(&model) + waiting_cost(&model, sequences);
    const bool fits = problem.length * problem.kernels->split_bytes <= MAX_TILE_BYTES;
    if (across < along && (fits || !needs_tiles || isinf(along))) {
        sweep->cost = across * (double)sequences;
        problem.is_out_of_cache = !needs_tiles && (parts == 1 || pays_without_tiles(&model)) &&
                                  uses(problem.machine, _IN_PLACE_RADICES);
        sweep->recipe = problem.is_out_of_cache ? recipe_create(&problem, arena) : model.recipe;
    }
}

bool assign_loops(struct step *step, struct arena *arena) {
    struct sweep *sweep = &step->sweep;
    struct loop *loops = arena_allocate(arena, (step->batch_rank + 1) * (int64_t)sizeof *loops);
    if (!loops) {
        return false;
    }
    const int rank = simplify_loops(step->batch, step->batch_rank, loops);
    sweep->footprint =
        count_iterations(loops, rank) * moved_reals(sweep) * sweep->recipe->kernels->real_bytes;
    const struct lane_choice choice = choose_lanes(sweep, loops, rank);
    loops[choice.inner].count = loops[choice.outer].count = 1;
    sweep->loops = loops;
    sweep->repeats = count_iterations(loops, sort_loops(loops, rank, loops));
    step->lanes_cost = choice.cost;
    return true;
}

sangi_status choose_recipe(struct step *step, struct problem problem, const struct storage *storage,
                           struct arena *arena) {
    struct sweep *sweep = &step->sweep;
    const int64_t sequences = count_iterations(step->batch, step->batch_rank);
    const int64_t uniform_points = (int64_t)storage->uniform_sequences * MAX_UNIFORM_POINTS;
    if (!problem.demand && sweep->padded_count * sequences <= uniform_points) {
        problem.layout = problem.length <= MAX_UNIFORM_ACROSS ? ACROSS : ALONG;
        sweep->recipe = recipe_create(&problem, arena);
        const int64_t runs =
            problem.layout == ALONG ? sequences : divide_up(sequences, problem.kernels->lanes);
        sweep->cost = sweep->recipe ? sweep->recipe->cost * (double)runs : 0;
    } else {
        compare_layouts(step, problem, sequences, arena);
    }
    if (sweep->recipe && isinf(sweep->cost)) {
        return SANGI_BAD_ALGORITHM;
    }
    return sweep->recipe && assign_loops(step, arena) ? SANGI_OK : SANGI_OUT_OF_MEMORY;
}

static const struct step *step_of(const struct node *node) {
    return &((const struct step_node *)node)->step;
}

static int64_t scratch(const struct node *node, int workers) {
    const struct sweep *sweep = &step_of(node)->sweep;
    return sweep_scratch(sweep, sweep_team(sweep, workers));
}

static void run(const struct node *node, const struct execution *execution) {
    const struct step *step = step_of(node);
    struct visit origin = {&step->sweep,
                           execution->transforms[step->index],
                           execution->arrays[step->from],
                           execution->arrays[step->to],
                           step->job,
                           execution->band,
                           NULL,
                           0,
                           true};
    origin.job.worker_scratch = execution->scratch;
    origin.job.rows.lookahead = execution->lookahead;
    run_sweep(&origin, sweep_team(&step->sweep, execution->workers));
}

static void print(const struct node *node, struct text *text) {
    const struct sweep *sweep = &step_of(node)->sweep;
    print_recipe(sweep->recipe, text);
    print_sweep(sweep, text);
}

bool prepend_step(const struct node **list, const struct step *step, struct arena *arena) {
    static const struct node_methods methods = {scratch, run, print};
    struct step_node *own = prepend_node(list, &methods, sizeof *own, arena);
    if (own) {
        own->step = *step;
        own->step.sweep.strategy = choose_strategy(&step->sweep);
        plan_sweep(&own->step.sweep);
    }
    return own != NULL;
}
