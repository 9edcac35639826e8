/* Linear convolution term by term. It applies to every request.
 *
 * The kernels know nothing of edges, strides or formats: they take rows of plain reals, with a
 * plane for each part of complex ones. They read the inside of a plain real array where it lies.
 * Any other samples are first copied to scratch, with what the boundary puts around them. The taps
 * are always copied, in the order of their terms.
 *
 * The colours of an image count as one row, with the taps spread out: 5 taps over 640 RGB pixels
 * are 5 taps with a dilation of 3 over 1920 reals.
 */
#include "signal/direct_sum.h"

#include <math.h>

#include "planner/costs.h"
#include "planner/thresholds.h"
#include "signal/terms.h"
#include "signal/workspace.h"

enum {
    MAX_RUNNING_TAPS = 256, /* one running sum of more would lose too many digits */
    HALO_SHARE = 8, /* a block with this many times its taps in results copies few samples twice */
    LEAST_HALO_SHARE = 4
};
#define MAX_BLOCK_BYTES 0x1p56 /* so that no size overflows */

/* Either merges interleaved channels into the next axis, or picks an axis for the rows. Too many
 * taps for one running sum need a row that is long enough for a pairwise sum. The second axis is
 * one with taps, since a block is long only along the first two. */
static void choose_direct_row(struct linear_plan *plan, enum term_order order) {
    struct direct_sum *self = plan->own;
    struct extent *axes = plan->extents;
    int most_taps = 0;
    self->dilation = self->taps = 1;
    for (int i = 0; i < plan->rank; i++) {
        most_taps = axes[i].taps > axes[most_taps].taps ? i : most_taps;
        self->taps *= axes[i].taps;
    }
    if (!plan->rank) {
        plan->extents--, plan->rank++, plan->total_rank++;
    } else if (plan->rank > 1 && axes->taps == 1 && axes->count <= STRIP * plan->kernels->lanes &&
               axes[1].strides[IN_OUTPUT] == axes->count * axes->strides[IN_OUTPUT]) {
        self->dilation = axes->count;
        self->channel_stride = axes->strides[IN_SIGNAL];
        plan->extents++, plan->rank--, plan->total_rank--;
    } else {
        const int row = choose_row(plan, false);
        const bool would_drift = order == _ANY_ORDER && self->taps > MAX_RUNNING_TAPS &&
                                 axes[row].taps <= MAX_RUNNING_ROW;
        move_to_front(axes, would_drift ? most_taps : row);
    }
    for (int i = 2; i < plan->rank && plan->extents[1].taps == 1; i++) {
        move_to_front(plan->extents + 1, (plan->extents[i].taps > 1) * (i - 1));
    }
}

/* Lists the axes that have several taps, or else just the row, and chooses the kernel. */
static void order_terms(struct linear_plan *plan, const struct linear_request *request) {
    struct direct_sum *self = plan->own;
    const struct kernels *kernels = plan->kernels;
    const struct extent *axes = plan->extents;
    struct terms *terms = &self->terms;
    for (int i = 0; i < plan->rank; i++) {
        if (axes[i].taps > 1) {
            int depth = self->term_rank++;
            for (; request->order != _ANY_ORDER && depth &&
                   term_axis(plan, depth - 1)->dimension < axes[i].dimension;
                 depth--) {
                self->term_axes[depth] = self->term_axes[depth - 1];
            }
            self->term_axes[depth] = (uint8_t)i;
        }
    }
    self->term_rank += !self->term_rank;
    *terms = (struct terms){.height = 1, .width = term_axis(plan, 0)->taps, .parts = plan->parts};
    terms->is_folded = request->order > _BY_FOURS;
    terms->sign = (int)request->order - _ASYMMETRIC;
    if (request->order == _ANY_ORDER) {
        terms->levels = pairwise_levels(kernels, axes->taps, self->dilation);
    } else if (request->order == _BY_FOURS && term_axis(plan, 0)->dimension == request->rank - 1) {
        terms->grouped = terms->width / 4 * 4;
    }
    self->tap_rows =
        plan->parts == 1 && !terms->levels && self->term_axes[1] == 1
            ? divide_up(axes[1].taps, divide_up(axes[1].taps, most_tap_rows(kernels->registers)))
            : 1;
    self->strip =
        terms->levels || terms->is_folded
            ? overshoot(kernels, terms->levels, self->dilation)
            : strip_width(kernels->registers, self->tap_rows, plan->parts) * kernels->lanes;
}

