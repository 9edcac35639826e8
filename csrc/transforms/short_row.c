/* Cooley-Tukey for a row of a few values, as one kernel of straight code for its length. The three
 * phases would spend as long on their calls and addresses as on arithmetic. */
#include "sweeps/twiddles.h"
#include "transforms/algorithms.h"

struct whole_row {
    struct transform base;
    short_row_kernel *kernel;
    const char *twiddles;
};

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct whole_row *self = (const struct whole_row *)transform;
    self->kernel(self->twiddles, input, output, &job->rows);
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct whole_row *self = (struct whole_row *)transform;
    const struct short_row *row = find_short_row(transform->kernels, transform->length);
    self->kernel = row->kernel;
    transform->works_in_place = true;
    self->twiddles = root_matrix(transform->kernels, transform->length, row->radix - 1, 0,
                                 larger(row->columns, transform->kernels->lanes), true, arena);
    return self->twiddles != NULL;
}

const struct algorithm_methods short_row = {.name = "cooley-tukey",
                                            .size = sizeof(struct whole_row),
                                            .build = build,
                                            .run = run,
                                            .takes_many = MANY_ROWS};
