/* The copies of a direct sum. They deal with strides, formats and boundaries, so that its kernels
 * see only rows of plain reals. */
#include <string.h>

#include "signal/buffers.h"
#include "signal/direct_sum.h"
#include "signal/terms.h"

enum { SHORT_RUN = 4096 }; /* bytes of a narrow block's row, and of the rows that are prefetched */

/* Copies along the term axes up to `depth`, and returns the end of the copy. The last tap meets the
 * first sample. */
static char *copy_taps(const struct linear_plan *plan, int depth, const char *source, char *place) {
    const struct direct_sum *self = plan->own;
    const int64_t count = term_axis(plan, depth)->taps;
    struct view taps = slice_of(layout_of(plan, IN_TAPS, self->term_axes[depth]), source,
                                self->descends ? 0 : count - 1, count);
    taps.stride *= self->descends ? 1 : -1;
    if (!depth) {
        move_planar(plan->kernels, MOVE_IN, taps, place, self->terms.tap_plane);
        return place + count * plan->kernels->real_bytes;
    }
    for (int64_t i = 0; i < count; i++) {
        place = copy_taps(plan, depth - 1, taps.data + i * taps.stride, place);
    }
    return place;
}

void buffer_taps(const struct linear_plan *plan, const char *taps, char *scratch) {
    const struct direct_sum *self = plan->own;
    const int64_t plane = self->terms.tap_plane;
    char *real_parts = scratch + (plan->parts - 1) * plane, *imaginary_parts = real_parts + plane;
    const int64_t bytes = copy_taps(plan, self->term_rank - 1, taps, real_parts) - real_parts;
    if (plan->operands[IN_TAPS].conjugate) {
        negate_reals(plan->kernels, imaginary_parts, imaginary_parts, bytes);
    }
    if (plan->parts == 2) {
        negate_reals(plan->kernels, imaginary_parts, scratch, bytes);
    }
}

/* Copies a run of the extended signal along the row, with all the channels merged into it. */
static void copy_run(const struct linear_plan *plan, struct view run, char *place) {
    const struct direct_sum *self = plan->own;
    const struct kernels *kernels = plan->kernels;
    const bool is_filled = !run.data;
    int64_t channels = self->dilation;
    run.pitch = self->channel_stride;
    run.parts = 1;
    if (is_filled) {
        run = view_of((char *)scalar_bytes(&self->fill, kernels), run.count, 0, 0, 1);
    }
    if (run.stride == channels * run.pitch) { /* then all the channels are one sequence */
        run.count *= channels;
        run.stride = run.pitch;
        channels = 1;
    }
    struct view to = view_of(place, 0, channels * kernels->real_bytes, kernels->real_bytes, 1);
    for (int part = 0; part < plan->parts; part++) {
        if (is_filled && (part || self->fill.as_double == 0)) {
            memset(to.data, 0, (size_t)(run.count * to.stride));
        } else {
            kernels->copy(&run, &to, channels, false);
        }
        run.data += kernels->real_bytes;
        to.data += self->terms.sample_plane;
    }
}

/* Copies along the axes up to `axis`. `source` is NULL where an outer axis has left the signal, so
 * that every sample is the boundary's constant. */
static void copy_samples(const struct block *block, int64_t first, int64_t last, int axis,
                         const char *source, char *place) {
    const struct linear_plan *plan = block->plan;
    const struct direct_sum *self = plan->own;
    const struct extent *extent = &plan->extents[axis];
    const struct span *span = &block->spans[axis];
    const struct view signal = slice_of(layout_of(plan, IN_SIGNAL, axis), source,
                                        -larger(0, span->origin), source ? extent->samples : 0);
    const int64_t end = span->origin + (axis ? span->count : last) + extent->skip;
    for (int64_t t = span->origin + (axis ? 0 : first); t < end;) {
        const struct view run = extended_run(signal, self->boundary, t, axis ? 1 : end - t);
        if (axis) {
            copy_samples(block, first, last, axis - 1, run.data, place);
        } else {
            const int64_t bytes = run.count * run.stride;
            if (plan->is_out_of_cache && !block->lookahead && bytes > 0 && bytes <= SHORT_RUN) {
                prefetch_short_run(
                    beyond(run.data, SHORT_RUN / bytes * extent[1].strides[IN_SIGNAL]), bytes);
            }
            copy_run(plan, run, place);
        }
        t += run.count;
        place += run.count * extent->strides[IN_SCRATCH];
    }
}

void buffer_samples(const struct block *block, int64_t first, int64_t last, char *scratch) {
    const struct linear_plan *plan = block->plan;
    const struct direct_sum *self = plan->own;
    const int64_t plane = self->terms.sample_plane;
    copy_samples(block, first, last, plan->rank - 1, block->data[IN_SIGNAL], scratch);
    if (plan->operands[IN_SIGNAL].conjugate) {
        negate_reals(plan->kernels, scratch + plane, scratch + plane, plane);
    }
}

/* Stores the low bytes of each sum, so integers wrap round as they do when C adds them. */
static ALWAYS_INLINE void store_integers(const void *sums, struct view to, size_t bytes) {
    const uint64_t unit = 1;
    const size_t low_end = *(const char *)&unit ? 0 : sizeof unit - bytes;
    for (int64_t i = 0; i < to.count; i++) {
        const int64_t word = (int64_t)((const double *)sums)[i];
        memcpy(to.data + i * to.stride, (const char *)&word + low_end, bytes);
    }
}

void store_results(const struct linear_plan *plan, char *scratch, char *output, int64_t count) {
    const struct direct_sum *self = plan->own;
    struct view to = slice_of(layout_of(plan, IN_OUTPUT, 0), output, 0, count);
    const int64_t bytes = format_bytes(to.format, 0);
    to.stride /= self->dilation;
    if (!holds_integers(to.format)) {
        move_planar(plan->kernels, MOVE_OUT, to, scratch, self->terms.result_plane);
    } else if (bytes == 1) {
        store_integers(scratch, to, 1);
    } else if (bytes == 2) {
        store_integers(scratch, to, 2);
    } else if (bytes == 4) {
        store_integers(scratch, to, 4);
    } else {
        store_integers(scratch, to, 8);
    }
}
