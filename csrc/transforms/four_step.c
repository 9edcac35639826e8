/* Cooley-Tukey for one long row: a single step with two large factors (Gentleman and Sande, 1966;
 * Bailey, 1990).
 *
 * Neighbouring columns fill the lanes in both sweeps, so every length vectorises. Memory is swept
 * twice however long the row is, and the output serves as the intermediate.
 */
#include "transforms/four_step.h"

struct four_step {
    struct transform base;
    struct twiddle_table twiddles;
    struct two_sweeps sweeps;
};

void two_sweeps_prepare(struct two_sweeps *sweeps, struct transform *transform,
                        const struct twiddle_table *twiddles) {
    const struct kernels *kernels = transform->kernels;
    const int64_t rows = transform->parts[0]->length, columns = transform->parts[1]->length;
    const int64_t pair_bytes = 2 * kernels->real_bytes;
    sweeps->first = (struct sweep){.transform = transform->parts[0],
                                   .source = complex_columns(kernels, rows, columns * pair_bytes),
                                   .destination = complex_rows(kernels, rows, rows * pair_bytes),
                                   .padded_count = rows,
                                   .lanes = columns,
                                   .twiddles = twiddles};
    sweep_prepare(&sweeps->first, 2 * transform->length * pair_bytes);
    sweep_prepare_in_place(&sweeps->second, transform->parts[1], rows, rows * pair_bytes);
    transform->worker_bytes = larger(sweeps->first.scratch_bytes, sweeps->second.scratch_bytes);
}

void two_sweeps_run(const struct two_sweeps *sweeps, const char *input, char *output,
                    const struct job *job) {
    struct job first = inner_job(job, job->kind), second = first;
    first.input_ahead = job->input_ahead;
    second.output_ahead = job->output_ahead;
    second.scale = job->scale;
    sweep_run(&sweeps->first, input, output, &first);
    sweep_run(&sweeps->second, output, output, &second);
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    two_sweeps_run(&((const struct four_step *)transform)->sweeps, input, output, job);
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct four_step *self = (struct four_step *)transform;
    two_sweeps_prepare(&self->sweeps, transform, &self->twiddles);
    return twiddles_build(&self->twiddles, transform->kernels, transform->length,
                          transform->parts[0]->length, transform->parts[1]->length, arena);
}

const struct algorithm_methods four_step = {
    .name = "cooley-tukey", .size = sizeof(struct four_step), .build = build, .run = run};
