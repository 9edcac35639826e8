/* A later step reads and writes the same array. To run in place, it needs its rows in
 * digit-reversed order. Moving them there would cost a trip to memory, so the first step does it as
 * it writes its results.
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
#include "sweeps/in_place_columns.h"

#define IN_PLACE_SAVING 0.25 /* of the step's cost */

static struct loop *loop_over(const struct step *first, const struct step *later) {
    const struct view *rows = &later->sweep.source;
    struct loop *found = first->batch;
    while (found->count != rows->count || found->strides[DESTINATION] != rows->stride) {
        found++;
    }
    return found;
}

/* Replaces the first step's loop over the later step's axis by those of its digits. */
static void split_into_digits(struct step *first, const struct step *later) {
    const struct radices *radices = &later->sweep.recipe->radices;
    struct loop *found = loop_over(first, later);
    const struct loop whole = *found;
    *found = first->batch[--first->batch_rank];
    for (int64_t i = 0, places = 1; i < radices->count; places *= radices->radix[i++]) {
        const int64_t radix = radices->radix[i], span = whole.count / places / radix;
        first->batch[first->batch_rank++] =
            (struct loop){radix,
                          {span * whole.strides[SOURCE], places * whole.strides[DESTINATION],
                           places * whole.strides[NOMINAL]}};
    }
}

/* Finer loops can leave the first step with worse lanes, which the later one must pay for. If they
 * cut up the runs in which a source beyond L2 lies, that never pays. */
static bool try_digit_reversal(struct step *first, struct step *later, struct arena *arena) {
    const struct sweep *sweep = &first->sweep;
    if (magnitude(loop_over(first, later)->strides[SOURCE]) < CACHE_LINE &&
        sweep->footprint > beyond_level2_bytes(first->sweep.recipe->problem.machine)) {
        return true;
    }
    const double sequences =
        (double)(sweep->repeats * sweep->sequences * larger(1, sweep->channels.count));
    const int64_t room = first->batch_rank + later->sweep.recipe->radices.count;
    struct step trial = *first;
    trial.batch = arena_allocate(arena, room * (int64_t)sizeof *trial.batch);
    if (!trial.batch) {
        return false;
    }
    memcpy(trial.batch, first->batch, (size_t)first->batch_rank * sizeof *trial.batch);
    split_into_digits(&trial, later);
    if (!assign_loops(&trial, arena)) {
        return false;
    }
    if ((trial.lanes_cost - first->lanes_cost) * sequences < IN_PLACE_SAVING * later->sweep.cost) {
        later->sweep.strategy = &in_place_columns;
        *first = trial;
    }
    return true;
}

bool reverse_digits(struct step *steps, int count, struct arena *arena) {
    for (struct step *later = steps + 1; later < steps + count; later++) {
        const struct sweep *sweep = &later->sweep;
        if (pays_without_tiles(sweep) && sweep->source.count == sweep->padded_count &&
            !try_digit_reversal(steps, later, arena)) {
            return false;
        }
    }
    return true;
}
