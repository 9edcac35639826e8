#include "signal/boxes.h"

#include "sweeps/lookahead.h"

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
    boxes->signal.data += (origin + first) * axis->signal_stride;
    boxes->signal.spans[i] = (struct span){first, last, axis->signal_stride, axis->length, origin};
    boxes->taps.spans[i] = (struct span){0, axis->taps, axis->taps_stride, axis->length, 0};
    boxes->output.data += start * axis->output_stride;
    boxes->output.spans[i] =
        (struct span){skip, skip + count, axis->output_stride, axis->length, start - skip};
}

void find_boxes(struct boxes *boxes, const struct linear_plan *plan, int64_t block,
                const char *signal, const char *taps, char *output) {
    start_box(&boxes->signal, plan, signal, plan->signal);
    start_box(&boxes->taps, plan, taps, plan->taps);
    start_box(&boxes->output, plan, output, (struct operand){0, plan->output_format, false});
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

char *find_row(const struct box *box, int64_t row) {
    char *data = box->data;
    for (int i = box->rank - 2; i >= 0; i--) {
        const struct span *span = &box->spans[i];
        const int64_t place = i ? row % span->length : row;
        if (place < span->first || place >= span->last) {
            return NULL;
        }
        data += (place - span->first) * span->stride;
        row = i ? row / span->length : 0;
    }
    return data;
}

static struct area box_area(const struct box *box, int64_t channels) {
    const int64_t element_bytes =
        channels * box->parts * format_bytes(box->format, box->kernels->real_bytes);
    int64_t reach = element_bytes, bytes = element_bytes;
    for (const struct span *span = box->spans; span < box->spans + box->rank; span++) {
        reach += (span->last - span->first - 1) * magnitude(span->stride);
        bytes *= span->stride > 0 ? span->last - span->first : 0;
    }
    return (struct area){0, reach <= 2 * bytes ? reach : 0};
}

void aim_at_boxes(struct lookahead *lookahead, const struct linear_plan *plan,
                  const struct boxes *next) {
    const int64_t channels = next->output.channels * row_of(plan)->dilation;
    aim(lookahead,
        (struct area[]){box_area(&next->signal, channels), box_area(&next->output, channels)},
        next->signal.data, next->output.data);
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
