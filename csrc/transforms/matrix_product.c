/* A short row by the definition. With t = 2 pi j k / n, and sums over 0 < j < n / 2, for odd n:
 *
 *     X[k] and X[n - k] = x[0] + sum of (x[j] + x[n - j]) cos t -+ i sum of (x[j] - x[n - j]) sin t
 *
 * An even n adds (-1)^k x[n / 2]. That is a quarter of n^2 terms, or 18 x 18 for n = 37, but they
 * fill the lanes at any length. A convolution would spend more on its permutations, and a real row
 * of half the length on waiting for its complex child.
 */
#include "sweeps/twiddles.h"
#include "transforms/algorithms.h"

struct matrix_product {
    struct transform base;
    const char *matrix;
    matrix_kernel *kernel[2]; /* by whether the results are reals */
};

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct matrix_product *self = (const struct matrix_product *)transform;
    self->kernel[job->kind == SANGI_IRFFT || job->kind == SANGI_HFFT](
        self->matrix, transform->length, input, output, &job->rows);
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct matrix_product *self = (struct matrix_product *)transform;
    const struct matrix_kernels *matrices = transform->kernels->matrices;
    const int64_t half = transform->length / 2;
    const bool is_complex = transform->recipe->problem.family == COMPLEX;
    self->kernel[false] = is_complex ? matrices->complex_rows : matrices->from_reals;
    self->kernel[true] = matrices->to_reals;
    self->matrix = root_matrix(transform->kernels, transform->length, half, 1, half,
                               is_complex ? MIXED_ROOTS : 0, arena);
    return self->matrix != NULL;
}

static void reserve(struct recipe *recipe) {
    recipe->needs.works_in_place = recipe->problem.family == COMPLEX;
}

const struct algorithm_methods matrix_product = {{SANGI_COOLEY_TUKEY, 0, MANY_ROWS, NULL, reserve},
                                                 "matrix-product",
                                                 sizeof(struct matrix_product),
                                                 build,
                                                 run};
