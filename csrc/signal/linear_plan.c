/* From a request to the cheaper of its two plans. */
#include "signal/linear_plan.h"

#include <math.h>
#include <string.h>

#include "planner/costs.h"
#include "planner/integers.h"
#include "signal/direct_sum_plan.h"
#include "signal/overlap_save_plan.h"

enum {
    MAX_EXTENTS = SANGI_MAX_RANK + 2, /* with the channels and the row, should there be none */
    ROW_VECTORS = 2                   /* an axis that fills fewer makes a poor row */
};

static const struct extent single = {1, 1, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 1, 0};

/* Leaves of one operand only the elements that are terms of a wanted result. */
static void crop(struct extent *extent, int64_t *length, int64_t other, int64_t stride,
                 struct operand *operand) {
    const int64_t start = larger(0, extent->first - other + 1);
    *length = smaller(*length, extent->first + extent->count) - start;
    extent->first -= start;
    operand->offset += start * stride;
}

static bool has_larger_taps(const struct linear_request *request) {
    double ratio = 1;
    for (int d = 0; d < request->rank; d++) {
        ratio *= (double)request->dimensions[d].taps_length /
                 (double)request->dimensions[d].signal_length;
    }
    return ratio > 1;
}

/* Correlation is convolution with strides that run backwards. A convolved dimension in which either
 * side has one element is a batch. */
static struct extent read_dimension(struct linear_plan *plan, const struct linear_request *request,
                                    int d) {
    sangi_convolution_dimension given = request->dimensions[d];
    if (d >= request->rank) {
        given.signal_length = given.taps_length = given.count;
    } else if (request->options & SANGI_CORRELATE) {
        (plan->is_swapped ? &plan->signal : &plan->taps)->offset +=
            (given.taps_length - 1) * given.taps_stride;
        given.taps_stride = -given.taps_stride;
    }
    struct extent extent = single;
    extent.samples = plan->is_swapped ? given.taps_length : given.signal_length;
    extent.taps = plan->is_swapped ? given.signal_length : given.taps_length;
    extent.signal_stride = plan->is_swapped ? given.taps_stride : given.signal_stride;
    extent.taps_stride = plan->is_swapped ? given.signal_stride : given.taps_stride;
    extent.output_stride = given.output_stride;
    extent.count = extent.blocks = given.count;
    extent.dimension = d;
    const bool keeps_taps = request->order != _ANY_ORDER; /* even those that only meet padding */
    if (d < request->rank) {
        extent.first = given.first;
        if (request->boundary == _FILLED) {
            crop(&extent, &extent.samples, extent.taps, extent.signal_stride, &plan->signal);
        }
        if (!keeps_taps) {
            crop(&extent, &extent.taps, extent.samples, extent.taps_stride, &plan->taps);
        }
    }
    if (d >= request->rank || (extent.samples == 1 && !keeps_taps) || extent.taps == 1) {
        extent.signal_stride *= extent.samples > 1;
        extent.taps_stride *= extent.taps > 1;
        extent.samples = extent.count;
        extent.taps = 1;
    }
    return extent;
}

static void move_to_end(struct extent *extents, int count, int place) {
    const struct extent moved = extents[place];
    memmove(extents + place, extents + place + 1, (size_t)(count - 1 - place) * sizeof *extents);
    extents[count - 1] = moved;
}

/* A direct sum takes the colours of a row of pixels as one row, with its taps spread out. */
static bool merge_channels(struct linear_plan *plan) {
    struct extent *inner = row_of(plan), *outer = inner - 1;
    if (plan->rank < 2 || inner->taps > 1 || inner->count > STRIP * plan->kernels->lanes ||
        outer->output_stride != inner->count * inner->output_stride) {
        return false;
    }
    outer->dilation = inner->count;
    outer->channel_stride = inner->signal_stride;
    plan->rank--;
    return true;
}

/* The rows run along the axis with the smallest stride, unless that is short and another is not.
 * Too many taps for one running sum need a row that they can be halved along. */
static void choose_row(struct linear_plan *plan) {
    struct extent *axes = axes_of(plan);
    int best = plan->rank - 1, most_taps = best;
    double taps = (double)axes[best].taps;
    for (int i = best - 1; i >= 0; i--) {
        const int64_t had = axes[best].count + (plan->is_direct ? 0 : axes[best].taps);
        const int64_t offered = axes[i].count + (plan->is_direct ? 0 : axes[i].taps);
        best = had < ROW_VECTORS * plan->kernels->lanes && offered > had ? i : best;
        most_taps = axes[i].taps > axes[most_taps].taps ? i : most_taps;
        taps *= (double)axes[i].taps;
    }
    const bool would_drift = plan->is_direct && plan->order == _ANY_ORDER &&
                             taps > MAX_RUNNING_TAPS && axes[best].taps <= MAX_RUNNING_ROW;
    move_to_end(axes, plan->rank, would_drift ? most_taps : best);
}

