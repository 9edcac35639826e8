/* The driver for every kind of transform and any number of dimensions. All that can fail is done
 * before the first step runs. */
#include <string.h>

#include "driver/execute.h"
#include "planner/costs.h"
#include "system/cpu.h"
#include "system/threads.h"

enum { STACK_SCRATCH = 16 << 10 }; /* spares small calls a trip to the cache */

static bool is_contiguous(const struct strip *strip, const struct kernels *kernels) {
    return strip->step == strip->parts * kernels->real_bytes;
}

static void prepare_rows(struct execution *run, bool in_place) {
    const struct step *step = run->step;
    const struct transform *transform = run->transform;
    const struct strip *source = &step->source, *destination = &step->destination;
    const bool direct_output = is_contiguous(destination, transform->kernels);
    const bool direct_input = is_contiguous(source, transform->kernels) &&
                              source->count == step->padded_count && !(in_place && direct_output);
    run->input_bytes =
        direct_input ? 0 : buffer_bytes(transform, step->padded_count * source->parts);
    run->output_bytes =
        direct_output ? 0 : buffer_bytes(transform, destination->count * destination->parts);
    run->units = step->lanes;

    const int64_t rows = step->lanes * step->repeats;
    const bool within_rows = step->recipe->cost >= COST_THREAD * run->workers &&
                             rows < 4 * (int64_t)run->workers && rows % run->workers;
    if (within_rows) {
        run->job.workers = run->workers;
        run->workers = 1;
    }
    run->worker_bytes = run->input_bytes + run->output_bytes + transform->scratch_bytes +
                        run->job.workers * transform->worker_bytes;
    const int64_t level2 = this_cpu()->caches.level2_bytes;
    if (step->footprint > level2 && step->footprint <= rows * (level2 / 4)) {
        run->job.input_ahead = direct_input ? source->lane_step : 0;
        run->job.output_ahead = direct_output ? destination->lane_step : 0;
    }
}

int64_t execution_prepare(struct execution *run, const sangi_plan *plan, const struct step *step,
                          const struct transform *transform, int workers, bool in_place) {
    const double useful = step->cost * (1 / COST_THREAD);
    in_place |= step->from == step->to;
    run->step = step;
    run->transform = transform;
    run->workers = useful >= workers ? workers : useful >= 1 ? (int)useful : 1;
    run->job = (struct job){.kind = step->kind,
                            .orthogonalize = plan->orthogonalize,
                            .workers = 1,
                            .scale = &step->scale};
    if (transform->layout == ALONG) {
        prepare_rows(run, in_place);
    } else {
        run->sweep = (struct sweep){.transform = transform,
                                    .source = step->source,
                                    .destination = step->destination,
                                    .padded_count = step->padded_count,
                                    .lanes = step->lanes};
        sweep_prepare(&run->sweep, step->footprint);
        run->units = run->sweep.blocks;
        run->worker_bytes = run->sweep.scratch_bytes;
    }
    run->workers = (int)smaller(run->workers, run->units * step->repeats);
    return run->workers * run->worker_bytes;
}

/* A row that is strided, short or about to be overwritten goes through scratch. */
static void run_row(const struct execution *run, const char *input, char *output, struct job job) {
    const struct transform *transform = run->transform;
    const struct kernels *kernels = transform->kernels;
    char *staged_output = job.scratch + run->input_bytes;
    if (run->input_bytes) {
        struct strip source = run->step->source, staged = source;
        source.data = (char *)input;
        input = staged.data = job.scratch;
        staged.step = source.parts * kernels->real_bytes;
        kernels->copy(&source, &staged, false);
        memset(staged.data + source.count * staged.step, 0,
               (size_t)((run->step->padded_count - source.count) * staged.step));
    }
    job.scratch = staged_output + run->output_bytes;
    job.worker_scratch = job.scratch + transform->scratch_bytes;
    transform->run(transform, input, run->output_bytes ? staged_output : output, &job);
    if (run->output_bytes) {
        struct strip destination = run->step->destination, staged = destination;
        destination.data = output;
        staged.data = staged_output;
        staged.step = staged.parts * kernels->real_bytes;
        kernels->copy(&staged, &destination, false);
    }
}

