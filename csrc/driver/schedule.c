#include "driver/schedule.h"

#include <string.h>

#include "planner/costs.h"
#include "sweeps/pointwise.h"
#include "system/threads.h"

enum { SIDE_BY_SIDE_BYTES = 256, MAX_STAGED_BYTES = 48 << 20 };

struct call {
    const struct schedule *schedule;
    const struct step *step;
    const struct transform *transform;
    const char *input;
    char *output, *scratch;
};

static bool is_contiguous(const struct view *view, const struct kernels *kernels) {
    return view->stride == view->parts * kernels->real_bytes && view->format == NATIVE_REAL;
}

/* Rows that lie side by side are staged together, to use whole cache lines. Others only to spread
 * the cost of the calls. */
static int64_t rows_to_stage(const struct step *step, int64_t row_bytes) {
    const struct machine *machine = step->recipe->problem.machine;
    int64_t rows = machine->level1.bytes / 4 / row_bytes;
    const struct view *views[] = {&step->source, &step->destination};
    for (int i = 0; i < 2; i++) {
        const int64_t apart = larger(1, magnitude(views[i]->lane_stride));
        if (apart < magnitude(views[i]->stride)) {
            rows = larger(
                rows, smaller(SIDE_BY_SIDE_BYTES / apart, 4 * machine->level2.bytes / row_bytes));
            rows = larger(rows, smaller(2 * CACHE_LINE / apart, MAX_STAGED_BYTES / row_bytes - 1));
        }
    }
    return larger(1, smaller(rows, step->lanes));
}

static bool leaves_idle(int64_t workers, int64_t units) {
    return units < 4 * workers && units % workers;
}

/* Workers usually take rows of their own. But a few channels would have them write to the same
 * cache lines, and a few long rows would leave some idle. */
static void share_rows(struct schedule *schedule, const struct step *step) {
    const int64_t rows = step->lanes * step->repeats, workers = schedule->workers;
    const bool collide = workers > 1 && rows > 1 && schedule->stages_output &&
                         rows * magnitude(step->destination.lane_stride) < workers * 2 * CACHE_LINE;
    const bool within_rows =
        step->recipe->cost >= COST_THREAD * (double)workers &&
        (collide ? schedule->block_rows < workers : leaves_idle(workers, rows));
    schedule->shares_blocks = collide && !within_rows;
    if (collide || within_rows) {
        schedule->job.workers = schedule->workers;
        schedule->workers = 1;
    }
}

/* A row that the transform cannot take as it lies is staged: copied to scratch, or written there
 * first. One worker's scratch is then, for blocks of three rows that are staged on both sides:
 *
 *     | result 0 | result 1 | result 2 |         | the transform's | its workers' |
 *                | input 0  | input 1  | input 2 | scratch         | scratch      |
 *     <--------->  inputs_offset
 *     <------------- staged_bytes -------------->
 *
 * So each result replaces the input before it, which is spent. With one side staged, the offset is
 * 0. If the schedule `shares_blocks`, several threads transform a block's rows at once. Then the
 * inputs lie clear of all the results, and each thread has the last two areas to itself.
 *
 * `kept` is no scratch. It is the size of an output row whose upper half is mirrored afterwards,
 * and it keeps the block small enough to be still in the cache by then. */
static void prepare_rows(struct schedule *schedule, const struct step *step,
                         const struct transform *transform, bool in_place) {
    const struct view *source = &step->source, *destination = &step->destination;
    const bool packs = step->is_packed && step->kind == SANGI_RFFT;
    const bool direct_output = !packs && is_contiguous(destination, transform->kernels);
    const bool unpacks = step->is_packed && !packs;
    const bool direct_input = !unpacks && is_contiguous(source, transform->kernels) &&
                              source->count == step->padded_count &&
                              !(in_place && direct_output && !transform->works_in_place);
    const int64_t zeros = step->is_packed ? 2 : 0;
    const int64_t row_bytes = larger(
        direct_input ? 0 : buffer_bytes(transform, step->padded_count * source->parts + zeros),
        direct_output ? 0 : buffer_bytes(transform, results_of(step) * destination->parts + zeros));
    schedule->stages_input = !direct_input;
    schedule->stages_output = !direct_output;
    schedule->units = step->lanes;
    schedule->all_at_once = direct_input && direct_output && !step->mirrors &&
                            (transform->takes_many || step->lanes == 1);
    const int64_t kept =
        step->mirrors && direct_output ? destination->count * destination->stride : 0;
    schedule->block_rows = row_bytes + kept ? rows_to_stage(step, row_bytes + kept) : step->lanes;
    schedule->job.rows.more = schedule->all_at_once ? step->lanes - 1 : 0;
    schedule->job.rows.input_pitch = direct_input ? source->lane_stride : row_bytes;
    schedule->job.rows.output_pitch = direct_output ? destination->lane_stride : row_bytes;

    share_rows(schedule, step);
    const int64_t threads = schedule->shares_blocks ? schedule->job.workers : 1;
    if (!direct_input && !direct_output) {
        schedule->inputs_offset = (schedule->shares_blocks ? schedule->block_rows : 1) * row_bytes;
    }
    schedule->staged_bytes = schedule->block_rows * row_bytes + schedule->inputs_offset;
    schedule->worker_bytes = schedule->staged_bytes + threads * transform->scratch_bytes +
                             schedule->job.workers * transform->worker_bytes;
    const int64_t rows = step->lanes * step->repeats;
    const int64_t level2 = transform->machine->level2.bytes;
    /* A long row that is fetched ahead crowds the cache, which pays only against main memory. */
    const int64_t longest =
        step->footprint > cached_bytes(transform->machine) ? level2 : level2 / 4;
    if (step->footprint > level2 && step->footprint <= rows * longest) {
        schedule->job.rows.input_ahead = direct_input ? source->lane_stride : 0;
        schedule->job.rows.output_ahead = direct_output ? destination->lane_stride : 0;
    }
}

