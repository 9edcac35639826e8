/* A later step reads and writes the same array. Untiled, it needs its rows in digit-reversed order.
 * Moving them there would cost a trip to memory, so the first step does it as it
 * writes its results.
 *
 * Take an image of 6 rows. The first step transforms each row, and the second each column, with the
 * radices 2 and 3. That one wants row 3 a + b, for a < 2 and b < 3, to lie at a + 2 b:
 *
 *     place   0  1  2  3  4  5
 *     row     0  3  1  4  2  5
 *
 * So the first step's one loop over 6 rows becomes two, one for each digit. The loop over a moves 3
 * rows in the source and 1 in the destination, and the loop over b moves 1 and 2.
 *
 * A call in place has no such first step, and the rows of a padded axis make no whole loops. Those
 * steps use tiles. */
#include "arrays/digit_reversal.h"

#include <string.h>

#include "planner/thresholds.h"
#include "sweeps/ends.h"

#define UNTILED_SAVING 0.25 /* of the step's cost */

static bool needs_no_tile(const struct axis *axis) {
    const struct kernels *kernels = axis->recipe->kernels;
    const struct sweep *sweep = &axis->sweep;
    return may_run_untiled(axis->recipe) && has_complex_columns(sweep, kernels) &&
           sweep->sequences >= LEAST_UNTILED_VALUES * kernels->lanes;
}

/* Real columns run in the rows of their spectrum. Where the first pass cannot load them, copying
 * them there repays only if a tile would outgrow L2. */
static bool reals_need_no_tile(const struct axis *axis) {
    const struct recipe *recipe = axis->recipe;
    const struct kernels *kernels = recipe->kernels;
    struct sweep sweep = axis->sweep;
    sweep.is_untiled = true;
    return may_run_untiled(recipe) && !sweep.stack && sweep.source.parts == 1 &&
           lies_in_columns(&sweep.source) && sweep.destination.parts == 2 &&
           is_plain_columns(&sweep.destination, kernels) &&
           sweep.sequences >= LEAST_UNTILED_VALUES * kernels->lanes &&
           (fused_rows(&sweep, recipe, true) ||
            buffer_bytes(recipe, sweep.padded_count) > recipe->problem.machine->level2.bytes);
}

static bool has_long_rows(const struct axis *axis) {
    return needs_no_tile(axis) && magnitude(axis->sweep.source.stride) >= LONG_ROW_BYTES;
}

static bool is_padded(const struct axis *axis) {
    return axis->sweep.source.count < axis->sweep.padded_count;
}

/* Whether running untiled gains more than it costs to copy the rows first. */
static bool repays_a_copy(const struct axis *axis) {
    const int64_t bytes = axis->sweep.padded_count * magnitude(axis->sweep.destination.stride);
    return has_long_rows(axis) && bytes <= cached_bytes(axis->recipe->problem.machine);
}

/* A comb of few rows stays in L2. */
static void make_untiled(struct axis *axis) {
    const struct radices *radices = &complex_core(axis->recipe)->radices;
    int passes = radices->count - 1;
    for (int64_t rows = last_radix(radices);
         passes > 1 && rows * radices->radix[passes - 1] <= UNTILED_ROWS;) {
        rows *= radices->radix[--passes];
    }
    axis->sweep.is_untiled = true;
    axis->sweep.trips.band_passes = passes;
}

static struct loop *loop_over(const struct axis *first, const struct axis *later) {
    const struct view *rows = &later->sweep.source;
    struct loop *found = first->loops;
    while (found->count != rows->count || found->strides[DESTINATION] != rows->stride) {
        found++;
    }
    return found;
}

/* Replaces the first axis's loop over the later axis by those of its digits. */
static void reverse_digits(struct axis *first, const struct axis *later) {
    const struct radices *radices = &later->recipe->radices;
    struct loop *found = loop_over(first, later);
    const struct loop whole = *found;
    *found = first->loops[--first->loop_count];
    for (int64_t i = 0, places = 1; i < radices->count; places *= radices->radix[i++]) {
        const int64_t radix = radices->radix[i], span = whole.count / places / radix;
        first->loops[first->loop_count++] =
            (struct loop){radix,
                          {span * whole.strides[SOURCE], places * whole.strides[DESTINATION],
                           places * whole.strides[NOMINAL]}};
    }
}

/* Finer loops can leave the first step with worse lanes, which the later one must pay for. If they
 * cut up the runs in which a distant source lies, that never pays. */
static bool try_digit_reversal(struct axis *first, struct axis *later, struct arena *arena) {
    const struct sweep *sweep = &first->sweep;
    if (magnitude(loop_over(first, later)->strides[SOURCE]) < CACHE_LINE &&
        sweep->footprint > distant_bytes(first->recipe->problem.machine)) {
        return true;
    }
    const double sequences = (double)(sweep->repeats * sweep->sequences * larger(1, sweep->stack));
    const int64_t room = first->loop_count + later->recipe->radices.count;
    struct axis trial = *first;
    trial.loops = arena_allocate(arena, room * (int64_t)sizeof *trial.loops);
    if (!trial.loops) {
        return false;
    }
    memcpy(trial.loops, first->loops, (size_t)first->loop_count * sizeof *trial.loops);
    reverse_digits(&trial, later);
    if (!lay_out(&trial, arena)) {
        return false;
    }
    if ((trial.lanes_cost - first->lanes_cost) * sequences < UNTILED_SAVING * later->sweep.cost) {
        make_untiled(later);
        *first = trial;
    }
    return true;
}

bool choose_untiled(struct axis *axes, int count, struct arena *arena) {
    for (struct axis *later = axes + 1; later < axes + count; later++) {
        if (has_long_rows(later) && !is_padded(later) && !try_digit_reversal(axes, later, arena)) {
            return false;
        }
    }
    if (reals_need_no_tile(axes) || (is_padded(axes) ? repays_a_copy(axes) : needs_no_tile(axes))) {
        make_untiled(axes);
    }
    return true;
}
