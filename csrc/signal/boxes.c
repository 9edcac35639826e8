#include "signal/boxes.h"

#include "sweeps/aim.h"

static void start_box(struct box *box, const struct linear_plan *plan, const char *data,
                      struct operand operand) {
    box->kernels = plan->kernels;
    box->data = (char *)data + operand.offset;
    box->format = operand.format;
    box->conjugate = operand.conjugate;
    box->parts = plan->parts;
    box->rank = plan->rank;
}

static void set_channels(struct box *box, int64_t start, int64_t count, int64_t stride) {
    box->data += start * stride;
    box->channels = count;
    box->channel_stride = stride;
}

/* For the results from `start` on. A direct sum keeps its results apart, from place 0 on. */
static void set_spans(struct boxes *boxes, const struct linear_plan *plan, int i, int64_t start) {
    const struct extent *axis = &axes_of(plan)[i];
    const int64_t origin = axis->first + start - axis->skip, first = larger(0, -origin);
    const int64_t count = smaller(axis->hop, axis->count - start),
                  skip = plan->is_direct ? 0 : axis->skip;
    /* Later samples are terms of no result here, and a NaN among them would spoil these. */
    const int64_t last = smaller(axis->skip + count, axis->samples - origin);
    boxes->signal.data += (origin + first) / axis->scattered * axis->signal_stride;
    boxes->signal.spans[i] = (struct span){first, last, axis->signal_stride, axis->length};
    boxes->taps.spans[i] = (struct span){0, axis->taps, axis->taps_stride,
                                         plan->is_direct ? axis->taps : axis->length};
    boxes->output.data += start * axis->output_stride;
    boxes->output.spans[i] = (struct span){skip, skip + count, axis->output_stride,
                                           plan->is_direct ? axis->hop : axis->length};
}

void find_boxes(struct boxes *boxes, const struct linear_plan *plan, int64_t block,
                const char *signal, const char *taps, char *output) {
    start_box(&boxes->signal, plan, signal, plan->signal);
    start_box(&boxes->taps, plan, taps, plan->taps);
    start_box(&boxes->output, plan, output, (struct operand){0, NATIVE_REAL, false});
    for (int d = plan->batch_rank + plan->rank - 1; d >= 0; d--) {
        const struct extent *extent = &plan->extents[d];
        const int64_t start = block % extent->blocks * extent->hop;
        block /= extent->blocks;
        if (d >= plan->batch_rank) {
            set_spans(boxes, plan, d - plan->batch_rank, start);
        } else if (d == plan->batch_rank - 1) {
            const int64_t count = smaller(extent->hop, extent->count - start);
            set_channels(&boxes->signal, start, count, extent->signal_stride);
            set_channels(&boxes->taps, start,
                         extent->taps_stride || joins_channels(plan) ? count : 1,
                         extent->taps_stride);
            set_channels(&boxes->output, start, count, extent->output_stride);
        } else {
            boxes->signal.data += start * extent->signal_stride;
            boxes->taps.data += start * extent->taps_stride;
            boxes->output.data += start * extent->output_stride;
        }
    }
}

char *find_slice(const struct box *box, int inner, int64_t slice) {
    char *data = box->data;
    for (int i = box->rank - 1 - inner; i >= 0; i--) {
        const struct span *span = &box->spans[i];
        const int64_t place = i ? slice % span->length : slice;
        if (place < span->first || place >= span->last) {
            return NULL;
        }
        data += (place - span->first) * span->stride;
        slice = i ? slice / span->length : 0;
    }
    return data;
}

static struct area row_area(const struct box *box) {
    const struct span *span = row_span(box);
    return (struct area){0, lies_close(box) ? (span->last - span->first) * span->stride : 0};
}

void aim_at_rows(struct lookahead *lookahead, const struct boxes *boxes, int64_t sample_row,
                 int64_t result_row) {
    aim(lookahead, (struct area[]){row_area(&boxes->signal), row_area(&boxes->output)},
        find_row(&boxes->signal, sample_row), find_row(&boxes->output, result_row));
}

struct view row_view(const struct box *box, char *row, int64_t first, int64_t last) {
    const struct span *span = row_span(box);
    first = larger(first, span->first);
    const int64_t count = row ? larger(0, smaller(last, span->last) - first) : 0;
    struct view view = view_of(count ? row + (first - span->first) * span->stride : NULL, count,
                               span->stride, box->channel_stride, box->parts);
    view.format = box->format;
    return view;
}
