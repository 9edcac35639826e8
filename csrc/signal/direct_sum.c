/* A block's samples are first copied to scratch, with what the boundary puts around them, as rows
 * of plain reals. Complex ones get a plane for each part. The taps are copied in the order of their
 * terms. So the kernels meet no edge, stride or format. */
#include "signal/direct_sum.h"

#include <string.h>

#include "passes/pointwise.h"
#include "signal/direct_sum_plan.h"

/* Re y = Re h Re x - Im h Im x, and Im y = Im h Re x + Re h Im x. By halves, the four real sums are
 * kept apart, as BLAS keeps them. */
bool sum_terms(const struct kernels *kernels, const struct terms *terms, int64_t result_plane) {
    bool is_finite = true;
    for (int64_t i = 0; i < terms->parts * (terms->height > 1 ? 1 : terms->rows); i++) {
        const int64_t row = i >> (terms->parts - 1), part = i & (terms->parts - 1);
        struct terms own = *terms;
        own.samples += row * own.row_step;
        own.results += row * own.result_pitch + part * result_plane;
        own.taps += part * own.tap_plane;
        is_finite &= (own.levels ? kernels->sum_by_halves : kernels->sum_in_order)(&own);
        if (own.levels && own.parts == 2) {
            own.taps -= own.tap_plane;
            own.samples += own.sample_plane;
            own.adds = true;
            is_finite &= kernels->sum_by_halves(&own);
        }
    }
    return is_finite;
}

static void negate(const struct kernels *kernels, char *from, char *to, int64_t count) {
    const struct pointwise negation = {.source = reals(from, 0, UP),
                                       .destination = reals(to, 0, UP),
                                       .scale = &one,
                                       .gain = {-1, -1},
                                       .layout = ALONG};
    kernels->weave(&negation, 0, count);
}

void lay_taps(const struct kernels *kernels, char *real_parts, int64_t plane, int64_t count,
              bool conjugate) {
    if (conjugate) {
        negate(kernels, real_parts + plane, real_parts + plane, count);
    }
    negate(kernels, real_parts + plane, real_parts - plane, count);
}

void split_parts(const struct kernels *kernels, struct view elements, char *planes, int64_t plane) {
    const int parts = elements.parts;
    const struct view rows = view_of(planes, elements.count, kernels->real_bytes, plane, 1);
    elements.pitch = format_bytes(elements.format, kernels->real_bytes);
    elements.parts = 1;
    kernels->copy(&elements, &rows, parts, false);
}

void join_parts(const struct kernels *kernels, const char *planes, int64_t plane,
                struct view elements) {
    const int parts = elements.parts;
    const struct view rows = view_of((char *)planes, elements.count, kernels->real_bytes, plane, 1);
    elements.pitch = kernels->real_bytes;
    elements.parts = 1;
    kernels->copy(&rows, &elements, parts, false);
}

struct block {
    const struct linear_plan *plan;
    const struct boxes *boxes;
    char *taps, *buffer;
    int64_t steps[SANGI_MAX_RANK]; /* along each axis of the buffered samples */
    int64_t first, last;           /* of the results in hand, along the row */
    bool is_finite;
};

/* Buffers the taps along the `depth` innermost axes of the terms, and returns the next place. The
 * last tap meets the first sample. */
static char *buffer_taps(const struct block *block, int depth, const char *source, char *place) {
    const struct linear_plan *plan = block->plan;
    const struct extent *axis = &axes_of(plan)[term_axis(plan, depth - 1)];
    const int64_t stride = plan->descends ? axis->taps_stride : -axis->taps_stride;
    source += plan->descends ? 0 : (axis->taps - 1) * axis->taps_stride;
    if (depth == 1) {
        struct view taps = view_of((char *)source, axis->taps, stride, 0, plan->parts);
        taps.format = plan->taps.format;
        split_parts(plan->kernels, taps, place, plan->taps_bytes);
        return place + axis->taps * plan->kernels->real_bytes;
    }
    for (int64_t i = 0; i < axis->taps; i++) {
        place = buffer_taps(block, depth - 1, source + i * stride, place);
    }
    return place;
}

