#include "signal/linear_plan.h"

#include "planner/thresholds.h"

enum { ROW_VECTORS = 2 }; /* an axis that fills fewer makes a poor row */

static const struct extent single = {1, 1, 0, 1, 1, 0, 1, 1, {0}, 0, NULL};

static bool has_larger_taps(const struct linear_request *request) {
    double ratio = 1;
    for (int d = 0; d < request->rank; d++) {
        ratio *= (double)request->dimensions[d].taps_length /
                 (double)request->dimensions[d].signal_length;
    }
    return ratio > 1;
}

/* Leaves of one operand only the elements that are terms of a wanted result. Returns how many. */
static int64_t crop(struct linear_plan *plan, struct extent *extent, int array, int64_t length,
                    int64_t other_length) {
    const int64_t end = extent->first + extent->count;
    const int64_t start = larger(0, extent->first - other_length + 1);
    extent->first -= start;
    plan->operands[array].offset += start * extent->strides[array];
    return smaller(length, end) - start;
}

/* Correlation is convolution with taps whose strides run backwards. A convolved dimension in which
 * either operand has one element becomes a dimension of the batch. */
static struct extent read_dimension(struct linear_plan *plan, const struct linear_request *request,
                                    int d) {
    const sangi_convolution_dimension given = request->dimensions[d];
    const int signal = plan->is_swapped, taps = !signal; /* the roles of the caller's arrays */
    struct extent extent = single;
    extent.strides[signal] = given.signal_stride;
    extent.strides[taps] = given.taps_stride;
    extent.strides[IN_OUTPUT] = given.output_stride;
    extent.samples = extent.count = given.count;
    extent.dimension = d;
    if (d >= request->rank) {
        return extent;
    }
    if (request->options & SANGI_CORRELATE) {
        plan->operands[taps].offset += (given.taps_length - 1) * given.taps_stride;
        extent.strides[taps] = -given.taps_stride;
    }
    const int64_t lengths[] = {given.signal_length, given.taps_length};
    const bool keeps_taps = request->order != _ANY_ORDER; /* even those that only meet padding */
    extent.first = given.first;
    extent.samples = request->boundary == _FILLED
                         ? crop(plan, &extent, IN_SIGNAL, lengths[signal], lengths[taps])
                         : lengths[signal];
    extent.taps =
        keeps_taps ? lengths[taps] : crop(plan, &extent, IN_TAPS, lengths[taps], extent.samples);
    if ((extent.samples == 1 && !keeps_taps) || extent.taps == 1) {
        extent.strides[IN_SIGNAL] *= extent.samples > 1;
        extent.strides[IN_TAPS] *= extent.taps > 1;
        extent.samples = extent.count;
        extent.taps = 1;
    }
    return extent;
}

enum group { AXES, SHARED_TAPS, OWN_TAPS };

static enum group group_of(const struct extent *extent, bool widens_blocks) {
    return extent->taps > 1           ? AXES
           : extent->strides[IN_TAPS] ? OWN_TAPS
           : widens_blocks            ? AXES
                                      : SHARED_TAPS;
}

static bool lies_inside(const struct extent *a, const struct extent *b, bool widens_blocks) {
    const int order = (int)group_of(a, widens_blocks) - (int)group_of(b, widens_blocks);
    return order ? order < 0 : magnitude(a->strides[IN_OUTPUT]) <= magnitude(b->strides[IN_OUTPUT]);
}

void read_request(struct linear_plan *plan, const struct linear_request *request,
                  bool widens_blocks) {
    plan->parts = request->options & SANGI_COMPLEX ? 2 : 1;
    plan->is_swapped = request->order <= _RUNNING && has_larger_taps(request);
    plan->operands[plan->is_swapped].format = request->signal_format;
    plan->operands[!plan->is_swapped] = (struct operand){
        0, request->taps_format, plan->parts == 2 && request->options & SANGI_CORRELATE};
    plan->operands[IN_OUTPUT].format = request->output_format;

    *plan->extents++ = single; /* for a method that needs a row when the rank is 0 */
    double bytes = 2 * (double)(plan->parts * plan->kernels->real_bytes);
    for (int d = 0; d < request->total_rank; d++) {
        const struct extent extent = read_dimension(plan, request, d);
        if (extent.count > 1 || extent.taps > 1) {
            struct extent *place = plan->extents + plan->total_rank++;
            for (; place > plan->extents && lies_inside(&extent, place - 1, widens_blocks);
                 place--) {
                *place = place[-1];
            }
            *place = extent;
            plan->rank += group_of(&extent, widens_blocks) == AXES;
            bytes *= (double)extent.count;
        }
    }
    plan->extents[plan->total_rank++] = single;
    plan->is_out_of_cache = bytes > (double)safe_level3_bytes(plan->machine);
}

int choose_row(const struct linear_plan *plan, bool counts_taps) {
    int best = 0;
    int64_t longest = 0;
    for (int i = 0; i < plan->rank && longest < ROW_VECTORS * plan->kernels->lanes; i++) {
        const int64_t length = plan->extents[i].count + counts_taps * plan->extents[i].taps;
        best = length > longest ? i : best;
        longest = larger(longest, length);
    }
    return best;
}

void move_to_front(struct extent *extents, int index) {
    const struct extent moved = extents[index];
    for (; index; index--) {
        extents[index] = extents[index - 1];
    }
    *extents = moved;
}

/* An array is left out if it runs backwards, or if a block's part of it is mostly gaps. */
void plan_lookahead(struct linear_plan *plan, int64_t channels) {
    for (int i = 0; i < 2; i++) {
        const int array = i ? IN_OUTPUT : IN_SIGNAL;
        int64_t bytes = channels * plan->parts *
                        format_bytes(plan->operands[array].format, plan->kernels->real_bytes);
        int64_t reach = bytes;
        for (const struct extent *axis = plan->extents; axis < plan->extents + plan->rank; axis++) {
            const int64_t count = i ? axis->hop : smaller(axis->skip + axis->hop, axis->samples);
            reach += (count - 1) * magnitude(axis->strides[array]);
            bytes *= axis->strides[array] > 0 ? count : 0;
        }
        plan->areas[i].bytes = reach <= 2 * bytes ? reach : 0;
    }
}

void locate_block(struct block *block, int64_t number, char *const arrays[3]) {
    for (int array = 0; array < 3; array++) {
        block->data[array] = arrays[array] + block->plan->operands[array].offset;
    }
    for (int d = 0; d < block->plan->total_rank; d++) {
        const struct extent *extent = &block->plan->extents[d];
        const int64_t start = number % extent->blocks * extent->hop, skip = extent->skip;
        const int64_t origin = extent->first + start - skip;
        const int64_t count = smaller(extent->hop, extent->count - start);
        number /= extent->blocks;
        /* Samples after the last result are left out, since a NaN among them would spoil it. */
        block->spans[d] = (struct span){
            origin,
            count,
            {larger(0, -origin), 0, skip},
            {smaller(skip + count, extent->samples - origin), extent->taps, skip + count}};
        block->data[IN_SIGNAL] += larger(0, origin) * extent->strides[IN_SIGNAL];
        block->data[IN_TAPS] += extent->taps == 1 ? start * extent->strides[IN_TAPS] : 0;
        block->data[IN_OUTPUT] += start * extent->strides[IN_OUTPUT];
    }
}
