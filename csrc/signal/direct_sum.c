/* The kernel reads the samples forwards, and so the taps backwards. It takes plain rows of reals
 * where they lie. Any others are staged, and a complex sum is four real ones, between planes. */
#include "signal/direct_sum.h"

#include "planner/direct_sum.h"
#include "sweeps/pointwise.h"

/* That many real taps, a few rows and columns at a time. */
static bool sum_real_taps(const struct kernels *kernels, const struct terms *whole, int64_t count,
                          const struct patch *samples, const struct patch *results) {
    const int64_t height = divide_up(count, whole->width), width = smaller(count, whole->width);
    bool is_finite = true;
    struct terms terms = *whole;
    for (int64_t row = 0; row < height; row += terms.height) {
        terms.height = rows_in_next_group(height - row);
        const int64_t widest = TERMS_AT_ONCE / terms.height;
        const int64_t left = count - (row + terms.height - 1) * whole->width;
        for (int64_t column = 0; column < width; column += terms.width) {
            terms.width = divide_up(width - column, divide_up(width - column, widest));
            terms.last_width = larger(0, smaller(left - column, terms.width));
            terms.taps = whole->taps + row * terms.tap_pitch + column * terms.tap_stride;
            const int64_t down = terms.crosses_rows ? row : 0;
            const int64_t along = ((row - down) * width + column) * terms.dilation;
            const struct patch shifted = {samples->data,          samples->pitch,
                                          samples->first - along, samples->last - along,
                                          samples->top - down,    samples->bottom - down};
            is_finite &= kernels->sum_terms(&terms, &shifted, results);
            terms.adds = true;
        }
    }
    return is_finite;
}

bool sum_taps(const struct kernels *kernels, int parts, const struct terms *terms, int64_t count,
              int64_t conjugates, const struct planes *planes) {
    bool is_finite = true;
    for (int part = 0; part < parts; part++) {
        struct terms own = *terms;
        struct patch samples = planes->samples, results = planes->results;
        results.data += part * planes->result_plane;
        /* Re y = Re h Re x + Im conj(h) Im x, and Im y = Re h Im x + Im h Re x. */
        for (int tap_part = 0; tap_part < parts; tap_part++, own.adds = true) {
            samples.data = planes->samples.data + (part ^ tap_part) * planes->sample_plane;
            own.taps = terms->taps + tap_part * (kernels->real_bytes + (part ? 0 : conjugates));
            is_finite &= sum_real_taps(kernels, &own, count, &samples, &results);
        }
    }
    return is_finite;
}

struct terms terms_along_row(const struct kernels *kernels, int parts, const char *last_tap,
                             int64_t taps, int64_t dilation) {
    const int64_t width = folded_width(kernels->lanes, taps, dilation),
                  stride = -parts * kernels->real_bytes;
    return (struct terms){.taps = last_tap,
                          .tap_stride = stride,
                          .tap_pitch = width * stride,
                          .width = width,
                          .dilation = dilation};
}

void split_parts(const struct kernels *kernels, struct view elements, char *planes, int64_t plane,
                 int64_t spread) {
    const int parts = elements.parts;
    const struct view rows =
        view_of(planes, elements.count, spread * kernels->real_bytes, plane, 1);
    elements.pitch = format_bytes(elements.format, kernels->real_bytes);
    elements.parts = 1;
    kernels->copy(&elements, &rows, parts, false);
}

static void negate(const struct kernels *kernels, char *row, int64_t count) {
    struct pointwise negation = {
        .source = reals(row, 0, UP), .scale = &one, .gain = {-1, -1}, .layout = ALONG};
    negation.destination = negation.source;
    kernels->weave(&negation, 0, count);
}

void join_parts(const struct kernels *kernels, const char *planes, int64_t plane,
                struct view elements) {
    const int parts = elements.parts;
    const struct view rows = view_of((char *)planes, elements.count, kernels->real_bytes, plane, 1);
    elements.pitch = kernels->real_bytes;
    elements.parts = 1;
    kernels->copy(&rows, &elements, parts, false);
}

static int64_t slices_of(const struct box *box, int inner) {
    int64_t slices = 1;
    for (int i = 0; i < box->rank - inner; i++) {
        slices *= box->spans[i].length;
    }
    return slices;
}

static void stage_taps(const struct linear_plan *plan, const struct box *box, char *taps) {
    const int64_t length = row_span(box)->length, bytes = box->parts * box->kernels->real_bytes;
    for (int64_t row = 0, rows = slices_of(box, 1); row < rows; row++) {
        const struct view theirs = row_view(box, find_row(box, row), 0, length);
        for (int copy = 0; copy < box->parts; copy++) {
            const struct view ours = view_of(taps + copy * plan->taps_bytes + row * length * bytes,
                                             length, bytes, 0, box->parts);
            box->kernels->copy(&theirs, &ours, 1, copy != box->conjugate);
        }
    }
}