/* From place t of a span on, the longest run of places whose samples lie evenly. */
struct run {
    int64_t count, offset, stride; /* the offset is from the span's first sample */
    bool is_filled;                /* with the boundary's constant, so it has no samples */
};

static struct run run_at(const struct block *block, int axis, int64_t t, int64_t left) {
    const struct span *span = &block->boxes->signal.spans[axis];
    const struct extent *extent = &axes_of(block->plan)[axis];
    const int64_t n = extent->samples, index = span->origin + t;
    struct run run = {n - index, index, span->stride, false};
    if ((index < 0 || index >= n) && block->plan->boundary == _FILLED) {
        return (struct run){index < 0 ? smaller(-index, left) : left, 0, 0, true};
    }
    if (index < 0 || index >= n) {
        const int64_t period = block->plan->boundary == _WRAPPED ? n : 2 * n,
                      phase = (index % period + period) % period;
        run = phase < n ? (struct run){n - phase, phase, span->stride, false}
                        : (struct run){period - phase, period - 1 - phase, -span->stride, false};
    }
    run.count = smaller(run.count, left);
    run.offset = (run.offset - span->origin - span->first) * span->stride;
    return run;
}

/* That many elements of a row, with all the channels that were merged into it. */
static void buffer_run(const struct block *block, const char *source, struct run run, char *place) {
    const struct linear_plan *plan = block->plan;
    const struct extent *row = row_of(plan);
    const int64_t real_bytes = plan->kernels->real_bytes, reals = run.count * row->dilation;
    const bool is_dense = row->dilation == 1 || run.stride == row->dilation * row->channel_stride;
    for (int part = 0; part < plan->parts; part++, place += plan->block_bytes) {
        struct view from =
                        view_of((char *)scalar_bytes(&plan->fill, plan->kernels), reals, 0, 0, 1),
                    to = view_of(place, reals, real_bytes, real_bytes, 1);
        if (!source && (part || plan->fill.as_double == 0)) {
            memset(place, 0, (size_t)(reals * real_bytes));
            continue;
        }
        if (source) {
            from = view_of((char *)source + part * real_bytes, is_dense ? reals : run.count,
                           is_dense && row->dilation > 1 ? row->channel_stride : run.stride,
                           row->channel_stride, 1);
            from.format = plan->signal.format;
            to.stride *= is_dense ? 1 : row->dilation;
        }
        plan->kernels->copy(&from, &to, source && !is_dense ? row->dilation : 1, false);
        if (part && plan->signal.conjugate) {
            negate(plan->kernels, place, place, reals);
        }
    }
}

/* `source` is NULL where an outer axis has left the signal. */
static void buffer_samples(const struct block *block, int axis, const char *source, char *place) {
    const bool is_row = axis == block->plan->rank - 1;
    const int64_t start = is_row ? block->first : 0,
                  length = (is_row ? block->last - start : block->boxes->output.spans[axis].last) +
                           axes_of(block->plan)[axis].skip;
    for (int64_t t = 0; t < length;) {
        const struct run run =
            source ? run_at(block, axis, start + t, length - t) : (struct run){length, 0, 0, true};
        const char *first = run.is_filled ? NULL : source + run.offset;
        if (is_row) {
            buffer_run(block, first, run, place + t * block->steps[axis]);
        }
        for (int64_t i = 0; !is_row && i < run.count; i++) {
            buffer_samples(block, axis + 1, first ? first + i * run.stride : NULL,
                           place + (t + i) * block->steps[axis]);
        }
        t += run.count;
    }
}

/* Adds the terms along the `depth` innermost axes of the terms. A kernel takes the last of those,
 * and perhaps a few rows along the one before. `terms` goes on through the taps. */
