/* One long row as a matrix with as many rows as child 0 is long, and as many columns as child 1.
 * Its columns are transformed and transposed into the output, whose own columns are then
 * transformed in place. */
#ifndef SANGI_TRANSFORMS_TWO_SWEEPS_H
#define SANGI_TRANSFORMS_TWO_SWEEPS_H

#include "passes/twiddles.h"
#include "sweeps/sweep.h"
#include "transforms/algorithms.h"

typedef double matrix_cost(struct search *search, int64_t rows, int64_t columns);

/* Each way to see the sequence as a matrix that is nearly square. */
void consider_matrices(struct search *search, matrix_cost *cost, bool are_coprime);

/* Of transforming that many complex columns, and storing them as columns or as rows. */
double sweep_cost(struct planner *planner, int64_t length, int64_t columns, bool to_rows);

/* Of both sweeps. */
matrix_cost two_sweeps_cost;

struct two_sweeps {
    struct sweep first; /* whose strategy finds this structure by it */
    struct sweep second;
    struct twiddle_table twiddles; /* between the two, unless they are those of PRIME_FACTOR */
};

/* The first sweep writes `kept` bins of each column as a row, and those rows lie `pitch` apart.
 * Returns the scratch that a worker needs. */
int64_t plan_two_sweeps(struct two_sweeps *sweeps, const struct recipe *recipe, int64_t kept,
                        int64_t pitch);

/* The same, for a matrix that keeps all its bins with no gaps. */
static inline int64_t plan_whole_matrix(struct two_sweeps *sweeps, const struct recipe *recipe) {
    const int64_t rows = recipe->children[0]->problem.length;
    return plan_two_sweeps(sweeps, recipe, rows, rows * 2 * recipe->kernels->real_bytes);
}

void run_second_sweep(const struct two_sweeps *sweeps, const struct transform *transform,
                      char *matrix, const struct job *job);
void run_two_sweeps(const struct two_sweeps *sweeps, const struct transform *transform,
                    const char *input, char *output, const struct job *job);

#endif
