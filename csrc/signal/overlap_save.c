/* A block is rows of values, with neighbouring elements of a row in the lanes. The passes of the
 * outer axes run along whole rows, depth first, until one row is left. That row's own convolution
 * has the product at its heart. Then all is undone in the opposite order.
 *
 * So no bin is ever put in order, and each row takes its transforms, its product and its inverse
 * while it is in L1. The taps go the same way, forwards only, to give their spectrum.
 */
#include "signal/overlap_save.h"

#include "system/threads.h"
#include "transforms/cyclic.h"

enum { BUFFERED_BYTES = 16 << 10 }; /* of the stack, for rows that are not plain */

struct call {
    const struct linear_plan *plan;
    const struct transform *const *transforms;
    const struct cyclic *cyclic;
    const struct box *source, *output; /* for the taps there is no output */
    struct lookahead *lookahead;
    char *blocks, *spectra;
    int64_t spectrum_step; /* from one channel's to the next one's */
    int workers;
};

static char *tile_at(const struct call *call, int64_t channel, int64_t row) {
    return call->blocks + channel * call->plan->block_bytes + row * call->plan->pitch;
}

static void twist_row(const struct call *call, const struct box *box,
                      const struct twisting *twisting, int64_t channel, int64_t row, int64_t first,
                      int64_t last) {
    char *tile = tile_at(call, channel, row);
    (box == call->source ? box->kernels->twist : box->kernels->untwist)(twisting, tile, first,
                                                                        last);
}

static struct twisting twisting_of(const struct call *call) {
    return (struct twisting){.weights = call->cyclic->weights,
                             .scale = &call->plan->scale,
                             .is_interleaved = call->plan->parts == 2};
}

/* The values [first, last) of one row of every channel, by way of contiguous rows in `buffered`. */
static void move_piece(const struct call *call, const struct box *box, char *data, int64_t row,
                       int64_t first, int64_t last, char *buffered) {
    const struct kernels *kernels = box->kernels;
    const int64_t lanes = kernels->lanes, half = call->cyclic->base.length;
    const int64_t bytes = box->parts * kernels->real_bytes, pitch = (last - first) * lanes * bytes;
    const int halves = 2 / box->parts;
    const struct job job = plain_job(SANGI_FFT);
    struct view theirs[2], ours[2];
    for (int i = 0; i < halves; i++) {
        theirs[i] = row_view(box, data, i * half + first * lanes, i * half + last * lanes);
        ours[i] = view_of(buffered + i * box->channels * pitch, theirs[i].count, bytes, pitch,
                          box->parts);
        if (box == call->source && theirs[i].count) {
            copy(kernels, &theirs[i], &ours[i], box->channels, box->conjugate, &job);
        }
    }
    struct twisting twisting = twisting_of(call);
    for (int64_t channel = 0; channel < box->channels; channel++) {
        for (int i = 0; i < halves; i++) {
            const int64_t start = larger(first * lanes, row_span(box)->first - i * half);
            twisting.parts[i] =
                reals_from(kernels, ours[i].data + channel * pitch, start * box->parts,
                           (start + ours[i].count) * box->parts);
        }
        twist_row(call, box, &twisting, channel, row, first, last);
    }
    for (int i = 0; box == call->output && i < halves; i++) {
        if (theirs[i].count) {
            copy(kernels, &ours[i], &theirs[i], box->channels, false, &job);
        }
    }
}

static NOT_INLINE void move_buffered(const struct call *call, const struct box *box, char *data,
                                     int64_t row, int64_t first, int64_t last) {
    char on_stack[BUFFERED_BYTES + CACHE_LINE];
    const int64_t most = BUFFERED_BYTES / (box->channels * box->kernels->value_bytes);
    for (; first < last; first += most) {
        move_piece(call, box, data, row, first, smaller(last, first + most), on_a_line(on_stack));
    }
}

/* A row of reals has its second half in the imaginary parts. */
static void move_row(const struct call *call, const struct box *box, int64_t row, int64_t first,
                     int64_t last) {
    char *data = find_row(box, row);
    if (!data && box == call->output) {
        return;
    }
    if (data && !is_plain(box)) {
        move_buffered(call, box, data, row, first, last);
        return;
    }
    const int64_t start = row_span(box)->first * box->parts, half = call->cyclic->base.length;
    const int64_t end = data ? row_span(box)->last * box->parts : start;
    struct twisting twisting = twisting_of(call);
    for (int64_t channel = 0; channel < box->channels; channel++) {
        const char *own = data ? data + channel * box->channel_stride : NULL;
        twisting.parts[0] = reals_from(box->kernels, own, start, end);
        twisting.parts[1] = reals_from(box->kernels, own, start - half, end - half);
        twist_row(call, box, &twisting, channel, row, first, last);
    }
}