static void sum_taps(struct block *block, int depth, const char *samples, struct terms *terms) {
    const struct linear_plan *plan = block->plan;
    if (depth == 1) {
        terms->samples = samples;
        block->is_finite &= sum_terms(plan->kernels, terms, plan->result_plane);
        terms->taps += terms->height * terms->width * plan->kernels->real_bytes;
        terms->adds = true;
        return;
    }
    const int axis = term_axis(plan, depth - 1);
    const int64_t taps = axes_of(plan)[axis].taps, together = depth == 2 ? plan->tap_rows : 1,
                  step = plan->descends ? -block->steps[axis] : block->steps[axis];
    for (int64_t i = 0; i < taps; i += together) {
        terms->height = smaller(together, taps - i);
        sum_taps(block, depth - 1, samples + i * step, terms);
    }
}

static ALWAYS_INLINE void store_whole_numbers(const double *sums, struct view to, int bytes) {
    for (int64_t i = 0; i < to.count; i++) {
        const uint64_t word = (uint64_t)(int64_t)sums[i];
        const uint32_t half = (uint32_t)word;
        const uint16_t quarter = (uint16_t)word;
        const uint8_t byte = (uint8_t)word;
        memcpy(to.data + i * to.stride,
               bytes == 8   ? (const void *)&word
               : bytes == 4 ? (const void *)&half
               : bytes == 2 ? (const void *)&quarter
                            : &byte,
               (size_t)bytes);
    }
}

/* Integers wrap round, as they do when C adds them. */
static void store_results(const struct linear_plan *plan, const char *sums, struct view to) {
    switch (plan->output_format == NATIVE_REAL ? 0 : format_bytes(plan->output_format, 0)) {
    case 0:
        join_parts(plan->kernels, sums, plan->result_plane, to);
        break;
    case 1:
        store_whole_numbers((const double *)sums, to, 1);
        break;
    case 2:
        store_whole_numbers((const double *)sums, to, 2);
        break;
    case 4:
        store_whole_numbers((const double *)sums, to, 4);
        break;
    default:
        store_whole_numbers((const double *)sums, to, 8);
    }
}

/* The rows of results along the last two axes, which lie `pitch` apart. */
static void sum_rows(struct block *block, struct terms terms, const char *samples, char *output,
                     int64_t pitch) {
    const struct linear_plan *plan = block->plan;
    terms.results = plan->buffers_results ? block->buffer : output;
    terms.result_pitch = plan->buffers_results ? plan->result_pitch : pitch;
    if (plan->descends) { /* then so do the rows of results */
        samples -= (terms.rows - 1) * terms.row_step;
        terms.results += (terms.rows - 1) * terms.result_pitch;
        terms.result_pitch = -terms.result_pitch;
    }
    sum_taps(block, plan->term_rank, samples, &terms);
    const int64_t stride = row_of(plan)->output_stride / row_of(plan)->dilation;
    for (int64_t i = 0; plan->buffers_results && i < terms.rows; i++) {
        store_results(plan, block->buffer + i * plan->result_pitch,
                      view_of(output + i * pitch, terms.count, stride, 0, plan->parts));
    }
}

static void sum_results(struct block *block, int axis, const struct terms *terms,
                        const char *samples, char *output) {
    const struct span *span = &block->boxes->output.spans[axis];
    if (axis >= block->plan->rank - 2) {
        sum_rows(block, *terms, samples, output, span->stride);
        return;
    }
    for (int64_t i = 0; i < span->last; i++) {
        sum_results(block, axis + 1, terms, samples + i * block->steps[axis],
                    output + i * span->stride);
    }
}

/* Whether the kernels can read the caller's rows as they lie, if those have the samples. */
static bool has_plain_rows(const struct linear_plan *plan, const struct box *signal,
                           const struct box *output) {
    const struct extent *row = row_of(plan);
    const int64_t real_bytes = plan->kernels->real_bytes;
    bool is_inside = true;
    for (int i = 0; i < plan->rank - 1; i++) {
        is_inside &= signal->spans[i].last - signal->spans[i].first ==
                     output->spans[i].last + axes_of(plan)[i].skip;
    }
    return is_inside && plan->parts == 1 && signal->format == NATIVE_REAL &&
           row->signal_stride == row->dilation * real_bytes &&
           (row->dilation == 1 || row->channel_stride == real_bytes);
}

