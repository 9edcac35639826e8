#include "signal/frames_plan.h"

#include "signal/workspace.h"
#include "sweeps/lookahead.h"
#include "transforms/algorithms.h"

enum {
    MOST_IN_A_BLOCK = 64,   /* frames; more would only be wasted on a short signal */
    TRANSPOSED_BYTES = 512, /* that a group moves at once, of each bin of transposed spectra */
    FRAMES_PER_PAIR = 16,   /* in a group, so that the sums of many pairs are fetched seldom */
    LEAST_IN_A_GROUP = 4,   /* frames, which share the cost of aiming and of fetching their sums */
    ENOUGH_CHUNKS = 256,    /* for any number of workers */
    FEW_GROUPS = 16,        /* need no chunks to be summed accurately */
    SUMS_SHARE = 16 /* the sums of the chunks take at most 1 / SUMS_SHARE of the samples' size */
};

/* Which signals vary along a loop. */
enum role { BOTH, ONLY_FIRST, ONLY_SECOND, ROLES };

static enum role role_of(const struct frames_request *request, const struct loop *loop) {
    return request->signal_count == 1 ? BOTH
           : !loop->strides[1]        ? ONLY_FIRST
           : !loop->strides[0]        ? ONLY_SECOND
                                      : BOTH;
}

static void sort_channels(struct frames_plan *plan, const struct frames_request *request) {
    struct loop *sorted = plan->request.loops;
    struct channels sets[ROLES];
    for (enum role role = BOTH; role < ROLES; role++) {
        sets[role] = (struct channels){sorted, 1};
        for (const struct loop *loop = request->loops + request->loop_count;
             loop-- > request->loops;) {
            if (loop->count > 1 && role_of(request, loop) == role) {
                *sorted++ = *loop;
                sets[role].count *= loop->count;
            }
        }
    }
    const struct channels *first = &sets[ONLY_FIRST], *second = &sets[ONLY_SECOND];
    const struct frames_signal *x = request->signals, *y = x + 1;
    plan->may_be_twins = request->signal_count == 2 && x->length == y->length &&
                         x->stride == y->stride && x->format == y->format &&
                         first->count == second->count;
    for (int64_t i = 0; plan->may_be_twins && i < first->count; i++) {
        plan->may_be_twins = loop_offset(first->loops, i, 0) == loop_offset(second->loops, i, 1);
    }
    plan->streamed_signal = second->count > first->count;
    plan->batch = sets[BOTH];
    plan->streamed = first[plan->streamed_signal];
    plan->kept = first[!plan->streamed_signal];
    plan->kept.count *= request->signal_count - 1;
    plan->is_batch_innermost =
        plan->batch.count > 1 && magnitude(plan->batch.loops->strides[0]) < CACHE_LINE;
}

/* A block stays in L1, unless its transforms gain by having one in each lane. The block of a piece
 * depends on the length alone, so that a frame has the same bits in any call. Returns the cost of a
 * frame. */
static double choose_block(struct frames_plan *plan) {
    const struct frames_request *request = &plan->request;
    const struct kernels *kernels = plan->kernels;
    const int64_t lanes = kernels->lanes, pitch = plan->taper.pitch;
    const int64_t fitting = row_block_bytes(plan->machine) / pitch;
    struct problem problem = {.machine = plan->machine,
                              .kernels = kernels,
                              .length = request->padded,
                              .family = request->parts == 2 ? COMPLEX : REAL,
                              .layout = ALONG};
    const double along = recipe_cost(&problem), reals = (double)plan->taper.padded;
    plan->block =
        fitting < lanes ? larger(fitting, 1) : smaller(fitting / lanes * lanes, MOST_IN_A_BLOCK);
    if (fitting < lanes && lanes * pitch <= early_bytes(plan->machine)) {
        problem.layout = ACROSS;
        const double across =
            (recipe_cost(&problem) + 2 * reals * transposition_cost(kernels)) / (double)lanes;
        plan->block = across < along ? lanes : plan->block;
    }
    if (!request->is_piece) {
        plan->block = smaller(plan->block, request->frames);
    }
    return along + COST_POINTWISE * reals / (double)lanes;
}

static void choose_group(struct frames_plan *plan) {
    const struct frames_request *request = &plan->request;
    const int64_t apart = magnitude(request->frame_stride);
    plan->is_transposed = !request->is_summed && apart && apart < magnitude(request->bin_stride);
    const int64_t wanted = plan->is_transposed    ? TRANSPOSED_BYTES / apart
                           : plan->kept.count > 1 ? FRAMES_PER_PAIR
                                                  : LEAST_IN_A_GROUP;
    /* Transposed spectra are prefetched for the whole group, and take as much of L2 again. */
    const int64_t fitting =
        level2_room(plan->machine) / (plan->bins_pitch * (1 + plan->is_transposed));
    plan->group =
        round_up(larger(1, smaller(smaller(wanted, fitting), request->frames)), plan->block);
    plan->groups = divide_up(request->frames, plan->group);
}

