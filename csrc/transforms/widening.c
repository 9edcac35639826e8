/* Real input of odd length as complex input with no imaginary part: X is the first half of the
 * spectrum of x + 0 i. So 15 reals take a complex transform of 15 points, of which 8 bins are kept.
 *
 * That is twice the arithmetic, but it serves where nothing else does: one point, or an algorithm
 * that the caller demands. It also rivals Bluestein where every factor is too large for a
 * butterfly.
 */
#include <string.h>

#include "transforms/algorithms.h"

static void transform_widened(const struct transform *transform, const char *input, char *output,
                              const struct job *job) {
    const int64_t n = transform->length;
    struct job inner = inner_job(job, SANGI_FFT);
    char *samples = take_buffer(transform, &inner);
    char *spectrum = transform->layout == ACROSS ? samples : take_buffer(transform, &inner);
    struct pointwise operation = move(transform, reals(input, 0, UP), interleaved(samples, 0, UP));
    map(transform, &operation, 0, n, job);
    const uint32_t *position = run_child(transform, samples, spectrum, &inner);
    operation = move(transform, digit_reversed(interleaved(spectrum, 0, UP), position),
                     interleaved(output, 0, UP));
    operation.scale = job->rows.scale;
    operation.gain[1] = job->kind == SANGI_IHFFT ? -1 : 1;
    map(transform, &operation, 0, n / 2 + 1, job);
}

/* One point in a tile is its own transform already, and the store scales it. */
static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    if (transform->length > 1 || transform->layout == ALONG) {
        transform_widened(transform, input, output, job);
    }
    memset(output + element_bytes(transform), 0, (size_t)element_bytes(transform));
    return NULL;
}

static void propose(struct search *search) {
    if (isinf(search->best.cost) ||
        (search->best.algorithm == BLUESTEIN && search->largest_prime < search->length)) {
        consider_wrapper(search, COMPLEX, search->length, passes_cost(search->problem, 3));
    }
}

static void reserve(struct recipe *recipe) {
    add_buffers(recipe, 1 + (recipe->problem.layout == ALONG), 2 * recipe->problem.length);
}

const struct algorithm_methods widening = {
    {0, 1 << ODD_REAL, 0, propose, reserve}, "widening", sizeof(struct transform), NULL, run, NULL};
