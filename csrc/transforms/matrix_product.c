/* A short row by the definition. With t = 2 pi j k / n, and sums over 0 < j < n / 2, for odd n:
 *
 *     X[k] and X[n - k] = x[0] + sum of (x[j] + x[n - j]) cos t -+ i sum of (x[j] - x[n - j]) sin t
 *
 * An even n adds (-1)^k x[n / 2]. That is a quarter of n^2 terms, or 18 x 18 for n = 37, but they
 * fill the lanes at any length. A convolution would spend more on its permutations, and a real row
 * of half the length on waiting for its complex child.
 */
#include "passes/twiddles.h"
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

static void propose(struct search *search) {
    const struct kernels *kernels = search->prices->kernels;
    const int64_t n = search->length, half = n / 2;
    const bool is_complex = search->problem->family == COMPLEX;
    /* At a power of two a constant must leave exact zeros, and a sum of rounded roots does not. */
    const bool is_power_of_two = !(n & (n - 1));
    if (n <= MAX_MATRIX_LENGTH && half >= kernels->lanes && !is_power_of_two) {
        const double terms = (double)half * direct_cost(kernels) * (is_complex ? 4 : 3);
        const double ends = is_complex ? 2 * COST_POINTWISE : COST_POINTWISE;
        const double folding =
            is_complex ? COST_NUMBER * (double)half + COST_CALL : 3 * COST_POINTWISE;
        const double cost = (double)divide_up(half, kernels->lanes) * (terms + ends) + folding;
        consider(search, &(struct candidate){cost, .kernels = kernels});
    }
}

static void reserve(struct recipe *recipe) {
    recipe->needs.works_in_place = recipe->problem.family == COMPLEX;
}

const struct algorithm_methods matrix_product = {
    {SANGI_COOLEY_TUKEY, 1 << COMPLEX | 1 << REAL | 1 << ODD_REAL, MANY_ROWS, propose, reserve},
    "matrix-product",
    sizeof(struct matrix_product),
    build,
    run,
    NULL};
