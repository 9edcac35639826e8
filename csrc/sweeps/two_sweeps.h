/* One long row as a matrix with as many rows as child 0 is long, and as many columns as child 1.
 * Its columns are transformed and transposed into the output, whose own columns are then
 * transformed in place. */
#ifndef SANGI_SWEEPS_TWO_SWEEPS_H
#define SANGI_SWEEPS_TWO_SWEEPS_H

#include "sweeps/sweep.h"

/* `twiddles` come between the two, unless that is NULL. */
static inline void two_sweeps_run(const struct schedule schedules[2],
                                  const struct transform *transform, const char *input,
                                  char *output, const struct job *job,
                                  const struct twiddle_table *twiddles) {
    struct job first = inner_job(job, job->kind), second = first;
    second.rows.scale = job->rows.scale;
    sweep_run(&schedules[0], transform->children[0], input, output, &first, twiddles);
    sweep_run(&schedules[1], transform->children[1], output, output, &second, NULL);
}

#endif