/* Cuts an axis into blocks of about equal size, with about `most` results at the most. In place, a
 * block has all the samples that it needs to itself. */
static void set_hop(const struct direct_sum *self, struct extent *axis, int64_t most,
                    int64_t multiple) {
    most = self->is_in_place && axis->taps > 1 ? axis->count : most;
    const int64_t blocks = divide_up(axis->count, round_up(larger(most, 1), multiple));
    axis->hop = smaller(axis->count, round_up(divide_up(axis->count, blocks), multiple));
    axis->skip = axis->taps - 1;
    axis->length = axis->hop + axis->skip;
}

/* With one row of taps a block stays in L1, and with several in L2. It has whole rows of the array
 * if it can, since it is then one stretch of memory to prefetch. */
static void choose_hops(struct linear_plan *plan) {
    struct direct_sum *self = plan->own;
    const struct machine *machine = plan->machine;
    struct extent *row = plan->extents;
    const int64_t tap_rows = self->taps / row->taps;
    const int64_t rows =
        self->is_in_place ? term_axis(plan, 0)->count : tap_rows * LEAST_HALO_SHARE;
    const int64_t row_bytes =
        tap_rows == 1 ? row_block_bytes(machine) : level2_room(machine) / rows;
    const int64_t step = row->strides[IN_SCRATCH] = self->dilation * plan->kernels->real_bytes;
    const int64_t strip = overshoot(plan->kernels, self->terms.levels, self->dilation);
    set_hop(self, row, larger(row_bytes / (plan->parts * step), row->taps / HALO_SHARE),
            larger(1, divide_up(strip, self->dilation)));
    self->pitch = staggered(row->length * step);
    int64_t fitting =
        (tap_rows == 1 ? row_block_bytes : early_bytes)(machine) / (plan->parts * self->pitch);
    for (struct extent *axis = row + 1; axis < row + plan->rank; fitting /= axis++->length) {
        const bool is_second = axis == row + 1;
        const int64_t least = is_second && axis->taps <= MAX_RUNNING_ROW
                                  ? LEAST_HALO_SHARE * (axis->taps - 1)
                                  : axis->taps / HALO_SHARE;
        set_hop(self, axis,
                smaller(is_second ? axis->count : HALO_SHARE * axis->taps,
                        larger(fitting - axis->taps, least)),
                1);
    }
}

/* Of the sums for one part of one row of a block's results. Loads that straddle cache lines set the
 * pace, unless several rows of taps share them. */
static double row_cost(const struct linear_plan *plan) {
    const struct direct_sum *self = plan->own;
    const struct kernels *kernels = plan->kernels;
    const struct extent *row = plan->extents;
    const int64_t height = self->tap_rows, levels = self->terms.levels;
    const double vectors =
        (double)round_up(row->hop * self->dilation, self->strip) / (double)kernels->lanes;
    const double term = levels ? COST_OPERATION * (kernels->has_fma ? 1 : 2) +
                                     COST_STRADDLE * (1 << levels) / (double)row->taps
                        : height > 1
                            ? (kernels->registers > 16 ? COST_SHARED_TERM : COST_STRADDLE) *
                                  (double)(row[1].hop + height - 1) / (double)row[1].hop
                            : COST_STRADDLE;
    const double calls = (double)self->taps / (double)(self->terms.width * height);
    return (double)(plan->parts * self->taps) * vectors * term +
           calls * ((height == 1) * COST_CALL + vectors * COST_LOOP);
}

static bool has_plain_results(const struct linear_plan *plan) {
    return plan->parts == 1 &&
           plan->extents->strides[IN_OUTPUT] == plan->extents->strides[IN_SCRATCH];
}