/* Makes `staged` the same box, in scratch. */
static void stage_samples(const struct linear_plan *plan, const struct box *box, struct box *staged,
                          char *scratch) {
    staged->data = scratch;
    staged->rank = box->rank;
    for (int64_t i = box->rank - 1, stride = plan->pitch; i >= 0; i--) {
        staged->spans[i] = box->spans[i];
        staged->spans[i].stride = stride;
        stride *= i < box->rank - 1 ? box->spans[i].length : 1;
    }
    for (int64_t row = 0, rows = slices_of(box, 1); row < rows; row++) {
        struct view elements = row_view(box, find_row(box, row), 0, INT64_MAX);
        const int64_t count = elements.count, groups = row_of(plan)->scattered;
        char *planes = find_row(staged, row), *first = elements.data;
        elements.count /= groups;
        for (int64_t i = 0; count && i < groups; i++) {
            elements.data = first + i * row_of(plan)->scattered_stride;
            split_parts(box->kernels, elements, planes + i * box->kernels->real_bytes,
                        plan->block_bytes, groups);
        }
        if (count && box->conjugate) {
            negate(box->kernels, planes + plan->block_bytes, count);
        }
    }
}

/* The number among the samples' slices of the one that has the same indices in that box. */
static int64_t slice_of_samples(const struct box *samples, const struct box *box, int inner,
                                int64_t slice) {
    int64_t found = 0;
    for (int64_t i = box->rank - 1 - inner, unit = 1; i >= 0; unit *= samples->spans[i--].length) {
        // NOLINTNEXTLINE(clang-analyzer-security.ArrayBound): the rank has been checked
        found += slice % box->spans[i].length * unit;
        slice /= box->spans[i].length;
    }
    return found;
}

/* Of a slice of one row, or of the rows from `band` on. */
static struct patch patch_of(const struct box *box, char *slice, int inner, int64_t band) {
    const struct span *row = row_span(box);
    return inner == 1 ? (struct patch){slice, 0, row->first, row->last, 0, 1}
                      : (struct patch){slice,     row[-1].stride,       row->first,
                                       row->last, row[-1].first - band, row[-1].last - band};
}

/* The results of one row, or of a band of STRIP rows. The kernel takes one slice of taps at a time.
 */
static bool sum_band(const struct linear_plan *plan, const struct boxes *boxes,
                     const struct box *samples, const char *taps, int64_t slice, int64_t band,
                     struct patch results, struct lookahead *lookahead) {
    const struct extent *row = row_of(plan);
    const int inner = 1 + plan->strips_cross_rows;
    const int64_t bytes = plan->parts * plan->kernels->real_bytes,
                  slices = slices_of(&boxes->taps, inner);
    const int64_t count = row->taps * (inner == 2 ? row[-1].taps : 1);
    struct terms terms =
        terms_along_row(plan->kernels, plan->parts, NULL, row->taps, row->dilation);
    terms.lookahead = lookahead;
    if (inner == 2) {
        terms.crosses_rows = true;
        terms.width = row->taps;
        terms.tap_pitch = -row->taps * bytes;
    }
    bool is_finite = true;
    for (int64_t i = 0; i < slices; i++) {
        char *data =
            find_slice(samples, inner, slice + slice_of_samples(samples, &boxes->taps, inner, i));
        if (data) {
            const struct planes planes = {patch_of(samples, data, inner, band), results,
                                          plan->block_bytes, STRIP * plan->result_pitch};
            terms.taps = taps + ((slices - i) * count - 1) * bytes;
            is_finite &=
                sum_taps(plan->kernels, plan->parts, &terms, count, plan->taps_bytes, &planes);
            terms.adds = true;
        }
    }
    return is_finite;
}

bool sum_block(const struct linear_plan *plan, const struct boxes *boxes, const struct boxes *next,
               struct lookahead *lookahead, bool has_new_taps, char *scratch) {
    const struct box *output = &boxes->output;
    const int inner = 1 + plan->strips_cross_rows;
    char *samples = scratch + plan->parts * plan->taps_bytes,
         *buffer = samples + plan->parts * plan->block_bytes;
    struct box staged;
    if (has_new_taps) {
        stage_taps(plan, &boxes->taps, scratch);
    }
    if (plan->stages_samples) {
        stage_samples(plan, &boxes->signal, &staged, samples);
    }
    bool is_finite = true;
    /* The little work of a row's last block would make the one after it prefetch far too much. */
    const bool is_full = 2 * row_span(output)->last > row_of(plan)->hop;
    lookahead = plan->prefetches && next && is_full ? lookahead : NULL;
    for (int64_t slice = 0, slices = slices_of(output, inner); slice < slices; slice++) {
        char *data = find_slice(output, inner, slice);
        const struct patch whole = patch_of(output, data, inner, 0);
        const int64_t sample_slice = slice_of_samples(&boxes->signal, output, inner, slice);
        if (lookahead && data) {
            aim_at_rows(lookahead, next, sample_slice, slice);
        }
        for (int64_t band = 0; data && band < whole.bottom; band += STRIP) {
            const struct patch theirs = {
                data + band * whole.pitch,          whole.pitch, 0, whole.last, 0,
                smaller(STRIP, whole.bottom - band)};
            const struct patch ours = {buffer, plan->result_pitch, 0, whole.last, 0, theirs.bottom};
            is_finite &=
                sum_band(plan, boxes, plan->stages_samples ? &staged : &boxes->signal, scratch,
                         sample_slice, band, plan->stages_results ? ours : theirs, lookahead);
            for (int64_t i = 0; plan->stages_results && i < theirs.bottom; i++) {
                join_parts(plan->kernels, buffer + i * ours.pitch, STRIP * ours.pitch,
                           row_view(output, theirs.data + i * theirs.pitch, 0, INT64_MAX));
            }
        }
    }
    return is_finite;
}
