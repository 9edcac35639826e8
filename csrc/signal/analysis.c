/* From signals to the spectra of their frames, or to the sums of those.
 *
 * A group's samples are read where they lie, unless they need converting or reach past an end. Each
 * block of frames is then detrended, windowed and transformed, and what is wanted of the bins is
 * taken while they are in the cache. */
#include <string.h>

#include "signal/workspace.h"
#include "system/threads.h"

/* One group of one member. */
struct group {
    const struct frames_call *call;
    char *arrays[3];
    int64_t first, frames;
    char *kept;
    int worker; /* whose it is */
};

/* That many samples, from number `start` on and `step` apart, to contiguous ones. */
static void copy_samples(const struct frames_plan *plan, const struct frames_signal *signal,
                         char *data, int64_t start, int64_t step, int64_t count, char *line) {
    const int parts = plan->request.parts;
    struct view theirs =
        view_of(data + start * signal->stride, count, step * signal->stride, 0, parts);
    theirs.format = (enum format)signal->format;
    const struct view ours = view_of(line, count, parts * plan->kernels->real_bytes, 0, parts);
    plan->kernels->copy(&theirs, &ours, 1, false);
}

/* Each becomes twice the edge less itself, rounded as the signal's own numbers are. */
static void turn_over(const struct frames_plan *plan, const struct frames_signal *signal,
                      const char *edge, char *line, int64_t count) {
    const int parts = plan->request.parts;
    for (int64_t i = 0; i < count * parts; i++) {
        if (plan->kernels->real_bytes == sizeof(float)) {
            ((float *)line)[i] = 2 * ((const float *)edge)[i % parts] - ((float *)line)[i];
        } else {
            const double turned = 2 * ((const double *)edge)[i % parts] - ((double *)line)[i];
            ((double *)line)[i] =
                (signal->format & ~SWAPPED_REAL) == NARROW_REAL ? (float)turned : turned;
        }
    }
}

/* The samples [start, end) of the extended signal. */
static void fill_line(const struct frames_plan *plan, const struct frames_signal *signal,
                      char *data, int64_t start, int64_t end, char *line) {
    const struct frames_request *request = &plan->request;
    const int64_t bytes = request->parts * plan->kernels->real_bytes, n = signal->length;
    const int64_t bounds[] = {-request->extended, 0, n, n + request->extended};
    if (start < 0 || end > n) {
        memset(line, 0, (size_t)((end - start) * bytes));
    }
    for (int piece = 0; piece < 3; piece++) {
        const int64_t first = larger(start, bounds[piece]),
                      count = smaller(end, bounds[piece + 1]) - first;
        const int64_t edge = piece ? n - 1 : 0;
        if (count <= 0) {
            continue;
        }
        char *place = line + (first - start) * bytes;
        if (piece == 1) {
            copy_samples(plan, signal, data, first, 1, count, place);
        } else if (request->extension == _EDGE) {
            copy_samples(plan, signal, data, edge, 0, count, place);
        } else {
            copy_samples(plan, signal, data, 2 * edge - first, -1, count, place);
        }
        if (piece != 1 && request->extension == _ODD) {
            union {
                float as_floats[2];
                double as_doubles[2];
            } sample;
            copy_samples(plan, signal, data, edge, 0, 1, (char *)&sample);
            turn_over(plan, signal, (const char *)&sample, place, count);
        }
    }
}

static void transform_group(const struct group *group, struct workspace *workspace, int array,
                            int64_t offset, char *spectra) {
    const struct frames_plan *plan = group->call->plan;
    const struct frames_request *request = &plan->request;
    const struct frames_signal *signal = &request->signals[array];
    const int64_t bytes = request->parts * plan->kernels->real_bytes, hop = request->hop;
    const int64_t start = request->first + group->first * hop,
                  end = start + (group->frames - 1) * hop + request->length;
    char *data = group->arrays[array] + offset, *samples = workspace->line;
    struct taper taper = group->call->taper;
    taper.rounds_mean = signal->rounds_mean;
    const bool is_plain =
        (signal->format == NATIVE_REAL || signal->format == NARROW_REAL) &&
        signal->stride ==
            request->parts * format_bytes((enum format)signal->format, plan->kernels->real_bytes);
    if (is_plain && start >= 0 && end <= signal->length) {
        samples = data + start * signal->stride;
        taper.hop = hop * signal->stride;
        taper.is_narrow = signal->format == NARROW_REAL;
    } else if (hop <= request->length) {
        fill_line(plan, signal, data, start, end, samples);
    } else { /* the gaps between the frames are left out */
        taper.hop = request->length * bytes;
        for (int64_t i = 0; i < group->frames; i++) {
            fill_line(plan, signal, data, start + i * hop, start + i * hop + request->length,
                      samples + i * taper.hop);
        }
    }
    const int64_t next = larger(end, start + group->frames * hop); /* the first new sample */
    const char *results = group->arrays[SPECTRA] + group->first * request->frame_stride;
    struct lookahead *lookahead =
        aim_workspace(plan, workspace, beyond(data, next * signal->stride), results);
    for (int64_t i = 0; i < group->frames; i += plan->block) {
        prefetch_turned(plan, results, group->frames, i);
        const int64_t frames = smaller(plan->block, group->frames - i);
        plan->kernels->cut_frames(&taper, samples + i * taper.hop, workspace->rows, frames);
        transform_frames(group->call, workspace, workspace->rows, spectra + i * plan->bins_pitch,
                         frames, lookahead);
    }
    scale_edges(plan, spectra, group->frames);
}