void schedule_prepare(struct schedule *schedule, const struct step *step,
                      const struct transform *transform, int workers, bool in_place) {
    const double useful = step->cost * (1 / COST_THREAD);
    schedule->all_at_once = false;
    schedule->staged_bytes = schedule->inputs_offset = 0;
    schedule->block_rows = 1;
    schedule->workers = useful >= workers ? workers : useful >= 1 ? (int)useful : 1;
    schedule->job = plain_job(step->kind);
    schedule->job.orthogonalize = step->orthogonalize;
    schedule->job.rows.scale = &step->scale;
    if (transform->layout == ALONG) {
        prepare_rows(schedule, step, transform, in_place || step->from == step->to);
    } else {
        schedule->sweep = (struct sweep){.source = step->source,
                                         .destination = step->destination,
                                         .padded_count = step->padded_count,
                                         .lanes = step->lanes,
                                         .stack = step->stack,
                                         .is_packed = step->is_packed,
                                         .mirrors = step->mirrors,
                                         .is_untiled = step->is_untiled && !in_place};
        sweep_prepare(&schedule->sweep, transform, step->footprint);
        schedule->units = schedule->sweep.blocks;
        schedule->worker_bytes = schedule->sweep.scratch_bytes;
        if (schedule->sweep.is_untiled &&
            leaves_idle(schedule->workers, schedule->units * step->repeats)) {
            schedule->job.workers = schedule->workers;
            schedule->workers = 1;
        }
    }
    schedule->workers = (int)smaller(schedule->workers, schedule->units * step->repeats);
}

/* A packed spectrum is the usual one from its second real on, with bin 0 moved there. */
static void move_first_reals(const struct kernels *kernels, char *from, char *to, int64_t pitch,
                             int64_t rows) {
    const struct view source = view_of(from, rows, pitch, 0, 1);
    const struct view destination = view_of(to, rows, pitch, 0, 1);
    kernels->copy(&source, &destination, 1, false);
}

/* Rows that are strided, short, not yet reals or about to be overwritten go through `scratch`. */
static void transform_rows(const struct call *call, const char *input, char *results, int64_t count,
                           char *scratch, struct job *job) {
    const struct step *step = call->step;
    const struct transform *transform = call->transform;
    const struct kernels *kernels = transform->kernels;
    if (call->schedule->stages_input) {
        struct view source = step->source;
        const int64_t bytes = source.parts * kernels->real_bytes;
        const int64_t padding = (step->padded_count - source.count) * bytes;
        const int64_t shift = step->is_packed && step->kind == SANGI_IRFFT ? bytes : 0;
        const struct view staged =
            view_of(scratch + shift, source.count, bytes, job->rows.input_pitch, source.parts);
        source.data = (char *)input;
        input = scratch;
        copy(kernels, &source, &staged, count, false, job);
        for (int64_t row = 0; padding && row < count; row++) {
            memset(staged.data + row * staged.lane_stride + source.count * bytes, 0,
                   (size_t)padding);
        }
        if (shift) {
            move_first_reals(kernels, scratch + shift, scratch, staged.lane_stride, count);
        }
    }
    job->rows.more = transform->takes_many ? count - 1 : 0;
    for (int64_t row = 0; row < count; row += 1 + job->rows.more) {
        transform->run(transform, input + row * job->rows.input_pitch,
                       results + row * job->rows.output_pitch, job);
    }
}

