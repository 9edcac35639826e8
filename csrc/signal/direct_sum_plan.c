#include "signal/direct_sum_plan.h"

#include <math.h>

#include "planner/costs.h"
#include "planner/thresholds.h"

enum {
    HALO_SHARE = 8, /* a block with this many times its taps in results copies few samples twice */
    LEAST_HALO_SHARE = 4,
    PARTIAL_TAPS = 16 /* in a partial sum, until there are as many of those as BLAS takes */
};
#define MAX_BLOCK_BYTES 0x1p56

int levels_of_halves(const struct kernels *kernels, int64_t taps, int64_t dilation) {
    int levels = 2;
    while ((dilation << levels) % kernels->lanes ||
           (levels < MAX_LEVELS && taps > PARTIAL_TAPS << levels)) {
        levels++;
    }
    return taps > MAX_RUNNING_ROW ? levels : 0;
}

/* Lists the axes that have taps, in the order of their terms, or else just the row. */
static void order_terms(struct linear_plan *plan) {
    const struct extent *axes = axes_of(plan);
    plan->term_rank = 0;
    for (int i = 0; i < plan->rank; i++) {
        if (axes[i].taps > 1) {
            int place = plan->term_rank++;
            for (; plan->order != _ANY_ORDER && place &&
                   axes[plan->term_axes[place - 1]].dimension > axes[i].dimension;
                 place--) {
                plan->term_axes[place] = plan->term_axes[place - 1];
            }
            plan->term_axes[place] = (uint8_t)i;
        }
    }
    if (!plan->term_rank) {
        plan->term_axes[plan->term_rank++] = (uint8_t)(plan->rank - 1);
    }
}

static void set_hop(struct extent *axis, int64_t most, int64_t unit) {
    const int64_t blocks = divide_up(axis->count, round_up(larger(most, 1), unit));
    axis->hop = smaller(axis->count, round_up(divide_up(axis->count, blocks), unit));
    axis->blocks = divide_up(axis->count, axis->hop);
    axis->skip = axis->taps - 1;
    axis->length = axis->hop + axis->skip;
}

/* For one part of one row of a block's results. Loads that straddle cache lines set the pace,
 * unless several rows of taps share them. */
static double row_cost(const struct linear_plan *plan, double taps) {
    const struct kernels *kernels = plan->kernels;
    const struct extent *row = row_of(plan);
    const int64_t height = plan->tap_rows;
    const double vectors =
        (double)round_up(row->hop * row->dilation, plan->strip) / (double)kernels->lanes;
    const double term = plan->levels ? COST_OPERATION * (kernels->fuses ? 1 : 2) +
                                           COST_STRADDLE * (1 << plan->levels) / (double)row->taps
                        : height > 1
                            ? (kernels->registers > 16 ? COST_SHARED_TERM : COST_STRADDLE) *
                                  (double)(row[-1].hop + height - 1) / (double)row[-1].hop
                            : COST_STRADDLE;
    const double passes = taps / (double)(axes_of(plan)[term_axis(plan, 0)].taps * height);
    return plan->parts * taps * vectors * term +
           passes * ((height == 1) * COST_CALL + vectors * COST_LOOP);
}

/* A block without rows of taps stays in L1, and any other in L2. Its rows are
 * whole if they can be, since then it is one stretch of memory to prefetch. */
