/* From signals to the spectra of their frames, or to the sums of those.
 *
 * A group's samples are read where they lie, unless they need converting or reach past an end. Each
 * block of frames is then detrended, windowed and transformed, and what is wanted of the bins is
 * taken while they are in the cache. */
#include <string.h>

#include "signal/frame_groups.h"

/* One group of frames, of one member of the batch. */
struct task {
    const struct frames_call *call;
    char *arrays[3];
    int64_t first, frames;
    int worker; /* whose task it is. Any that help with its channels have the next numbers */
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

/* Finds the task's spectra for the channel that lies `offset` into one of the signals. */
static void analyse_channel(const struct task *task, int worker, int array, int64_t offset,
                            char *spectra) {
    const struct frames_plan *plan = task->call->plan;
    const struct frames_request *request = &plan->request;
    const int64_t real_bytes = plan->kernels->real_bytes, hop = request->hop;
    const int64_t start = request->first + task->first * hop;
    const int64_t end = start + (task->frames - 1) * hop + request->length;
    const int64_t next = larger(end, start + task->frames * hop); /* the first new sample */
    struct view signal = plan->signals[array];
    signal.data = task->arrays[array] + offset;
    struct group group = {task->frames,
                          plan->taper,
                          workspace_of(&task->call->shared, worker)->scratch + plan->line_at,
                          spectra,
                          beyond(signal.data, next * signal.stride),
                          task->arrays[SPECTRA]};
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
        for (int64_t i = 0; i < task->frames; i++) {
            fill_line(plan, signal, start + i * hop, start + i * hop + request->length,
                      group.samples + i * group.taper.hop);
        }
    }
    transform_group(task->call, worker, &group);
}

static char *kept_spectra(const struct task *task, int64_t channel) {
    const struct frames_plan *plan = task->call->plan;
    return workspace_of(&task->call->shared, task->worker)->scratch + plan->kept_at +
           channel * plan->group * plan->bins_pitch;
}

static void keep_channels(const void *context, int64_t first, int64_t last, int worker) {
    const struct task *task = context;
    const struct frames_plan *plan = task->call->plan;
    const int array = !plan->streamed_signal;
    worker += task->worker;
    for (int64_t i = first; i < last && goes_on(task->call, worker, task->frames); i++) {
        analyse_channel(task, worker, array, loop_offset(plan->kept.loops, i, array),
                        kept_spectra(task, i));
    }
}

/* Stores or sums the outcomes of one channel, or of one pair. They are formed in `rows`. */
static void deliver(const struct task *task, const char *streamed, const char *kept, char *rows,
                    char *results) {
    const struct frames_plan *plan = task->call->plan;
    const struct spectra spectra = {plan->request.outcome,
                                    divide_up(plan->spectra.count, plan->kernels->lanes),
                                    task->frames,
                                    plan->bins_pitch,
                                    plan->streamed_signal ? kept : streamed,
                                    plan->streamed_signal ? streamed : kept,
                                    plan->request.summed_bins};
    if (plan->request.is_summed) {
        plan->kernels->sum_outcomes(&spectra, results);
        return;
    }
    if (spectra.outcome != _BINS) {
        plan->kernels->find_outcomes(&spectra, rows);
    }
    move_spectra(plan, MOVE_OUT, results, rows, task->frames);
}

static void stream_channels(const void *context, int64_t first, int64_t last, int worker) {
    const struct task *task = context;
    const struct frames_plan *plan = task->call->plan;
    const struct loop *loops = plan->streamed.loops;
    const bool are_twins = plan->may_be_twins && task->arrays[0] == task->arrays[1];
    const int64_t interleaved = larger(plan->kept.count, 1);
    worker += task->worker;
    char *scratch = workspace_of(&task->call->shared, worker)->scratch;
    for (int64_t i = first; i < last && goes_on(task->call, worker, task->frames * interleaved);
         i++) {
        char *spectra = are_twins ? kept_spectra(task, i) : scratch + plan->spectra_at;
        char *results = task->arrays[SPECTRA] + loop_offset(loops, i, SPECTRA);
        if (!are_twins) {
            analyse_channel(task, worker, plan->streamed_signal,
                            loop_offset(loops, i, plan->streamed_signal), spectra);
        }
        for (int64_t j = 0; j < interleaved; j++) {
            deliver(task, spectra, kept_spectra(task, j),
                    plan->kept.count ? scratch + plan->outcomes_at : spectra,
                    results + loop_offset(plan->kept.loops, j, SPECTRA));
        }
    }
}

void analyse(const void *context, int64_t first, int64_t last, int worker) {
    const struct frames_call *call = context;
    const struct frames_plan *plan = call->plan;
    const int64_t members = plan->batch.count, parts = plan->units / members;
    const bool is_summed = plan->request.is_summed;
    struct task task = {.call = call, .worker = worker};
    for (int64_t unit = first; unit < last && !atomic_read(call->outcome); unit++) {
        const int64_t member = plan->is_batch_innermost ? unit % members : unit / parts;
        const int64_t part = plan->is_batch_innermost ? unit / members : unit % parts;
        for (int array = 0; array <= SPECTRA; array++) {
            task.arrays[array] =
                call->arrays[array] + loop_offset(plan->batch.loops, member, array);
        }
        task.arrays[SPECTRA] +=
            part * (is_summed ? call->chunk_stride : plan->group * plan->spectra.pitch);
        const int64_t end = is_summed ? (part + 1) * plan->groups / parts : part + 1;
        for (int64_t i = is_summed ? part * plan->groups / parts : part; i < end; i++) {
            task.first = i * plan->group;
            task.frames = smaller(plan->group, plan->request.frames - task.first);
            threads_run(call->channel_workers, plan->kept.count, keep_channels, &task);
            threads_run(call->channel_workers, plan->streamed.count, stream_channels, &task);
        }
    }
}