static void load_elements(const void *context, int64_t first, int64_t last) {
    const struct call *call = context;
    const int64_t lanes = call->plan->kernels->lanes;
    move_row(call, call->source, 0, first / lanes, last / lanes);
}

static void store_elements(const void *context, int64_t first, int64_t last) {
    const struct call *call = context;
    const int64_t lanes = call->plan->kernels->lanes;
    move_row(call, call->output, 0, first / lanes, last / lanes);
}

static struct edges edges_at(const struct call *call, int64_t channel, int64_t row) {
    const struct linear_plan *plan = call->plan;
    return (struct edges){.context = call,
                          .inputs = call->cyclic->base.length,
                          .outputs = call->cyclic->base.length,
                          .spectrum = call->spectra + channel * call->spectrum_step +
                                      row / plan->rows_together * plan->result_pitch,
                          .stage = call->output ? THERE_AND_BACK : TO_SPECTRUM};
}

static void convolve_rows(const struct call *call, int64_t channel, int64_t row, int64_t count) {
    const struct edges edges = edges_at(call, channel, row);
    if (count > 1) {
        convolution_run_together(&call->cyclic->convolution, &edges, tile_at(call, channel, row),
                                 count);
    } else {
        convolution_run(&call->cyclic->convolution, &edges,
                        &(struct job){.rows.lookahead = call->lookahead,
                                      .workers = 1,
                                      .scratch = tile_at(call, channel, row)});
    }
}

/* A block of just one row is loaded and stored piece by piece. */
static void convolve_only_row(const struct call *call) {
    struct edges edges = edges_at(call, 0, 0);
    edges.load = load_elements;
    edges.store = call->output ? store_elements : NULL;
    convolution_run(&call->cyclic->convolution, &edges,
                    &(struct job){.rows.lookahead = call->lookahead,
                                  .workers = call->workers,
                                  .scratch = call->blocks});
}

/* A pass of an outer axis, whose elements are `unit` rows each. */
struct outer_pass {
    int axis;
    const struct level *level;
    int64_t unit;
};

static struct outer_pass first_pass(const struct call *call, int axis, int64_t rows) {
    const struct transform *transform = call->transforms[axis];
    return (struct outer_pass){axis, transform->passes->levels, rows / transform->length};
}

/* The butterflies at one offset of the block that starts at `row`. Columns of zeros are left out on
 * the way there, which is most of those of short taps. */
static void run_pass(const struct call *call, struct outer_pass outer, int64_t channel, int64_t row,
                     int64_t offset, bool merges) {
    const struct linear_plan *plan = call->plan;
    const int64_t value_bytes = plan->kernels->value_bytes,
                  values = call->cyclic->convolution.values;
    const int64_t filled =
        smaller(values, divide_up(row_span(call->source)->last, plan->kernels->lanes));
    const bool is_one_run = plan->pitch == values * value_bytes && outer.unit > 1;
    const struct pass pass = pass_along_rows(plan->kernels, outer.level, offset,
                                             outer.level->pass.span * outer.unit * plan->pitch);
    pass_kernel *kernel = merges ? outer.level->kernels->merge : outer.level->kernels->split;
    char *data = tile_at(call, channel, row + offset * outer.unit);
    for (int64_t i = 0; i < (is_one_run ? 1 : outer.unit); i++, data += plan->pitch) {
        kernel(&pass, data,
               is_one_run ? outer.unit * values
               : merges   ? values
                          : filled,
               0, 1, NULL);
    }
}

/* The blocks that a pass leaves, but the rows that go together count as one. */
static int64_t parts_after(const struct call *call, struct outer_pass outer) {
    const struct pass *pass = &outer.level->pass;
    return pass->span * outer.unit == 1 ? pass->radix / call->plan->rows_together : pass->radix;
}

/* All that follows a pass, for one of those parts of the block that starts at `row`. */
static void descend(const struct call *call, struct outer_pass outer, int64_t channel, int64_t row,
                    int64_t part) {
    const int64_t rows = outer.level->pass.span * outer.unit, together = call->plan->rows_together;
    if (rows == 1) {
        convolve_rows(call, channel, row + part * together, together);
        return;
    }
    row += part * rows;
    if (outer.level->pass.span > 1) {
        outer.level++;
    } else {
        outer = first_pass(call, outer.axis + 1, outer.unit);
    }
    const struct pass *pass = &outer.level->pass;
    for (int64_t offset = 0; offset < pass->span; offset++) {
        run_pass(call, outer, channel, row, offset, false);
    }
    for (int64_t i = 0; i < parts_after(call, outer); i++) {
        descend(call, outer, channel, row, i);
    }
    for (int64_t offset = 0; call->output && offset < pass->span; offset++) {
        run_pass(call, outer, channel, row, offset, true);
    }
}