/* Members that lie closer than a row's elements share cache lines, so they share a block too. */
static void choose_channels(struct linear_plan *plan) {
    struct extent *channels = channels_of(plan);
    int64_t closest = magnitude(row_of(plan)->output_stride);
    /* Failing those, the innermost members, whose rows may be short enough to go together. */
    int found = plan->batch_rank - 1 - (plan->batch_rank > 1 && !plan->is_direct);
    for (int i = 0; !plan->is_direct && i < plan->batch_rank - 1; i++) {
        if (magnitude(plan->extents[i].output_stride) < closest) {
            closest = magnitude(plan->extents[i].output_stride);
            found = i;
        }
    }
    move_to_end(plan->extents, plan->batch_rank, found);
    channels->hop = smaller(channels->count, larger(1, CACHE_LINE / larger(1, closest)));
    channels->blocks = divide_up(channels->count, channels->hop);
}

/* Members with taps of their own go outermost, so that the taps seldom change. A direct sum keeps
 * its rows apart by itself, so there the members that share their taps are an axis like another. */
static void arrange(struct linear_plan *plan, const struct extent *given, int count) {
    enum { OWN_TAPS, SHARED_TAPS, AXES };
    int64_t strides[SANGI_MAX_RANK];
    int order[SANGI_MAX_RANK], placed = 0;
    for (int d = 0; d < count; d++) {
        strides[d] = given[d].output_stride;
    }
    sort_by_magnitude(strides, count, order);
    for (int group = OWN_TAPS; group <= AXES; group++) {
        if (group == AXES) {
            plan->extents[placed++] = single;
            plan->batch_rank = placed;
        }
        for (int i = count - 1; i >= 0; i--) {
            // NOLINTNEXTLINE(clang-analyzer-security.ArrayBound): the rank has been checked
            const struct extent *extent = &given[order[i]];
            const int own = extent->taps > 1      ? AXES
                            : extent->taps_stride ? OWN_TAPS
                            : plan->is_direct     ? AXES
                                                  : SHARED_TAPS;
            if (own == group && (extent->count > 1 || extent->taps > 1)) {
                plan->extents[placed++] = *extent;
            }
        }
    }
    if (placed == plan->batch_rank) {
        plan->extents[placed++] = single;
    }
    plan->rank = placed - plan->batch_rank;
    if (!merge_channels(plan)) {
        choose_row(plan);
    }
    choose_channels(plan);
}

bool choose_linear(struct linear_plan *plan, const struct linear_request *request,
                   struct arena *arena) {
    const int parts = request->options & SANGI_COMPLEX ? 2 : 1;
    const struct operand signal = {0, request->signal_format, false};
    const struct operand taps = {0, request->taps_format,
                                 parts == 2 && request->options & SANGI_CORRELATE};
    const bool is_swapped = request->order != _BY_FOURS && has_larger_taps(request);
    struct extent given[SANGI_MAX_RANK], extents[2][MAX_EXTENTS];
    struct linear_plan direct = {.machine = request->machine,
                                 .kernels = request->kernels,
                                 .parts = parts,
                                 .is_swapped = is_swapped,
                                 .signal = is_swapped ? taps : signal,
                                 .taps = is_swapped ? signal : taps,
                                 .extents = extents[0],
                                 .output_format = request->output_format,
                                 .order = request->order,
                                 .descends = request->order && request->descends != is_swapped,
                                 .boundary = request->boundary,
                                 .fill = scalar_of(request->fill)};
    if (request->order == _BY_FOURS && request->dimensions[request->rank - 1].taps_length < 4) {
        direct.order = _RUNNING;
    }
    for (int d = 0; d < request->total_rank; d++) {
        given[d] = read_dimension(&direct, request, d);
    }
    *plan = direct;
    plan->extents = extents[1];
    arrange(plan, given, request->total_rank);
    plan->cost = request->options & SANGI_DIRECT || row_of(plan)->taps == 1
                     ? INFINITY
                     : choose_block_lengths(plan);
    direct.is_direct = true;
    arrange(&direct, given, request->total_rank);
    direct.cost = choose_direct_blocks(&direct);
    *plan = direct.cost <= plan->cost ? direct : *plan;

    const int count = plan->batch_rank + plan->rank;
    struct extent *kept = arena_allocate(arena, count * (int64_t)sizeof *kept);
    if (!kept || isinf(plan->cost)) {
        return false;
    }
    plan->extents = memcpy(kept, plan->extents, (size_t)count * sizeof *kept);
    plan->is_worth_sharing = plan->cost >= 2 * (double)plan->machine->thread_cycles;
    plan->is_brief = plan->cost < COST_HANDOVER;
    if (!plan->is_direct && !choose_block_recipes(plan, arena)) {
        return false;
    }
    plan->blocks = 1;
    for (int d = 0; d < count; d++) {
        plan->blocks *= kept[d].blocks;
    }
    return true;
}