/* As in a transform, the choices that change the bits depend on the strides of the output alone. */
static double propose(struct linear_plan *plan, const struct linear_request *request) {
    struct direct_sum *self = plan->own;
    read_request(plan, request, true);
    self->fill = scalar_of(request->fill);
    self->boundary = request->boundary;
    self->is_in_place = request->is_in_place;
    self->descends = request->order != _ANY_ORDER && request->descends != plan->is_swapped;
    choose_direct_row(plan, request->order);
    order_terms(plan, request);
    choose_hops(plan);

    const struct extent *row = plan->extents;
    double rows = 1, result_rows = 1, blocks = (double)row->count / (double)row->hop;
    for (const struct extent *axis = row + 1; axis < row + plan->total_rank; axis++) {
        rows *= (double)axis->length;
        result_rows *= (double)axis->hop;
        blocks *= (double)axis->count / (double)axis->hop;
    }
    const bool is_plain = has_plain_results(plan);
    const double taps = (double)self->taps;
    const double moving = (double)self->dilation *
                          (is_plain ? COST_LOOP / (double)plan->kernels->lanes : COST_SINGLE);
    const double loading = (double)row->length * moving + COST_ROW;
    const double storing = is_plain ? 0 : (double)row->hop * moving + COST_CALL;
    const double block = result_rows * (row_cost(plan) + storing) + rows * loading + COST_ROW;
    return rows * (double)self->pitch > MAX_BLOCK_BYTES
               ? INFINITY
               : plan->parts *
                     (taps * COST_SINGLE + taps / (double)row->taps * COST_ROW + blocks * block);
}

/* The scratch has the planes of the taps, those of a block's samples, and perhaps those of its
 * results along the first two axes. It starts as zeros, since the kernels read beyond the rows. */
static bool reserve(struct linear_plan *plan, struct arena *arena) {
    struct direct_sum *self = plan->own;
    struct extent *axes = plan->extents;
    struct terms *terms = &self->terms;
    const int64_t real_bytes = plan->kernels->real_bytes, parts = plan->parts;
    int64_t bytes = self->pitch;
    (void)arena;
    for (int i = 1; i < plan->rank; bytes *= axes[i++].length) {
        axes[i].strides[IN_SCRATCH] = bytes;
    }
    terms->tap_plane = staggered(self->taps * real_bytes);
    terms->sample_plane =
        staggered(bytes + overshoot(plan->kernels, terms->levels, self->dilation) * real_bytes);
    terms->result_pitch = staggered(axes->hop * axes->strides[IN_SCRATCH]);
    terms->result_plane = axes[1].hop * terms->result_pitch;
    plan->scratch_bytes = (2 * parts - 1) * terms->tap_plane;
    self->samples_at = append_buffer(&plan->scratch_bytes, parts * terms->sample_plane);
    if (!has_plain_results(plan) || plan->operands[IN_OUTPUT].format != NATIVE_REAL) {
        self->results_at = append_buffer(&plan->scratch_bytes, parts * terms->result_plane);
    }
    plan->zeroed_bytes = plan->scratch_bytes;
    if (plan->is_out_of_cache) {
        plan_lookahead(plan, self->dilation);
    }
    return true;
}

/* Some columns of one block, while they are summed. */
struct columns {
    const struct block *block;
    int source;         /* of their samples: IN_SIGNAL or IN_SCRATCH */
    struct terms terms; /* for their first row of taps */
    bool is_finite;
};

/* Adds the terms along the term axes up to `depth`, and advances `terms` through the taps. One call
 * of a kernel takes the innermost axis, and perhaps a few rows along the next. */
static void sum_taps(struct columns *columns, int depth, const char *samples, struct terms *terms) {
    const struct linear_plan *plan = columns->block->plan;
    const struct direct_sum *self = plan->own;
    const struct extent *axis = term_axis(plan, depth);
    int64_t step = axis->strides[columns->source];
    if (self->descends) {
        samples += axis->skip * step;
        step = -step;
    }
    if (!depth) {
        terms->samples = samples;
        terms->column_step = step;
        columns->is_finite &= sum_terms(plan->kernels, terms);
        terms->taps += terms->height * terms->width * plan->kernels->real_bytes;
        terms->adds = true;
        return;
    }
    const int64_t together = depth == 1 ? self->tap_rows : 1;
    for (int64_t i = 0; i < axis->taps; i += together) {
        terms->height = smaller(together, axis->taps - i);
        sum_taps(columns, depth - 1, samples + i * step, terms);
    }
}