/* The rows of a block are too short and too far apart for the processor to see them coming. */
static void prefetch_row(const struct box *box, int64_t row) {
    const struct span *span = row_span(box);
    const char *data = lies_close(box) ? find_row(box, row) : NULL;
    for (int64_t at = 0; data && at < (span->last - span->first) * span->stride; at += CACHE_LINE) {
        PREFETCH(data + at, 2);
    }
}

/* The rows of the first pass's butterflies at one offset. */
static void move_rows(const struct call *call, const struct box *box, struct outer_pass top,
                      int64_t offset) {
    const struct pass *pass = &top.level->pass;
    for (int64_t i = 0; i < pass->radix; i++) {
        for (int64_t row = 0; row < top.unit; row++) {
            const int64_t number = (i * pass->span + offset) * top.unit + row;
            if (call->plan->prefetches) {
                prefetch_row(box, number + 1);
            }
            move_row(call, box, number, 0, call->cyclic->convolution.values);
        }
    }
}

/* The next three are the phases of a block, over offsets, blocks and offsets of its first pass. A
 * block of one row has no such pass, so its phases go over values, channels and values. */
static void load_and_split(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    (void)worker;
    if (call->plan->rank == 1) {
        move_row(call, call->source, 0, first, last);
        return;
    }
    const struct outer_pass top = first_pass(call, 0, call->plan->rows);
    for (int64_t offset = first; offset < last; offset++) {
        move_rows(call, call->source, top, offset);
        for (int64_t channel = 0; channel < call->source->channels; channel++) {
            run_pass(call, top, channel, 0, offset, false);
        }
    }
}

static void convolve_parts(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    (void)worker;
    for (int64_t i = first; i < last; i++) {
        if (call->plan->rank == 1) {
            convolve_rows(call, i, 0, joins_channels(call->plan) ? call->source->channels : 1);
            continue;
        }
        const struct outer_pass top = first_pass(call, 0, call->plan->rows);
        const int64_t parts = parts_after(call, top);
        descend(call, top, i / parts, 0, i % parts);
    }
}

static void merge_and_store(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    (void)worker;
    if (call->plan->rank == 1) {
        move_row(call, call->output, 0, first, last);
        return;
    }
    const struct outer_pass top = first_pass(call, 0, call->plan->rows);
    for (int64_t offset = first; offset < last; offset++) {
        for (int64_t channel = 0; channel < call->source->channels; channel++) {
            run_pass(call, top, channel, 0, offset, true);
        }
        move_rows(call, call->output, top, offset);
    }
}

static void run_phases(const struct call *call) {
    if (call->plan->rank == 1 && call->source->channels == 1) {
        convolve_only_row(call);
        return;
    }
    int64_t offsets = call->cyclic->convolution.values,
            parts = joins_channels(call->plan) ? 1 : call->source->channels;
    if (call->plan->rank > 1) {
        const struct outer_pass top = first_pass(call, 0, call->plan->rows);
        offsets = top.level->pass.span;
        parts *= parts_after(call, top);
    }
    threads_run(call->workers, offsets, load_and_split, call);
    threads_run(call->workers, parts, convolve_parts, call);
    if (call->output) {
        threads_run(call->workers, offsets, merge_and_store, call);
    }
}

/* A sample or a tap that is not finite spoils the whole of its block, so one result tells. */
static bool starts_finite(const char *block, const struct kernels *kernels) {
    const long double first = kernels->real_bytes == sizeof(float)    ? *(const float *)block
                              : kernels->real_bytes == sizeof(double) ? *(const double *)block
                                                                      : *(const long double *)block;
    return first * 0 == 0;
}

bool transform_block(const struct linear_plan *plan, const struct transform *const *transforms,
                     const struct boxes *boxes, const struct boxes *next,
                     struct lookahead *lookahead, bool has_new_taps, char *scratch, int workers) {
    const struct transform *row = transforms[plan->rank - 1];
    struct call call = {.plan = plan,
                        .transforms = transforms,
                        .cyclic = (const struct cyclic *)row,
                        .source = &boxes->taps,
                        .blocks = scratch,
                        .spectra = scratch + channels_of(plan)->hop * plan->block_bytes,
                        .spectrum_step = boxes->taps.channel_stride ? plan->taps_bytes : 0,
                        .workers = workers};
    if (has_new_taps) {
        run_phases(&call);
    }
    call.source = &boxes->signal;
    call.output = &boxes->output;
    if (plan->prefetches && plan->rank == 1 && workers == 1 && next) {
        aim_at_boxes(lookahead, plan, next);
        call.lookahead = lookahead;
    }
    run_phases(&call);
    bool is_finite = true;
    for (int64_t channel = 0; channel < boxes->signal.channels; channel++) {
        is_finite &= starts_finite(scratch + channel * plan->block_bytes, plan->kernels);
    }
    return is_finite;
}