static void choose_hops(struct linear_plan *plan, double halo) {
    const struct machine *machine = plan->machine;
    const int64_t real_bytes = plan->kernels->real_bytes;
    struct extent *row = row_of(plan);
    const double row_bytes = halo == 1 ? (double)row_block_bytes(machine)
                                       : (double)level2_room(machine) / (halo * LEAST_HALO_SHARE);
    set_hop(row,
            larger((int64_t)row_bytes / (plan->parts * row->dilation * real_bytes),
                   row->taps / HALO_SHARE),
            divide_up(overshoot(plan->kernels, plan->levels, row->dilation), row->dilation));
    plan->pitch = staggered(row->length * row->dilation * real_bytes);
    plan->result_pitch = staggered(row->hop * row->dilation * real_bytes);
    double fitting = (double)(halo == 1 ? row_block_bytes : early_bytes)(machine) /
                     (double)(plan->parts * plan->pitch);
    for (struct extent *axis = row - 1; axis >= axes_of(plan);
         fitting /= (double)axis->length, axis--) {
        const int64_t least = axis->taps <= MAX_RUNNING_ROW && axis == row - 1
                                  ? LEAST_HALO_SHARE * (axis->taps - 1)
                                  : axis->taps / HALO_SHARE;
        set_hop(axis,
                smaller(axis == row - 1 ? axis->count : HALO_SHARE * axis->taps,
                        larger((int64_t)fitting - axis->taps, least)),
                1);
    }
}

/* One worker's scratch has the planes of the taps, and for each part the samples of a block and one
 * slice of its results. The choices that change the bits go by the output alone, as those of a
 * transform do. */
double choose_direct_blocks(struct linear_plan *plan) {
    const struct kernels *kernels = plan->kernels;
    const int64_t real_bytes = kernels->real_bytes, parts = plan->parts;
    const struct extent *row = row_of(plan);
    order_terms(plan);
    plan->levels =
        plan->order == _ANY_ORDER ? levels_of_halves(kernels, row->taps, row->dilation) : 0;
    const bool shares =
        parts == 1 && !plan->levels && plan->term_rank > 1 && term_axis(plan, 1) == plan->rank - 2;
    plan->tap_rows =
        shares ? divide_up(row[-1].taps, divide_up(row[-1].taps, most_tap_rows(kernels->registers)))
               : 1;
    plan->strip = plan->levels ? overshoot(kernels, plan->levels, row->dilation)
                               : strip_width(kernels->registers, plan->tap_rows, plan->parts) *
                                     kernels->lanes;
    const bool is_plain = parts == 1 && row->output_stride == row->dilation * real_bytes;
    plan->buffers_results = !is_plain || plan->output_format != NATIVE_REAL;

    double halo = 1, rows = 1, result_rows = 1, blocks = (double)row->count;
    for (const struct extent *axis = axes_of(plan); axis < row; axis++) {
        halo *= (double)axis->taps;
    }
    choose_hops(plan, halo);
    blocks /= (double)row->hop;
    for (const struct extent *axis = plan->extents; axis < row; axis++) {
        rows *= (double)axis->length;
        result_rows *= (double)axis->hop;
        blocks *= (double)axis->count / (double)axis->hop;
    }
    if (rows * (double)plan->pitch > MAX_BLOCK_BYTES) {
        return INFINITY;
    }
    const double taps = halo * (double)row->taps;
    plan->block_bytes = staggered((int64_t)rows * plan->pitch +
                                  overshoot(kernels, plan->levels, row->dilation) * real_bytes);
    plan->taps_bytes = staggered((int64_t)taps * real_bytes);
    plan->result_plane =
        plan->buffers_results * (plan->rank > 1 ? row[-1].hop : 1) * plan->result_pitch;
    plan->scratch_bytes =
        (2 * parts - 1) * plan->taps_bytes + parts * (plan->block_bytes + plan->result_plane);
    plan->prefetches = linear_footprint(plan) > (double)far_bytes(plan->machine);

    const double moving = is_plain ? COST_LOOP / (double)kernels->lanes : COST_SINGLE;
    const double samples = (double)(row->length * row->dilation) * moving + COST_ROW;
    const double results = is_plain ? 0 : (double)(row->hop * row->dilation) * moving + COST_CALL;
    return (double)parts *
           (taps * COST_SINGLE + halo * COST_ROW +
            blocks * (result_rows * (row_cost(plan, taps) + results) + rows * samples + COST_ROW));
}
