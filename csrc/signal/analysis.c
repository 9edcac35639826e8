/* From signals to the spectra of their frames, or to the sums of those.
 *
 * A group's samples are read where they lie, unless they need converting or reach past an end. Each
 * block of frames is then detrended, windowed and transformed, and what is wanted of the bins is
 * taken while they are in the cache.
 *
 * Workers that have a member of the batch together go in rounds. First each finds the spectra of
 * another group, in its own workspace. Then they divide the channels and the bins, and each adds
 * the round's groups in their order, so the bits are those of one worker. */
#include <string.h>

#include "signal/frame_groups.h"

enum {
    SLICE_VECTORS = 64, /* the fewest bins that a worker sums, in vectors */
    LEAST_ROUND = 16    /* groups, if there are as many workers */
};

/* Some consecutive groups of frames, of one member of the batch. */
struct task {
    const struct frames_call *call;
    char *arrays[3];
    int64_t first, groups;
    int worker;             /* whose workspace has the first group's spectra. The others follow */
    int64_t early;          /* the channels whose spectra come first */
    int64_t slices, shares; /* the parts of a row of bins, and of the channels that are kept */
};

/* Each sample of the line becomes twice the end sample less itself, rounded as the signal's own
 * numbers are. */
static void make_odd(const struct kernels *kernels, struct view end, char *line, int64_t count) {
    union {
        float as_floats[2];
        double as_doubles[2];
    } sample;
    move_dense(kernels, MOVE_IN, end, 1, (char *)&sample, 0);
    for (int64_t i = 0; i < count * end.parts; i++) {
        const double odd =
            2 * read_real(kernels, &sample, i % end.parts) - read_real(kernels, line, i);
        write_real(kernels, line, i,
                   (end.format & ~SWAPPED_REAL) == NARROW_REAL ? (float)odd : odd);
    }
}

/* Copies the samples [start, end) of the extended signal. */
static void fill_line(const struct frames_plan *plan, struct view signal, int64_t start,
                      int64_t end, char *line) {
    const struct frames_request *request = &plan->request;
    const int64_t bytes = signal.parts * plan->kernels->real_bytes, n = signal.count;
    const int64_t last = smaller(end, n + request->extended);
    if (start < 0 || end > n) {
        memset(line, 0, (size_t)((end - start) * bytes));
    }
    for (int64_t t = larger(start, -request->extended); t < last;) {
        const struct view run = extended_run(signal, request->extension, t, last - t);
        char *place = line + (t - start) * bytes;
        move_dense(plan->kernels, MOVE_IN, run, 1, place, 0);
        if (request->extension == _ODD && (t < 0 || t >= n)) {
            make_odd(plan->kernels, slice_of(signal, signal.data, t < 0 ? 0 : n - 1, 1), place,
                     run.count);
        }
        t += run.count;
    }
}

static int64_t frames_in(const struct task *task, int64_t group) {
    const struct frames_plan *plan = task->call->plan;
    return smaller(plan->group, plan->request.frames - (task->first + group) * plan->group);
}

static char *results_of_group(const struct task *task, int64_t group) {
    const struct frames_plan *plan = task->call->plan;
    return task->arrays[SPECTRA] + (task->first + group) / plan->chunk *
                                       (plan->request.is_summed
                                            ? task->call->chunk_stride
                                            : plan->group * plan->spectra.pitch);
}

/* Finds a group's spectra for the channel that lies `offset` into one of the signals. */
static void analyse_channel(const struct task *task, int64_t number, int worker, int array,
                            int64_t offset, char *spectra) {
    const struct frames_plan *plan = task->call->plan;
    const struct frames_request *request = &plan->request;
    const int64_t real_bytes = plan->kernels->real_bytes, hop = request->hop;
    const int64_t frames = frames_in(task, number),
                  start = request->first + (task->first + number) * plan->group * hop;
    const int64_t end = start + (frames - 1) * hop + request->length;
    const int64_t next = larger(end, start + frames * hop); /* the first new sample */
    struct view signal = plan->signals[array];
    signal.data = task->arrays[array] + offset;
    struct group group = {frames,
                          plan->taper,
                          workspace_of(&task->call->shared, worker)->scratch + plan->line_at,
                          spectra,
                          beyond(signal.data, next * signal.stride),
                          results_of_group(task, number)};
    group.taper.rounds_mean = request->signals[array].rounds_mean;
    const bool is_plain = (signal.format == NATIVE_REAL || signal.format == NARROW_REAL) &&
                          signal.stride == signal.parts * format_bytes(signal.format, real_bytes);
    if (is_plain && start >= 0 && end <= signal.count) {
        group.samples = signal.data + start * signal.stride;
        group.taper.hop = signal.pitch;
        group.taper.is_narrow = signal.format == NARROW_REAL;
    } else if (hop <= request->length) {
        fill_line(plan, signal, start, end, group.samples);
    } else { /* the gaps between the frames are left out */
        group.taper.hop = group.taper.length * real_bytes;
        for (int64_t i = 0; i < frames; i++) {
            fill_line(plan, signal, start + i * hop, start + i * hop + request->length,
                      group.samples + i * group.taper.hop);
        }
    }
    transform_group(task->call, worker, &group);
}

/* The channel after those that are kept is a streamed one. */
static char *early_spectra(const struct task *task, int64_t group, int64_t channel) {
    const struct frames_plan *plan = task->call->plan;
    return workspace_of(&task->call->shared, task->worker + group)->scratch + plan->spectra_at +
           channel * plan->group * plan->bins_pitch;
}

