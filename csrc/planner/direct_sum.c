#include "planner/direct_sum.h"

#include <math.h>

#include "planner/costs.h"
#include "planner/thresholds.h"

enum {
    HALO_SHARE = 8 /* a block with this many times its taps in results restages few samples */
};
#define MAX_BLOCK_BYTES 0x1p56

static void set_hop(struct extent *axis, int64_t most, int64_t unit) {
    axis->hop =
        round_up(divide_up(axis->count, divide_up(axis->count, round_up(most, unit))), unit);
    axis->blocks = divide_up(axis->count, axis->hop);
    axis->skip = (axis->taps - 1) * axis->dilation;
    axis->length = axis->hop + axis->skip;
}

/* For each vector of results. Loads that straddle lines set the pace of a single row of taps. */
static double sums_cost(const struct linear_plan *plan, double *passes) {
    const struct extent *row = row_of(plan);
    const int64_t folded =
        smaller(row->taps, folded_width(plan->kernels->lanes, row->taps, row->dilation));
    const int64_t width = plan->strips_cross_rows ? row->taps : folded;
    const int64_t height = plan->strips_cross_rows ? row[-1].taps : divide_up(row->taps, width);
    const double taps = (double)row->taps * (plan->strips_cross_rows ? (double)height : 1);
    const double loads =
        (double)width * (double)divide_up(height, MAX_TAP_GROUP) * (STRIP - 1) / STRIP +
        taps / STRIP;
    const double operations = COST_OPERATION * taps * (plan->kernels->fuses ? 1 : 2);
    double repeats = plan->parts;
    for (const struct extent *axis = axes_of(plan); axis < row - plan->strips_cross_rows; axis++) {
        repeats *= (double)axis->taps;
    }
    *passes = repeats * ceil(taps / TERMS_AT_ONCE);
    return repeats * fmax(operations, COST_STRADDLE * loads) + COST_LOOP * *passes;
}

/* Strips that take several passes stay in the first cache, and a block in the second. One worker's
 * scratch has, for each part: the taps, the samples of a block, and a strip of rows of results. A
 * row of a block has whole groups of that many results. */
static double choose_hops(struct linear_plan *plan, int64_t group) {
    const struct machine *machine = plan->machine;
    const int64_t real_bytes = plan->kernels->real_bytes, lanes = plan->kernels->lanes;
    const bool crosses = plan->strips_cross_rows;
    struct extent *row = row_of(plan);
    double passes;
    const double sums = sums_cost(plan, &passes);
    const int64_t room = passes == 1 && !plan->stages_samples && !plan->stages_results
                             ? early_bytes(machine)
                             : level1_room(machine);
    const int64_t band = crosses ? 2 * STRIP + MAX_TAP_GROUP : 4 * plan->parts;
    set_hop(row, larger(room / band / real_bytes, 1), (crosses ? lanes : STRIP * lanes) * group);
    plan->pitch = staggered(row->length * real_bytes);
    plan->result_pitch = staggered(row->hop * real_bytes);
    double rows = 1, result_rows = 1, taps = (double)row->taps, blocks = (double)row->blocks;
    for (struct extent *axis = row - 1; axis >= plan->extents; axis--) {
        if (axis >= axes_of(plan)) {
            const double fitting = (double)early_bytes(machine) / (rows * (double)plan->pitch);
            const int64_t most = smaller(axis == row - 1 ? axis->count : HALO_SHARE * axis->taps,
                                         (int64_t)fitting - axis->taps);
            set_hop(axis, larger(most, 1), crosses && axis == row - 1 ? STRIP : 1);
        }
        rows *= (double)axis->length;
        result_rows *= (double)axis->hop;
        taps *= (double)axis->taps;
        blocks *= (double)axis->blocks;
    }
    if (rows * (double)plan->pitch > MAX_BLOCK_BYTES) {
        return INFINITY;
    }
    plan->block_bytes = plan->stages_samples ? (int64_t)rows * plan->pitch : 0;
    plan->taps_bytes = staggered((int64_t)taps * plan->parts * real_bytes);
    plan->scratch_bytes = plan->parts * (plan->taps_bytes + plan->block_bytes +
                                         plan->stages_results * STRIP * plan->result_pitch);

    const double vectors = (double)row->hop / (double)lanes,
                 moving = vectors * COST_COLUMN + COST_ROW;
    const double edges = passes * COST_EDGE / (crosses ? STRIP : 1) / (double)row->blocks;
    return blocks * plan->parts *
           (result_rows * (vectors * sums + edges + plan->stages_results * moving) +
            plan->stages_samples * rows * moving + COST_ROW);
}

/* The choices that change the bits go by the output alone, as those of a transform do. */
double choose_direct_blocks(struct linear_plan *plan) {
    const int64_t real_bytes = plan->kernels->real_bytes;
    struct extent *row = row_of(plan);
    plan->stages_samples = plan->stages_results =
        plan->parts > 1 || row->output_stride != real_bytes;
    const double along = choose_hops(plan, 1);
    plan->strips_cross_rows = plan->rank > 1;
    const double across = choose_hops(plan, 1);
    plan->strips_cross_rows = across < along;
    plan->stages_samples = plan->parts > 1 || plan->signal.format != NATIVE_REAL ||
                           row->signal_stride != real_bytes || row->scattered > 1;
    plan->prefetches =
        !plan->strips_cross_rows && linear_footprint(plan) > (double)distant_bytes(plan->machine);
    return isinf(choose_hops(plan, row->scattered)) ? INFINITY : fmin(along, across);
}
