#include "driver/schedule.h"

#include <string.h>

#include "driver/plan.h"
#include "planner/costs.h"
#include "system/cpu.h"
#include "system/threads.h"

struct call {
    const struct schedule *schedule;
    const struct step *step;
    const struct transform *transform;
    const char *input;
    char *output, *scratch;
};

static bool is_contiguous(const struct strip *strip, const struct kernels *kernels) {
    return strip->step == strip->parts * kernels->real_bytes;
}

static void prepare_rows(struct schedule *schedule, const struct step *step,
                         const struct transform *transform, bool in_place) {
    const struct strip *source = &step->source, *destination = &step->destination;
    const bool direct_output = is_contiguous(destination, transform->kernels);
    const bool direct_input = is_contiguous(source, transform->kernels) &&
                              source->count == step->padded_count &&
                              !(in_place && direct_output && !transform->works_in_place);
    schedule->input_bytes =
        direct_input ? 0 : buffer_bytes(transform, step->padded_count * source->parts);
    schedule->output_bytes =
        direct_output ? 0 : buffer_bytes(transform, destination->count * destination->parts);
    schedule->units = step->lanes;
    schedule->all_at_once =
        direct_input && direct_output && (transform->takes_many || step->lanes == 1);
    if (schedule->all_at_once) {
        schedule->job.rows.more = step->lanes - 1;
        schedule->job.rows.input_pitch = source->lane_step;
        schedule->job.rows.output_pitch = destination->lane_step;
    }

    const int64_t rows = step->lanes * step->repeats;
    const bool within_rows = step->recipe->cost >= COST_THREAD * schedule->workers &&
                             rows < 4 * (int64_t)schedule->workers && rows % schedule->workers;
    if (within_rows) {
        schedule->job.workers = schedule->workers;
        schedule->workers = 1;
    }
    schedule->worker_bytes = schedule->input_bytes + schedule->output_bytes +
                             transform->scratch_bytes +
                             schedule->job.workers * transform->worker_bytes;
    const int64_t level2 = this_cpu()->caches.level2_bytes;
    if (step->footprint > level2 && step->footprint <= rows * (level2 / 4)) {
        schedule->job.rows.input_ahead = direct_input ? source->lane_step : 0;
        schedule->job.rows.output_ahead = direct_output ? destination->lane_step : 0;
    }
}

void schedule_prepare(struct schedule *schedule, const struct step *step,
                      const struct transform *transform, int workers, bool in_place) {
    const double useful = step->cost * (1 / COST_THREAD);
    in_place |= step->from == step->to;
    schedule->all_at_once = false;
    schedule->input_bytes = schedule->output_bytes = 0;
    schedule->workers = useful >= workers ? workers : useful >= 1 ? (int)useful : 1;
    schedule->job = plain_job(step->kind);
    schedule->job.orthogonalize = step->orthogonalize;
    schedule->job.rows.scale = &step->scale;
    if (transform->layout == ALONG) {
        prepare_rows(schedule, step, transform, in_place);
    } else {
        schedule->sweep = (struct sweep){.source = step->source,
                                         .destination = step->destination,
                                         .padded_count = step->padded_count,
                                         .lanes = step->lanes};
        sweep_prepare(&schedule->sweep, transform, step->footprint);
        schedule->units = schedule->sweep.blocks;
        schedule->worker_bytes = schedule->sweep.scratch_bytes;
    }
    schedule->workers = (int)smaller(schedule->workers, schedule->units * step->repeats);
}

/* A row that is strided, short or about to be overwritten goes through scratch. */
static void run_row(const struct call *call, const char *input, char *output, char *scratch,
                    const struct job *job) {
    const struct schedule *schedule = call->schedule;
    const struct transform *transform = call->transform;
    const struct kernels *kernels = transform->kernels;
    char *staged_output = scratch + schedule->input_bytes;
    if (schedule->input_bytes) {
        struct strip source = call->step->source, staged = source;
        source.data = (char *)input;
        input = staged.data = scratch;
        staged.step = source.parts * kernels->real_bytes;
        kernels->copy(&source, &staged, false);
        memset(staged.data + source.count * staged.step, 0,
               (size_t)((call->step->padded_count - source.count) * staged.step));
    }
    transform->run(transform, input, schedule->output_bytes ? staged_output : output, job);
    if (schedule->output_bytes) {
        struct strip destination = call->step->destination, staged = destination;
        destination.data = output;
        staged.data = staged_output;
        staged.step = staged.parts * kernels->real_bytes;
        kernels->copy(&staged, &destination, false);
    }
}

/* A unit is a row ALONG, and a block of lanes ACROSS. */
static void run_units(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct schedule *schedule = call->schedule;
    const struct step *step = call->step;
    struct job job = schedule->job;
    char *scratch = call->scratch + worker * schedule->worker_bytes;
    job.scratch = scratch + schedule->input_bytes + schedule->output_bytes;
    job.worker_scratch = job.scratch + call->transform->scratch_bytes;
    for (int64_t repeat = first ? first / schedule->units : 0; repeat * schedule->units < last;
         repeat++) {
        const char *input = call->input;
        char *output = call->output;
        int64_t rest = repeat;
        for (const struct loop *loop = step->loops; rest; rest /= loop++->count) {
            input += rest % loop->count * loop->source_step;
            output += rest % loop->count * loop->destination_step;
        }
        const int64_t start = repeat * schedule->units,
                      end = smaller(schedule->units, last - start);
        int64_t unit = larger(0, first - start);
        job.rows.more = schedule->all_at_once ? end - unit - 1 : 0;
        for (; unit < end; unit += 1 + job.rows.more) {
            if (call->transform->layout == ACROSS) {
                sweep_block(&schedule->sweep, call->transform, unit, input, output, &job);
            } else {
                run_row(call, input + unit * step->source.lane_step,
                        output + unit * step->destination.lane_step, scratch, &job);
            }
        }
    }
}

void schedule_run(const struct schedule *schedule, const struct step *step,
                  const struct transform *transform, const char *input, char *output,
                  char *scratch) {
    const struct call call = {schedule, step, transform, input, output, scratch};
    threads_run(schedule->workers, schedule->units * step->repeats, run_units, &call);
}