/* Rounding errors grow with the number of terms in a sum. They are least if there are as many
 * chunks as each has groups. More chunks keep more workers busy. */
static void choose_chunks(struct frames_plan *plan) {
    const struct frames_request *request = &plan->request;
    const double samples = (double)request->frames * (double)request->hop *
                           (double)(plan->streamed.count + plan->kept.count);
    const double sums = (double)plan->spectra.count * (double)plan->streamed.count *
                        (double)larger(1, 2 * plan->kept.count);
    const double groups = (double)plan->groups, room = samples / sums / SUMS_SHARE;
    const double shares = useful_workers(plan->machine, ENOUGH_CHUNKS, plan->cost / 2);
    const double wanted = fmax(groups > FEW_GROUPS ? sqrt(groups) : 1, shares);
    const int64_t chunks = (int64_t)fmin(wanted, fmax(2, room));
    plan->chunk = request->is_summed ? divide_up(plan->groups, chunks) : 1;
    plan->chunks = divide_up(plan->groups, plan->chunk);
    plan->units = plan->batch.count * plan->chunks;
}

/* The first cache line is for the timer of frame_groups.c. */
static void lay_out_scratch(struct frames_plan *plan) {
    const struct frames_request *request = &plan->request;
    const int64_t spectra = plan->group * plan->bins_pitch;
    const int64_t sample = request->parts * plan->kernels->real_bytes;
    const int64_t line =
        (plan->group - 1) * smaller(request->hop, request->length) + request->length;
    int64_t bytes = CACHE_LINE;
    plan->rows_at = append_buffer(&bytes, plan->block * plan->taper.pitch);
    plan->spectra_at = append_buffer(&bytes, (plan->kept.count + 1) * spectra);
    plan->outcomes_at =
        append_buffer(&bytes, plan->kept.count && !request->is_summed ? spectra : 0);
    plan->window_at = append_buffer(&bytes, staggered(request->length * sample));
    plan->line_at = append_buffer(&bytes, staggered(line * sample));
    plan->scratch_bytes = bytes;
}

static void choose_areas(struct frames_plan *plan) {
    const struct frames_request *request = &plan->request;
    const int64_t real_bytes = plan->kernels->real_bytes;
    struct view samples = plan->signals[0];
    samples.count = smaller(request->hop, request->length);
    plan->looks_ahead = (double)(request->frames * plan->batch.count) * (double)plan->bins_pitch >
                        (double)beyond_level2_bytes(plan->machine);
    if (!plan->is_batch_innermost) {
        plan->areas[0] = area_of(&samples, plan->group, real_bytes);
    }
    if (!request->is_summed) {
        plan->areas[1] = area_of(&plan->spectra, plan->group, real_bytes);
    }
}

void choose_frames(struct frames_plan *plan, const struct frames_request *request) {
    const struct kernels *kernels = plan->kernels;
    const int parts = request->parts;
    const int64_t bins = request->is_onesided ? request->padded / 2 + 1 : request->padded;
    plan->request = *request;
    sort_channels(plan, request);
    for (int i = 0; i < 2; i++) {
        const struct frames_signal *signal = &request->signals[i];
        plan->signals[i] =
            view_of(NULL, signal->length, signal->stride, request->hop * signal->stride, parts);
        plan->signals[i].format = (enum format)signal->format;
    }
    plan->spectra = view_of(NULL, bins, request->bin_stride, request->frame_stride,
                            outcome_parts(request->outcome));
    plan->spectra.format = (enum format)request->spectra_format;
    plan->taper = (struct taper){.length = request->length * parts,
                                 .padded = request->padded * parts,
                                 .rotation = request->rotation * parts,
                                 .hop = request->hop * parts * kernels->real_bytes,
                                 .pitch = staggered(request->padded * parts * kernels->real_bytes),
                                 .parts = parts,
                                 .fitted = request->fitted};
    plan->bins_pitch = staggered(divide_up(bins, kernels->lanes) * kernels->split_bytes);
    plan->cost = choose_block(plan) * (double)request->frames * (double)plan->batch.count *
                 (double)(plan->streamed.count + plan->kept.count);
    choose_group(plan);
    choose_chunks(plan);
    lay_out_scratch(plan);
    choose_areas(plan);
}
