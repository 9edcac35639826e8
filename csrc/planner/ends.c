/* A complex transform begins and ends with a pass. A transform of reals has a pass at its samples,
 * and at its spectrum the kernel that untangles the bins, gathers them, or makes them cosine terms.
 * The bits are the same whichever kernel moves the columns. */
#include "planner/ends.h"

#include "planner/thresholds.h"

enum { UNTANGLED_ROWS = 2, COSINE_ROWS = 4 };

static bool may_enter(const struct sweep *sweep, const struct recipe *recipe) {
    return is_plain_columns(&sweep->source, recipe->kernels) &&
           sweep->source.count >= sweep->padded_count;
}

static bool may_leave(const struct sweep *sweep, const struct recipe *recipe) {
    return is_plain_columns(&sweep->destination, recipe->kernels);
}

/* A first pass needs twiddles, so it cannot be the only one. */
static int64_t entering_radix(const struct recipe *recipe) {
    const int64_t radix = recipe->radices.radix[0];
    return recipe->algorithm == COOLEY_TUKEY && recipe->radices.count &&
                   radix <= MAX_GENERATED_RADIX && radix < recipe->problem.length
               ? radix
               : 0;
}

static int64_t leaving_radix(const struct recipe *recipe) {
    const int64_t radix = last_radix(&recipe->radices);
    return recipe->algorithm == COOLEY_TUKEY && recipe->radices.count &&
                   radix <= MAX_GENERATED_RADIX && !recipe->children[0]
               ? radix
               : 0;
}

static bool are_too_many(const struct sweep *sweep, const struct recipe *recipe, int64_t rows) {
    return sweep->footprint > distant_bytes(recipe->problem.machine) && rows > MAX_DISTANT_ROWS;
}

/* A butterfly of reals takes twice as many rows as a complex one, and half as much of each. If they
 * push each other out of the first cache, or are too many to fetch, a copy into a tile is the
 * quicker. */
static int64_t rows_of_butterfly(const struct sweep *sweep, const struct recipe *recipe,
                                 int64_t radix, int64_t stride) {
    if (!radix || !recipe->kernels->ends[radix].enter_reals) {
        return 0;
    }
    const struct machine *machine = recipe->problem.machine;
    const int64_t way = way_bytes(machine->level1);
    const int64_t apart = recipe->problem.length / radix * 2 * stride;
    const int64_t in_one_set = (apart % way ? 1 : radix) * (stride % way ? 1 : 2);
    return (in_one_set > machine->level1.ways || are_too_many(sweep, recipe, 2 * radix)) &&
                   !sweep->is_untiled
               ? 0
               : 2 * radix;
}

/* The pass of an odd length reads `radix` rows, and a gather writes one. They go only together.
 * A direct butterfly that is the whole transform is quicker on a tile. */
static struct end_rows ends_of_odd_reals(const struct sweep *sweep, const struct recipe *recipe) {
    const int64_t radix = recipe->first_radix;
    const bool gathers = radix < recipe->problem.length;
    const bool pays = gathers ? may_enter(sweep, recipe) && may_leave(sweep, recipe) &&
                                    !are_too_many(sweep, recipe, radix)
                              : radix <= MAX_GENERATED_RADIX;
    return recipe->algorithm == REAL_BUTTERFLIES && pays ? (struct end_rows){radix, gathers}
                                                         : (struct end_rows){0, 0};
}

static struct end_rows ends_of_reals(const struct sweep *sweep, const struct recipe *recipe) {
    recipe = recipe->algorithm == MIRRORING ? recipe->children[0] : recipe;
    if (recipe->algorithm == HARTLEY && sweep->source.parts == 1) {
        return ends_of_odd_reals(sweep, recipe->children[0]);
    }
    if (recipe->algorithm != HALF_LENGTH && recipe->algorithm != HALF_COSINE) {
        return (struct end_rows){0, 0};
    }
    const struct recipe *child = recipe->children[0];
    const int64_t own = recipe->algorithm == HALF_LENGTH ? UNTANGLED_ROWS : COSINE_ROWS;
    const sangi_kind kind = sweep->kind;
    if (kind == SANGI_RFFT || kind == SANGI_IHFFT || kind == SANGI_DCT2 || kind == SANGI_DST2) {
        return (struct end_rows){
            rows_of_butterfly(sweep, child, entering_radix(child), sweep->source.stride), own};
    }
    return (struct end_rows){
        own, rows_of_butterfly(sweep, child, leaving_radix(child), sweep->destination.stride)};
}

struct end_rows choose_ends(const struct sweep *sweep, const struct recipe *recipe) {
    const struct kernels *kernels = recipe->kernels;
    struct end_rows rows = {0, 0};
    if (has_complex_columns(sweep, kernels)) {
        rows = (struct end_rows){entering_radix(recipe), leaving_radix(recipe)};
    } else if (!sweep->stack && !sweep->has_work && sweep->sequences >= kernels->lanes) {
        rows = ends_of_reals(sweep, recipe);
    }
    return (struct end_rows){may_enter(sweep, recipe) ? rows.source : 0,
                             may_leave(sweep, recipe) ? rows.destination : 0};
}