/* The call's arrays are here those of one block, and its output is the staged one. */
static void transform_share(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct schedule *schedule = call->schedule;
    const struct transform *transform = call->transform;
    struct job job = schedule->job;
    char *results = call->output + first * job.rows.output_pitch;
    job.workers = 1;
    job.scratch = call->scratch + worker * (transform->scratch_bytes + transform->worker_bytes);
    job.worker_scratch = job.scratch + transform->scratch_bytes;
    transform_rows(call, call->input + first * call->step->source.lane_stride, results,
                   last - first, results + schedule->inputs_offset, &job);
}

static void run_rows(const struct call *call, const char *input, char *output, int64_t count,
                     char *scratch, struct job *job) {
    const struct schedule *schedule = call->schedule;
    const struct step *step = call->step;
    const struct kernels *kernels = call->transform->kernels;
    char *results = schedule->stages_output ? scratch : output;
    if (schedule->shares_blocks) {
        const struct call block = {schedule, step, call->transform, input, results, job->scratch};
        threads_run(job->workers, count, transform_share, &block);
    } else {
        transform_rows(call, input, results, count, scratch + schedule->inputs_offset, job);
    }
    struct view destination = step->destination;
    struct view done = view_of(results, results_of(step), destination.parts * kernels->real_bytes,
                               job->rows.output_pitch, destination.parts);
    destination.data = output;
    if (step->is_packed && step->kind == SANGI_RFFT) {
        done.data += done.stride;
        move_first_reals(kernels, results, done.data, done.lane_stride, count);
    }
    if (schedule->stages_output) {
        copy(kernels, &done, &destination, count, false, job);
    }
    if (done.count < destination.count) {
        destination.data += done.count * destination.stride;
        done.count = destination.count - done.count;
        done.data += done.count * done.stride;
        done.stride = -done.stride;
        copy(kernels, &done, &destination, count, true, job);
    }
}

struct place {
    const char *input;
    char *output;
};

static struct place place_of(const struct call *call, int64_t repeat) {
    struct place place = {call->input, call->output};
    for (const struct loop *loop = call->step->loops; repeat; repeat /= loop++->count) {
        place.input += repeat % loop->count * loop->source_stride;
        place.output += repeat % loop->count * loop->destination_stride;
    }
    return place;
}

/* The rows [first, last) of a repeat. The last of all prefetches the first of the `next` repeat. */
static void run_repeat(const struct call *call, struct place place, const struct place *next,
                       int64_t first, int64_t last, char *scratch, struct job job) {
    const struct step *step = call->step;
    const bool turns = next && last == step->lanes && job.rows.input_ahead &&
                       step->source.count * step->source.stride >= LONG_ROW_BYTES;
    for (int64_t row = first, count; row < last; row += count) {
        const char *input = place.input + row * step->source.lane_stride;
        char *output = place.output + row * step->destination.lane_stride;
        count = smaller(call->schedule->block_rows, last - turns - row);
        if (turns && count == 0) {
            count = 1;
            job.rows.input_ahead = distance(input, next->input);
            job.rows.output_ahead = job.rows.output_ahead ? distance(output, next->output) : 0;
        }
        run_rows(call, input, output, count, scratch, &job);
    }
}

/* A unit is a row ALONG, and a block of lanes ACROSS. */
static void run_units(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct schedule *schedule = call->schedule;
    struct job job = schedule->job;
    char *scratch = call->scratch + worker * schedule->worker_bytes;
    job.scratch = scratch + schedule->staged_bytes;
    job.worker_scratch = job.scratch + call->transform->scratch_bytes;
    int64_t repeat = first ? first / schedule->units : 0;
    struct place next = place_of(call, repeat);
    for (int64_t start = repeat * schedule->units; start < last; start += schedule->units) {
        const struct place place = next;
        const bool goes_on = start + schedule->units < last;
        const int64_t begin = larger(0, first - start),
                      end = smaller(schedule->units, last - start);
        next = goes_on ? place_of(call, ++repeat) : place;
        if (call->transform->layout == ALONG) {
            run_repeat(call, place, goes_on ? &next : NULL, begin, end, scratch, job);
            continue;
        }
        for (int64_t unit = begin; unit < end; unit++) {
            sweep_block(&schedule->sweep, call->transform, unit, start + unit == first, place.input,
                        place.output, &job);
        }
    }
}

void schedule_run(const struct schedule *schedule, const struct step *step,
                  const struct transform *transform, const char *input, char *output,
                  char *scratch) {
    const struct call call = {schedule, step, transform, input, output, scratch};
    threads_run(schedule->workers, schedule->units * step->repeats, run_units, &call);
}
