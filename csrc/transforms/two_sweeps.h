/* One long row as a matrix with as many rows as child 0 is long, and as many columns as child 1.
 * Its columns are transformed and transposed into the output, whose own columns are then
 * transformed in place. */
#ifndef SANGI_TRANSFORMS_TWO_SWEEPS_H
#define SANGI_TRANSFORMS_TWO_SWEEPS_H

#include "passes/twiddles.h"
#include "sweeps/sweep.h"
#include "transforms/algorithms.h"

/* Each way to see the sequence as a matrix that is nearly square, with passes that cost `around`.
 */
void consider_matrices(struct search *search, double around, bool are_coprime);

struct two_sweeps {
    struct sweep first; /* whose strategy finds this structure by it */
    struct sweep second;
    struct twiddle_table twiddles; /* between the two, unless they are those of PRIME_FACTOR */
};

/* Returns the scratch that a worker needs. */
int64_t plan_two_sweeps(struct two_sweeps *sweeps, const struct recipe *recipe);

void run_two_sweeps(const struct two_sweeps *sweeps, const struct transform *transform,
                    const char *input, char *output, const struct job *job);

#endif
