#include "signal/frames_plan.h"

#include "sweeps/lookahead.h"
#include "transforms/algorithms.h"

enum {
    MOST_IN_A_BLOCK = 64, /* frames; more would only be wasted on a short signal */
    TURNED_BYTES =
        512, /* of each row of spectra that lie bin by bin, which a group moves at once */
    FRAMES_PER_PAIR = 16, /* in a group, so that the sums of many pairs are fetched seldom */
    LEAST_IN_A_GROUP = 4, /* frames, which share the cost of aiming and of fetching their sums */
    FEW_GROUPS = 16,      /* need no chunks to be summed well */
    SUMS_SHARE = 64       /* the sums of the chunks take at most this part of the samples' size */
};

enum role { MEMBERS, ONLY_FIRST, ONLY_SECOND, ROLES };

static enum role role_of(const struct frames_request *request, const struct frames_loop *loop) {
    return request->signal_count == 1 ? MEMBERS
           : !loop->strides[1]        ? ONLY_FIRST
           : !loop->strides[0]        ? ONLY_SECOND
                                      : MEMBERS;
}

static bool are_twins(const struct frames_request *request, const struct channels sets[ROLES]) {
    const struct frames_signal *x = request->signals, *y = x + 1;
    bool same = x->length == y->length && x->stride == y->stride && x->format == y->format &&
                sets[ONLY_FIRST].rank == sets[ONLY_SECOND].rank;
    for (int i = 0; same && i < sets[ONLY_FIRST].rank; i++) {
        const struct frames_loop *first = sets[ONLY_FIRST].loops + i,
                                 *second = sets[ONLY_SECOND].loops + i;
        same = first->count == second->count && first->strides[0] == second->strides[1];
    }
    for (int i = 0; same && i < sets[MEMBERS].rank; i++) {
        same = sets[MEMBERS].loops[i].strides[0] == sets[MEMBERS].loops[i].strides[1];
    }
    return same;
}

static bool sort_channels(struct frames_plan *plan, struct arena *arena) {
    const struct frames_request *request = &plan->request;
    struct frames_loop *loops =
        arena_allocate(arena, (request->loop_count + 1) * (int64_t)sizeof *loops);
    struct channels sets[ROLES];
    for (int role = MEMBERS; loops && role < ROLES; role++) {
        sets[role] = (struct channels){loops, 0, 1};
        for (const struct frames_loop *loop = request->loops + request->loop_count;
             loop-- > request->loops;) {
            if (loop->count > 1 && (int)role_of(request, loop) == role) {
                *loops++ = *loop;
                sets[role].rank++;
                sets[role].count *= loop->count;
            }
        }
    }
    if (!loops) {
        return false;
    }
    plan->passing_signal = sets[ONLY_SECOND].count > sets[ONLY_FIRST].count;
    plan->members = sets[MEMBERS];
    plan->passing = sets[ONLY_FIRST + plan->passing_signal];
    plan->kept = sets[ONLY_SECOND - plan->passing_signal];
    plan->kept.count *= request->signal_count - 1;
    plan->may_be_twins = request->signal_count == 2 && are_twins(request, sets);
    plan->members_first =
        plan->members.rank && magnitude(plan->members.loops->strides[0]) < CACHE_LINE;
    return true;
}

/* A block stays in L1, unless its transforms gain by filling a tile. That of a piece
 * goes by the length alone, so that a frame has the same bits in any call. Returns the cost of a
 * frame. */
