#include "sweeps/two_sweeps.h"

void two_sweeps_prepare(struct two_sweeps *sweeps, struct transform *transform,
                        const struct twiddle_table *twiddles) {
    const struct kernels *kernels = transform->kernels;
    const int64_t rows = transform->children[0]->length, columns = transform->children[1]->length;
    const int64_t pair_bytes = 2 * kernels->real_bytes;
    sweeps->first = (struct sweep){.source = complex_columns(kernels, rows, columns * pair_bytes),
                                   .destination = complex_rows(kernels, rows, rows * pair_bytes),
                                   .padded_count = rows,
                                   .lanes = columns,
                                   .twiddles = twiddles};
    sweep_prepare(&sweeps->first, transform->children[0], 2 * transform->length * pair_bytes);
    sweep_prepare_in_place(&sweeps->second, transform->children[1], rows, rows * pair_bytes);
    transform->worker_bytes = larger(sweeps->first.scratch_bytes, sweeps->second.scratch_bytes);
}

void two_sweeps_run(const struct two_sweeps *sweeps, const struct transform *transform,
                    const char *input, char *output, const struct job *job) {
    struct job first = inner_job(job, job->kind), second = first;
    first.rows.input_ahead = job->rows.input_ahead;
    second.rows.output_ahead = job->rows.output_ahead;
    second.rows.scale = job->rows.scale;
    sweep_run(&sweeps->first, transform->children[0], input, output, &first);
    sweep_run(&sweeps->second, transform->children[1], output, output, &second);
}