static char *kept_spectra(const struct group *group, int64_t channel) {
    return group->kept + channel * group->call->plan->group * group->call->plan->bins_pitch;
}

static void keep_channels(const void *context, int64_t first, int64_t last, int worker) {
    const struct group *group = context;
    const struct frames_plan *plan = group->call->plan;
    const int array = !plan->passing_signal;
    struct workspace *workspace = take_workspace(group->call, group->worker + worker);
    for (int64_t i = first; i < last && goes_on(group->call, workspace, group->frames); i++) {
        transform_group(group, workspace, array, channel_offset(&plan->kept, i, array),
                        kept_spectra(group, i));
    }
}

/* `kept` is NULL with a single signal. */
static void deliver(const struct group *group, struct workspace *workspace, char *passing,
                    const char *kept, char *results) {
    const struct frames_plan *plan = group->call->plan;
    const struct spectra spectra = {plan->request.outcome,
                                    divide_up(plan->bins, plan->kernels->lanes),
                                    group->frames,
                                    plan->bins_pitch,
                                    plan->passing_signal ? kept : passing,
                                    plan->passing_signal ? passing : kept,
                                    plan->request.summed_bins};
    if (plan->request.is_summed) {
        plan->kernels->sum_outcomes(&spectra, results);
        return;
    }
    char *rows = kept ? workspace->outcomes : passing;
    if (spectra.outcome != _BINS) {
        plan->kernels->find_outcomes(&spectra, rows);
    }
    move_spectra(plan, results + group->first * plan->request.frame_stride, rows, group->frames);
}

static void pass_channels(const void *context, int64_t first, int64_t last, int worker) {
    const struct group *group = context;
    const struct frames_plan *plan = group->call->plan;
    const bool are_kept = plan->may_be_twins && group->arrays[0] == group->arrays[1];
    struct workspace *workspace = take_workspace(group->call, group->worker + worker);
    const int64_t pairs = larger(plan->kept.count, 1);
    for (int64_t i = first; i < last && goes_on(group->call, workspace, group->frames * pairs);
         i++) {
        char *spectra = are_kept ? kept_spectra(group, i) : workspace->spectra;
        char *results = group->arrays[SPECTRA] + channel_offset(&plan->passing, i, SPECTRA);
        if (!are_kept) {
            transform_group(group, workspace, plan->passing_signal,
                            channel_offset(&plan->passing, i, plan->passing_signal), spectra);
        }
        for (int64_t j = 0; j < pairs; j++) {
            deliver(group, workspace, spectra, plan->kept.count ? kept_spectra(group, j) : NULL,
                    results + channel_offset(&plan->kept, j, SPECTRA));
        }
    }
}

void analyse(const void *context, int64_t first, int64_t last, int worker) {
    const struct frames_call *call = context;
    const struct frames_plan *plan = call->plan;
    const int64_t members = plan->members.count, parts = plan->units / members;
    const bool is_summed = plan->request.is_summed;
    struct group group = {
        .call = call, .kept = take_workspace(call, worker)->kept, .worker = worker};
    for (int64_t unit = first; unit < last && !atomic_read(call->outcome); unit++) {
        const int64_t member = plan->members_first ? unit % members : unit / parts;
        const int64_t part = plan->members_first ? unit / members : unit % parts;
        for (int array = 0; array <= SPECTRA; array++) {
            group.arrays[array] =
                call->arrays[array] + channel_offset(&plan->members, member, array);
        }
        group.arrays[SPECTRA] += part * call->chunk_stride;
        const int64_t end = is_summed ? (part + 1) * plan->groups / parts : part + 1;
        for (int64_t i = is_summed ? part * plan->groups / parts : part; i < end; i++) {
            group.first = i * plan->group;
            group.frames = smaller(plan->group, plan->request.frames - group.first);
            threads_run(call->channel_workers, plan->kept.count, keep_channels, &group);
            threads_run(call->channel_workers, plan->passing.count, pass_channels, &group);
        }
    }
}
