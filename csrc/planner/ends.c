/* A complex transform begins and ends with a pass. A transform of reals has a pass at its samples,
 * and at its spectrum the kernel that untangles the bins, or that makes them cosine terms. The bits
 * are the same whichever kernel moves the columns. */
#include "planner/ends.h"

#include "planner/thresholds.h"

enum { UNTANGLED_ROWS = 2, COSINE_ROWS = 4 };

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
    const bool are_too_many =
        sweep->footprint > distant_bytes(machine) && 2 * radix > MAX_DISTANT_ROWS;
    return (in_one_set > machine->level1.ways || are_too_many) && !sweep->is_untiled ? 0
                                                                                     : 2 * radix;
}

static struct end_rows ends_of_reals(const struct sweep *sweep, const struct recipe *recipe) {
    recipe = recipe->algorithm == MIRRORING ? recipe->children[0] : recipe;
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
    if (!is_plain_columns(&sweep->source, kernels) || sweep->source.count < sweep->padded_count) {
        rows.source = 0;
    }
    if (!is_plain_columns(&sweep->destination, kernels)) {
        rows.destination = 0;
    }
    return rows;
}