/* A unit is a row ALONG, and a block of lanes ACROSS. */
static void run_units(const void *context, int64_t first, int64_t last, int worker) {
    const struct execution *run = context;
    const struct step *step = run->step;
    struct job job = run->job;
    job.scratch += worker * run->worker_bytes;
    for (int64_t repeat = first ? first / run->units : 0; repeat * run->units < last; repeat++) {
        const char *input = run->input;
        char *output = run->output;
        int64_t rest = repeat;
        for (const struct loop *loop = step->loops; rest; rest /= loop++->count) {
            input += rest % loop->count * loop->source_step;
            output += rest % loop->count * loop->destination_step;
        }
        const int64_t start = repeat * run->units, end = smaller(run->units, last - start);
        for (int64_t unit = larger(0, first - start); unit < end; unit++) {
            if (run->transform->layout == ACROSS) {
                sweep_block(&run->sweep, unit, input, output, &job);
            } else {
                run_row(run, input + unit * step->source.lane_step,
                        output + unit * step->destination.lane_step, job);
            }
        }
    }
}

static sangi_status run_steps(const sangi_plan *plan, struct entry *const *tables,
                              const char *input, char *output, int workers) {
    const bool in_place = input == output;
    struct execution run;
    int64_t bytes = 0;
    for (int i = plan->step_count - 1; i >= 0; i--) {
        bytes = larger(bytes, execution_prepare(&run, plan, &plan->steps[i], tables[i]->transform,
                                                workers, in_place));
    }
    bytes += plan->temporary_bytes;
    char on_stack[STACK_SCRATCH + CACHE_LINE];
    struct entry *held = bytes > STACK_SCRATCH ? cache_acquire_scratch(bytes) : NULL;
    if (bytes > STACK_SCRATCH && !held) {
        return SANGI_OUT_OF_MEMORY;
    }
    char *scratch = held ? held->scratch : on_stack + -(uintptr_t)on_stack % CACHE_LINE;
    char *const arrays[] = {[INPUT] = (char *)input, [OUTPUT] = output, [TEMPORARY] = scratch};
    for (int i = 0; i < plan->step_count; i++) {
        const struct step *step = &plan->steps[i];
        if (i > 0) {
            execution_prepare(&run, plan, step, tables[i]->transform, workers, in_place);
        }
        run.input = arrays[step->from];
        run.output = arrays[step->to];
        run.job.scratch = scratch + plan->temporary_bytes;
        threads_run(run.workers, run.units * step->repeats, run_units, &run);
    }
    if (plan->mirror) {
        mirror_run(plan, output, run.workers * run.job.workers);
    }
    cache_release(held); /* before the tables, which are dearer to lose */
    return SANGI_OK;
}

static bool is_worth_sharing(const sangi_plan *plan) {
    for (int i = 0; i < plan->step_count; i++) {
        if (plan->steps[i].cost >= 2 * COST_THREAD) {
            return true;
        }
    }
    return false;
}

sangi_status sangi_execute(const sangi_plan *plan, const void *input, void *output, int workers) {
    if (!plan || (plan->step_count && (!input || !output))) {
        return SANGI_NULL_POINTER;
    }
    if (workers < 1) {
        return SANGI_BAD_OPTION;
    }
    if (plan->step_count == 0) {
        return SANGI_OK;
    }
    if (input == output && !plan->may_be_in_place) {
        return SANGI_OVERLAP;
    }
    struct entry *tables[SANGI_MAX_RANK];
    int ready = 0;
    for (; ready < plan->step_count; ready++) {
        const struct step *step = &plan->steps[ready];
        tables[ready] = step->tables ? step->tables : cache_acquire_tables(step->recipe);
        if (!tables[ready]) {
            break;
        }
    }
    workers = workers > 1 && is_worth_sharing(plan) ? (int)smaller(workers, usable_cpus()) : 1;
    const sangi_status status = ready == plan->step_count
                                    ? run_steps(plan, tables, input, output, workers)
                                    : SANGI_OUT_OF_MEMORY;
    for (int i = 0; i < ready; i++) {
        if (!plan->steps[i].tables) {
            cache_release(tables[i]);
        }
    }
    return status;
}