static double choose_block(struct frames_plan *plan) {
    const struct frames_request *request = &plan->request;
    const struct kernels *kernels = plan->kernels;
    const int64_t lanes = kernels->lanes,
                  fitting = row_block_bytes(plan->machine) / plan->row_pitch;
    struct problem problem = {
        plan->machine, kernels, request->padded, request->parts == 2 ? COMPLEX : REAL, ALONG, 0,
        false};
    const double along = recipe_cost(&problem), reals = (double)(request->padded * request->parts);
    plan->block =
        fitting < lanes ? larger(fitting, 1) : smaller(fitting / lanes * lanes, MOST_IN_A_BLOCK);
    if (fitting < lanes && lanes * plan->row_pitch <= early_bytes(plan->machine)) {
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

static bool is_turned(const struct frames_request *request) {
    const int64_t apart = magnitude(request->frame_stride);
    return !request->is_summed && apart && apart < magnitude(request->bin_stride);
}

static void choose_group(struct frames_plan *plan) {
    const struct frames_request *request = &plan->request;
    const int64_t apart = magnitude(request->frame_stride);
    const int64_t wanted = is_turned(request)     ? TURNED_BYTES / apart
                           : plan->kept.count > 1 ? FRAMES_PER_PAIR
                                                  : LEAST_IN_A_GROUP;
    /* Turned spectra are prefetched for the whole group, and take as much of the cache again. */
    const int64_t fitting =
        level2_room(plan->machine) / (plan->bins_pitch * (1 + is_turned(request)));
    plan->group =
        round_up(larger(1, smaller(smaller(wanted, fitting), request->frames)), plan->block);
    plan->groups = divide_up(request->frames, plan->group);
}

/* Rounding errors grow with the terms of each sum. They are least with as many chunks as each has
 * groups. */
static void choose_chunks(struct frames_plan *plan) {
    const struct frames_request *request = &plan->request;
    const double samples = (double)request->frames * (double)request->hop *
                           (double)(plan->passing.count + plan->kept.count);
    const double sums =
        (double)plan->bins * (double)plan->passing.count * (double)larger(1, 2 * plan->kept.count);
    const double chunks = fmin(sqrt((double)plan->groups), fmax(2, samples / sums / SUMS_SHARE));
    plan->chunks = request->is_summed && plan->groups > FEW_GROUPS ? (int64_t)chunks : 1;
    plan->units = plan->members.count * (request->is_summed ? plan->chunks : plan->groups);
}

static void choose_areas(struct frames_plan *plan) {
    const struct frames_request *request = &plan->request;
    const int64_t real_bytes = plan->kernels->real_bytes, stride = request->signals->stride;
    struct view samples = view_of(NULL, smaller(request->hop, request->length), stride,
                                  request->hop * stride, request->parts);
    struct view spectra = view_of(NULL, plan->bins, request->bin_stride, request->frame_stride,
                                  outcome_parts(request->outcome));
    samples.format = (enum format)request->signals->format;
    spectra.format = (enum format)request->spectra_format;
    plan->looks_ahead = (double)(request->frames * plan->members.count) * (double)plan->bins_pitch >
                        (double)distant_bytes(plan->machine);
    const struct area none = {0, 0};
    plan->areas[0] = plan->members_first ? none : area_of(&samples, plan->group, real_bytes);
    plan->areas[1] = request->is_summed ? none : area_of(&spectra, plan->group, real_bytes);
    plan->prefetches_turned = plan->looks_ahead && is_turned(request);
}

bool choose_frames(struct frames_plan *plan, struct arena *arena) {
    const struct frames_request *request = &plan->request;
    const int64_t sample_bytes = request->parts * plan->kernels->real_bytes;
    if (!sort_channels(plan, arena)) {
        return false;
    }
    plan->bins = request->is_onesided ? request->padded / 2 + 1 : request->padded;
    plan->row_pitch = staggered(request->padded * sample_bytes);
    plan->bins_pitch =
        staggered(divide_up(plan->bins, plan->kernels->lanes) * plan->kernels->value_bytes);
    const double each = choose_block(plan);
    choose_group(plan);
    choose_chunks(plan);
    plan->window_bytes = staggered(request->length * sample_bytes);
    plan->line_bytes =
        staggered(((plan->group - 1) * smaller(request->hop, request->length) + request->length) *
                  sample_bytes);
    choose_areas(plan);
    plan->cost = each * (double)request->frames * (double)plan->members.count *
                 (double)(plan->passing.count + plan->kept.count);
    return true;
}

struct frames_team choose_frames_team(const struct frames_plan *plan, int workers) {
    const double cycles = (double)plan->machine->thread_cycles;
    workers = (int)fmax(1, fmin(workers, plan->cost / cycles));
    const bool has_large_groups =
        plan->cost / (double)(plan->members.count * plan->groups) >= workers * cycles;
    if (plan->units >= workers || !has_large_groups) {
        return (struct frames_team){(int)smaller(workers, plan->units), 1, 1};
    }
    return plan->passing.count > 1 ? (struct frames_team){1, workers, 1}
                                   : (struct frames_team){1, 1, workers};
}