static void find_early_spectra(const void *context, int64_t first, int64_t last, int worker) {
    const struct task *task = context;
    const struct frames_plan *plan = task->call->plan;
    worker += task->worker;
    for (int64_t i = first; i < last && goes_on(task->call, worker, plan->group); i++) {
        const int64_t group = i / task->early, channel = i % task->early;
        const bool is_kept = channel < plan->kept.count;
        const int array = plan->streamed_signal != is_kept;
        analyse_channel(task, group, worker, array,
                        loop_offset(plan->kept.loops, is_kept * channel, array),
                        early_spectra(task, group, channel));
    }
}

/* Stores or sums the outcomes of one channel, or of one pair. They are formed in `rows`. */
static void deliver(const struct task *task, int64_t group, int64_t slice, const char *streamed,
                    const char *kept, char *rows, char *results) {
    const struct frames_plan *plan = task->call->plan;
    const int64_t vectors = divide_up(plan->spectra.count, plan->kernels->lanes);
    const struct spectra spectra = {plan->request.outcome,
                                    vectors * slice / task->slices,
                                    vectors * (slice + 1) / task->slices,
                                    frames_in(task, group),
                                    plan->bins_pitch,
                                    plan->streamed_signal ? kept : streamed,
                                    plan->streamed_signal ? streamed : kept,
                                    plan->request.summed_bins,
                                    (task->first + group) % plan->chunk};
    if (plan->request.is_summed) {
        plan->kernels->sum_outcomes(&spectra, results);
        return;
    }
    if (spectra.outcome != _BINS) {
        plan->kernels->find_outcomes(&spectra, rows);
    }
    move_spectra(plan, MOVE_OUT, results, rows, spectra.frames);
}

static bool has_twins(const struct frames_call *call) {
    return call->plan->may_be_twins && call->arrays[0] == call->arrays[1];
}

static void stream_channels(const void *context, int64_t first, int64_t last, int worker) {
    const struct task *task = context;
    const struct frames_plan *plan = task->call->plan;
    const struct loop *loops = plan->streamed.loops;
    const int64_t kept = plan->kept.count, pairs = larger(kept, 1);
    const bool are_twins = has_twins(task->call);
    worker += task->worker;
    for (int64_t item = first; item < last; item++) {
        const int64_t i = item / task->slices / task->shares,
                      share = item / task->slices % task->shares;
        for (int64_t group = 0;
             group < task->groups && goes_on(task->call, worker, plan->group * pairs); group++) {
            const bool is_early = are_twins || task->early > kept;
            char *spectra =
                early_spectra(task, is_early ? group : worker - task->worker, are_twins ? i : kept);
            char *results = results_of_group(task, group) + loop_offset(loops, i, SPECTRA);
            if (!is_early) {
                analyse_channel(task, group, worker, plan->streamed_signal,
                                loop_offset(loops, i, plan->streamed_signal), spectra);
            }
            for (int64_t j = pairs * share / task->shares; j < pairs * (share + 1) / task->shares;
                 j++) {
                deliver(task, group, item % task->slices, spectra, early_spectra(task, group, j),
                        kept
                            ? workspace_of(&task->call->shared, worker)->scratch + plan->outcomes_at
                            : spectra,
                        results + loop_offset(plan->kept.loops, j, SPECTRA));
            }
        }
    }
}

void analyse(const void *context, int64_t first, int64_t last, int worker) {
    const struct frames_call *call = context;
    const struct frames_plan *plan = call->plan;
    const int64_t members = plan->batch.count, streamed = plan->streamed.count;
    const bool is_summed = plan->request.is_summed, is_lone = streamed == 1 && !has_twins(call);
    const int inner = call->shared.team.inner, dividers = inner / call->prepared->workers;
    const int64_t most = divide_up(plan->spectra.count, SLICE_VECTORS * plan->kernels->lanes);
    struct task task = {.call = call,
                        .worker = worker,
                        .early = plan->kept.count + is_lone,
                        .slices = 1,
                        .shares = 1};
    const int64_t wanted = (int64_t)UNITS_TO_BALANCE * inner;
    if (inner > 1 && is_summed && (is_lone || has_twins(call))) {
        task.slices = smaller(most, divide_up(wanted, streamed));
        task.shares =
            smaller(larger(plan->kept.count, 1), divide_up(wanted, streamed * task.slices));
    }
    /* No more than make enough pieces, so that a round's spectra stay in the shared cache. */
    const int64_t round = smaller(dividers, larger(LEAST_ROUND, wanted / larger(task.early, 1)));
    /* A round may span chunks, so then the workers go by members. */
    const int64_t parts = inner > 1 ? 1 : plan->chunks,
                  size = inner > 1 ? plan->groups : plan->chunk;
    last = inner > 1 ? members : last;
    for (int64_t unit = first; unit < last && !atomic_read(call->outcome); unit++) {
        const int64_t member = plan->is_batch_innermost ? unit % members : unit / parts;
        const int64_t part = plan->is_batch_innermost ? unit / members : unit % parts;
        const int64_t end = smaller(plan->groups, (part + 1) * size);
        for (int array = 0; array <= SPECTRA; array++) {
            task.arrays[array] =
                call->arrays[array] + loop_offset(plan->batch.loops, member, array);
        }
        for (task.first = part * size; task.first < end; task.first += task.groups) {
            task.groups = smaller(round, end - task.first);
            threads_run(dividers, task.groups * task.early, find_early_spectra, &task);
            threads_run(task.slices * task.shares > 1 ? inner : dividers,
                        streamed * task.slices * task.shares, stream_channels, &task);
        }
    }
}
