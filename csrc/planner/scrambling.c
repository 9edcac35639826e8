/* A later step reads and writes the same array. Untiled, it needs its rows in digit-reversed order,
 * or scrambled. Moving them there would cost a trip to memory, so the first step does it as it
 * writes its results.
 *
 * Take an image of 6 rows. The first step transforms each row, and the second each column, with the
 * radices 2 and 3. That one wants row 3 a + b, for a < 2 and b < 3, to lie at a + 2 b:
 *
 *     place   0  1  2  3  4  5
 *     row     0  3  1  4  2  5
 *
 * So the first step's one loop over 6 rows becomes two, one for each digit. The loop over a moves 3
 * rows in the source and 1 in the destination, and the loop over b moves 1 and 2. */
#include "planner/scrambling.h"

#include <string.h>

enum { LEAST_VALUES = 8 };  /* in a row, for a call of a kernel to be worth while */
#define UNTILED_SAVING 0.25 /* of the step's cost */

static bool needs_no_tile(const struct step *step) {
    const struct kernels *kernels = step->recipe->kernels;
    return may_run_untiled(step->recipe) && !step->stack &&
           is_plain_columns(&step->source, kernels) &&
           is_plain_columns(&step->destination, kernels) &&
           step->source.count == step->padded_count && step->lanes >= LEAST_VALUES * kernels->lanes;
}

/* Replaces the loop over the step's axis by those of its digits. Returns the new count of loops. */
static int scramble(struct loop *loops, int count, const struct step *step) {
    const struct radices *radices = &step->recipe->radices;
    struct loop *found = loops;
    while (found->count != step->source.count || found->destination_stride != step->source.stride) {
        found++;
    }
    const struct loop axis = *found;
    *found = loops[--count];
    for (int64_t i = 0, rows = 1; i < radices->count; rows *= radices->radix[i++]) {
        const int64_t radix = radices->radix[i], span = axis.count / rows / radix;
        loops[count++] = (struct loop){radix, span * axis.source_stride,
                                       rows * axis.destination_stride, rows * axis.nominal_stride};
    }
    return count;
}

/* Finer loops can leave the first step with worse lanes, which the later one must pay for. */
static bool try_scrambling(struct draft *draft, struct step *step) {
    struct plan *plan = draft->plan;
    const struct step *first = step_to_run(plan, 0, false);
    const int64_t room = draft->first_loop_count + step->recipe->radices.count;
    struct loop *loops = arena_allocate(draft->arena, 2 * room * (int64_t)sizeof *loops);
    struct step *trial = arena_allocate(draft->arena, sizeof *trial);
    if (!loops || !trial) {
        return false;
    }
    memcpy(loops, draft->first_loops, (size_t)draft->first_loop_count * sizeof *loops);
    const int count = scramble(loops, draft->first_loop_count, step);
    *trial = *first;
    step_lay_out(trial, memcpy(loops + room, loops, (size_t)count * sizeof *loops), count);
    const double sequences = (double)(first->repeats * first->lanes * larger(1, first->stack));
    if ((trial->lane_cost - first->lane_cost) * sequences < UNTILED_SAVING * step->cost) {
        step->is_untiled = true;
        trial->is_untiled = needs_no_tile(trial);
        plan->scrambling = trial;
        draft->first_loops = loops;
        draft->first_loop_count = count;
    }
    return true;
}

bool choose_untiled(struct draft *draft) {
    struct plan *plan = draft->plan;
    if (plan->step_count == 0 || plan->steps->from != INPUT) {
        return true;
    }
    plan->steps->is_untiled = needs_no_tile(plan->steps);
    for (struct step *step = plan->steps + 1; step < plan->steps + plan->step_count; step++) {
        if (needs_no_tile(step) && magnitude(step->source.stride) >= LONG_ROW_BYTES &&
            !try_scrambling(draft, step)) {
            return false;
        }
    }
    return true;
}
