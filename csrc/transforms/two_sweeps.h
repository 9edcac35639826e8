/* One long row as a matrix with as many rows as child 0 is long, and as many columns as child 1.
 * Its columns are transformed and transposed into the output, whose own columns are then
 * transformed in place. */
#ifndef SANGI_TRANSFORMS_TWO_SWEEPS_H
#define SANGI_TRANSFORMS_TWO_SWEEPS_H

#include "sweeps/sweep.h"
#include "transforms/algorithms.h"

typedef double matrix_cost(struct search *search, int64_t rows, int64_t columns);

/* Each way to see the sequence as a matrix that is nearly square. */
void consider_matrices(struct search *search, matrix_cost *cost, bool are_coprime);

/* Of transforming that many complex columns, and storing them as columns or as rows. */
double sweep_cost(struct planner *planner, int64_t length, int64_t columns, bool to_rows);

/* Of both sweeps. */
matrix_cost two_sweeps_cost;

/* The first sweep writes `kept` bins of each column as a row, and those rows lie `pitch` apart.
 * Returns the scratch that a worker needs. */
int64_t schedule_two_sweeps(struct schedule schedules[2], const struct recipe *recipe, int64_t kept,
                            int64_t pitch);

/* The same, for one that keeps all its bins with no gaps. */
static inline int64_t schedule_whole(struct schedule schedules[2], const struct recipe *recipe) {
    const int64_t rows = recipe->children[0]->problem.length;
    return schedule_two_sweeps(schedules, recipe, rows, rows * 2 * recipe->kernels->real_bytes);
}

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
