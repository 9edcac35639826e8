/* A complex transform begins and ends with a pass. A real one has a pass at its samples, and at its
 * spectrum the kernel that untangles the bins or, at an odd length, puts them in order. */
#include "sweeps/ends.h"

#include "planner/thresholds.h"

static bool is_plain(const struct sweep *sweep, const struct recipe *recipe, bool is_source) {
    return is_plain_columns(is_source ? &sweep->source : &sweep->destination, recipe->kernels) &&
           (!is_source || sweep->source.count >= sweep->padded_count);
}

/* A first pass needs twiddles, so it cannot be the only one. */
static int64_t radix_at(const struct recipe *recipe, bool is_source) {
    const int64_t radix = is_source ? recipe->radices.radix[0] : last_radix(&recipe->radices);
    return recipe->algorithm == COOLEY_TUKEY && recipe->radices.count &&
                   radix <= MAX_GENERATED_RADIX &&
                   (is_source ? radix < recipe->problem.length : !recipe->children[0])
               ? radix
               : 0;
}

/* A butterfly of reals takes twice as many rows as a complex one. If they evict each other from L1,
 * or are too many to fetch from memory at once, a copy is the quicker. */
static int64_t real_rows(const struct sweep *sweep, const struct recipe *half, bool is_source) {
    const struct machine *machine = half->problem.machine;
    const int64_t radix = radix_at(half, is_source), way = way_bytes(machine->level1);
    const int64_t stride = (is_source ? sweep->source : sweep->destination).stride;
    if (!radix || !half->kernels->ends[radix].fused_load_reals) {
        return 0;
    }
    const int64_t apart = half->problem.length / radix * 2 * stride;
    const bool is_slow =
        (apart % way ? 1 : radix) * (stride % way ? 1 : 2) > machine->level1.ways ||
        (sweep->footprint > distant_bytes(machine) && 2 * radix > MAX_DISTANT_ROWS);
    return is_slow && !sweep->is_untiled ? 0 : 2 * radix;
}

int64_t fused_rows(const struct sweep *sweep, const struct recipe *recipe, bool is_source) {
    if (!is_plain(sweep, recipe, is_source) || sweep->stack || sweep->is_twiddled ||
        !(sweep->is_untiled || uses(recipe->problem.machine, _FUSED_PASSES))) {
        return 0;
    }
    if (has_complex_columns(sweep, recipe->kernels)) {
        return radix_at(recipe, is_source);
    }
    const struct recipe *real = recipe->algorithm == MIRRORING ? recipe->children[0] : recipe;
    const struct recipe *child = real->children[0];
    const bool is_forward = sweep->source.parts == 1;
    if (real->algorithm == HALF_LENGTH) {
        return is_source == is_forward ? real_rows(sweep, child, is_source) : 2;
    }
    /* At an odd length, both sides are fused or neither is. */
    return real->algorithm == HARTLEY && is_forward && child->algorithm == REAL_BUTTERFLIES &&
                   child->first_radix < smaller(child->problem.length, MAX_DISTANT_ROWS) &&
                   is_plain(sweep, recipe, !is_source)
               ? (is_source ? child->first_radix : 1)
               : 0;
}