/* The results [first, last) of each row, from the caller's samples or else from a copy of them. */
static void sum_columns(struct block *block, const struct boxes *whole, int64_t first, int64_t last,
                        char *copy, struct lookahead *lookahead) {
    const struct linear_plan *plan = block->plan;
    const struct extent *axes = axes_of(plan), *row = row_of(plan);
    const int64_t sign = plan->descends ? -1 : 1;
    const int top = plan->rank - 1, inner = term_axis(plan, 0);
    const struct span *span = row_span(&whole->signal);
    const char *samples = copy ? copy : whole->signal.data + (first - span->first) * span->stride;
    if (first == last) {
        return;
    }
    block->first = first;
    block->last = last;
    for (int i = top; i >= 0; i--) {
        block->steps[i] = i == top       ? row->dilation * plan->kernels->real_bytes
                          : !copy        ? axes[i].signal_stride
                          : i == top - 1 ? plan->pitch
                                         : block->steps[i + 1] * axes[i + 1].length;
        samples += plan->descends * axes[i].skip * block->steps[i];
    }
    if (copy) {
        buffer_samples(block, 0, whole->signal.data, copy);
    }
    const struct terms terms = {.taps = block->taps,
                                .height = 1,
                                .width = axes[inner].taps,
                                .grouped = plan->order == _BY_FOURS ? axes[inner].taps / 4 * 4 : 0,
                                .levels = plan->levels,
                                .row_step = top ? sign * block->steps[top - 1] : 0,
                                .column_step = sign * block->steps[inner],
                                .first = (span->first - first) * row->dilation,
                                .last = (span->last - first) * row->dilation,
                                .rows = top ? whole->output.spans[top - 1].last : 1,
                                .count = (last - first) * row->dilation,
                                .lookahead = lookahead,
                                .parts = plan->parts,
                                .tap_plane = plan->taps_bytes,
                                .sample_plane = plan->block_bytes};
    sum_results(block, 0, &terms, samples, whole->output.data + first * row->output_stride);
}

bool sum_block(const struct linear_plan *plan, const struct boxes *boxes, const struct boxes *next,
               struct lookahead *lookahead, bool has_new_taps, char *scratch) {
    const struct extent *row = row_of(plan);
    char *copy = scratch + (2 * plan->parts - 1) * plan->taps_bytes;
    struct block block;
    block.plan = plan;
    block.boxes = boxes;
    block.taps = scratch + (plan->parts - 1) * plan->taps_bytes;
    block.buffer = copy + plan->parts * plan->block_bytes;
    block.is_finite = true;
    if (has_new_taps) {
        const char *end = buffer_taps(&block, plan->term_rank, boxes->taps.data, block.taps);
        if (plan->parts == 2) {
            lay_taps(plan->kernels, block.taps, plan->taps_bytes,
                     (end - block.taps) / plan->kernels->real_bytes, plan->taps.conjugate);
        }
    }
    if (plan->prefetches && next) {
        aim_at_boxes(lookahead, plan, next);
    } else {
        lookahead = NULL;
    }

    /* The whole strips that meet no boundary are read in place. */
    const struct span *span = row_span(&boxes->signal);
    const int64_t count = row_span(&boxes->output)->last, strip = plan->strip;
    int64_t first = round_up(span->first, strip), last = (span->last - row->skip) / strip * strip;
    if (first >= last || !has_plain_rows(plan, &boxes->signal, &boxes->output)) {
        first = last = 0;
    }
    sum_columns(&block, boxes, first, last, NULL, lookahead);
    sum_columns(&block, boxes, 0, first, copy, lookahead);
    sum_columns(&block, boxes, last, count, copy, lookahead);
    return block.is_finite;
}