/* Computes the results along the axes up to `axis`. The kernels take the first two. */
static void sum_results(struct columns *columns, int axis, const char *samples, char *output) {
    const struct block *block = columns->block;
    const struct direct_sum *self = block->plan->own;
    // NOLINTNEXTLINE(clang-analyzer-security.ArrayBound): the rank has been checked
    const int64_t *strides = block->plan->extents[axis].strides, count = block->spans[axis].count;
    if (axis > 1) {
        for (int64_t i = 0; i < count; i++) {
            sum_results(columns, axis - 1, samples + i * strides[columns->source],
                        output + i * strides[IN_OUTPUT]);
        }
        return;
    }
    struct terms terms = columns->terms;
    char *const buffer = block->workspace->scratch + self->results_at;
    terms.results = self->results_at ? buffer : output;
    terms.result_pitch = self->results_at ? terms.result_pitch : strides[IN_OUTPUT];
    terms.row_step = strides[columns->source];
    terms.rows = count;
    if (self->descends) { /* a kernel takes rows of results in the order of its rows of taps */
        samples += (count - 1) * terms.row_step;
        terms.results += (count - 1) * terms.result_pitch;
        terms.row_step *= -1;
        terms.result_pitch *= -1;
    }
    sum_taps(columns, self->term_rank - 1, samples, &terms);
    for (int64_t i = 0; self->results_at && i < count; i++) {
        store_results(block->plan, buffer + i * self->terms.result_pitch,
                      output + i * strides[IN_OUTPUT], terms.count);
    }
}

/* Computes the results [first, last) of each row. False if one may not be finite. */
static bool sum_columns(const struct block *block, int64_t first, int64_t last, int source) {
    const struct linear_plan *plan = block->plan;
    const struct direct_sum *self = plan->own;
    const struct span *span = block->spans;
    const int64_t *strides = plan->extents->strides;
    char *const scratch = block->workspace->scratch, *samples = scratch + self->samples_at;
    if (first == last) {
        return true;
    }
    if (source == IN_SIGNAL) {
        samples = block->data[source] + (first - span->first[source]) * strides[source];
    } else {
        buffer_samples(block, first, last, samples);
    }
    struct columns columns = {block, source, self->terms, true};
    columns.terms.taps = scratch + (plan->parts - 1) * self->terms.tap_plane;
    columns.terms.count = (last - first) * self->dilation;
    columns.terms.first = (span->first[IN_SIGNAL] - first) * self->dilation;
    columns.terms.last = (span->last[IN_SIGNAL] - first) * self->dilation;
    columns.terms.lookahead = block->lookahead;
    sum_results(&columns, (int)larger(1, plan->rank - 1), samples,
                block->data[IN_OUTPUT] + first * strides[IN_OUTPUT]);
    return columns.is_finite;
}

/* Whether the signal's rows are plain reals, and the block meets no boundary of an outer axis. A
 * folded sum down columns also needs its rows in different sets of L1, which a power of two denies.
 */
static bool can_read_in_place(const struct block *block) {
    const struct linear_plan *plan = block->plan;
    const struct direct_sum *self = plan->own;
    const int64_t *strides = plan->extents->strides;
    const struct cache level1 = plan->machine->level1;
    const int64_t pitch = plan->extents[1].strides[IN_SIGNAL] | level1.bytes / level1.ways;
    const bool conflicts =
        self->terms.is_folded && plan->extents[1].taps * (pitch & -pitch) > level1.bytes;
    bool is_inside = !self->is_in_place && !conflicts;
    for (int i = 1; i < plan->rank; i++) {
        const struct span *span = &block->spans[i];
        is_inside &= span->origin >= 0 && span->last[IN_SIGNAL] == span->last[IN_OUTPUT];
    }
    return is_inside && plan->parts == 1 && plan->operands[IN_SIGNAL].format == NATIVE_REAL &&
           strides[IN_SIGNAL] == strides[IN_SCRATCH] &&
           (self->dilation == 1 || self->channel_stride == plan->kernels->real_bytes);
}

static bool run(const struct block *block) {
    const struct linear_plan *plan = block->plan;
    const struct direct_sum *self = plan->own;
    if (takes_new_weights(block->workspace, block->data[IN_TAPS], 1)) {
        buffer_taps(plan, block->data[IN_TAPS], block->workspace->scratch);
    }
    /* The whole strips that meet no boundary are read in place. */
    const struct span *span = block->spans;
    int64_t first = round_up(span->first[IN_SIGNAL], self->strip);
    int64_t last = (span->last[IN_SIGNAL] - plan->extents->skip) / self->strip * self->strip;
    if (first >= last || !can_read_in_place(block)) {
        first = last = 0;
    }
    bool is_finite = sum_columns(block, first, last, IN_SIGNAL);
    is_finite &= sum_columns(block, 0, first, IN_SCRATCH);
    is_finite &= sum_columns(block, last, span->count, IN_SCRATCH);
    return is_finite;
}

const struct linear_method direct_sum = {sizeof(struct direct_sum), false, propose, reserve, run};
