/* A short row of odd length by the definition. That is a quarter of n^2 complex terms, but they
 * fill the lanes at any length, and a convolution would spend more on its permutations. */
#include "sweeps/twiddles.h"
#include "transforms/algorithms.h"

struct matrix_product {
    struct transform base;
    const char *matrix;
    bool reals;
};

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct matrix_product *self = (const struct matrix_product *)transform;
    transform->kernels->multiply_rows(self->matrix, transform->length, self->reals, input, output,
                                      &job->rows);
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct matrix_product *self = (struct matrix_product *)transform;
    const int64_t half = transform->length / 2;
    self->reals = transform->recipe->problem.family == ODD_REAL;
    transform->works_in_place = true;
    self->matrix = root_matrix(transform->kernels, transform->length, half, 1, half, true, arena);
    return self->matrix != NULL;
}

const struct algorithm_methods matrix_product = {.name = "cooley-tukey",
                                                 .size = sizeof(struct matrix_product),
                                                 .build = build,
                                                 .run = run,
                                                 .takes_many = MANY_ROWS};
