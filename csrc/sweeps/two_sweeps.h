/* One long row as a matrix, transformed down its columns and then along its rows. */
#ifndef SANGI_SWEEPS_TWO_SWEEPS_H
#define SANGI_SWEEPS_TWO_SWEEPS_H

#include "sweeps/sweep.h"

/* A matrix with as many rows as child 0 is long, and as many columns as child 1: its columns are
 * transformed and transposed into the output, whose own columns are then transformed in place. */
struct two_sweeps {
    struct sweep first, second;
};

/* Also sets transform->worker_bytes. The twiddles go between the sweeps, and may be NULL. */
void two_sweeps_prepare(struct two_sweeps *sweeps, struct transform *transform,
                        const struct twiddle_table *twiddles);

void two_sweeps_run(const struct two_sweeps *sweeps, const struct transform *transform,
                    const char *input, char *output, const struct job *job);

#endif
