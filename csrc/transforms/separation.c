/* The spectra of two real channels from one complex transform Z, of left + i right.
 *
 *     L[k] = (Z[k] + conj(Z[n - k])) / 2        R[k] = (Z[k] - conj(Z[n - k])) / 2 i
 *
 * For 1000 frames, Z[3] and Z[997] give bin 3 of both. The channels share their rounding errors.
 */
#include <string.h>

#include "transforms/algorithms.h"

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const int64_t n = transform->length;
    struct job inner = inner_job(job, SANGI_FFT);
    char *spectrum = take_buffer(transform, &inner);
    if (transform->layout == ACROSS) {
        input = memcpy(spectrum, input, (size_t)(2 * n * element_bytes(transform)));
    }
    const uint32_t *position = run_child(transform, input, spectrum, &inner);
    struct pointwise operation = move(transform, digit_reversed(two_ended(spectrum, 0), position),
                                      two_ended(output, n / 2 + 1));
    operation.scale = job->rows.scale;
    operation.gain[0] = operation.gain[1] = 0.5F;
    transform->kernels->separate(&operation, 0, 1); /* bin 0 is its own partner */
    operation.source.origin[1] = n;
    run_pointwise(transform->kernels->separate, &operation, 1, n / 2 + 1, job);
    return NULL;
}

static void propose(struct search *search) {
    consider_wrapper(search, COMPLEX, search->length, passes_cost(search->problem, 2));
}

static void reserve(struct recipe *recipe) { add_buffers(recipe, 1, 2 * recipe->problem.length); }

const struct algorithm_methods separation = {
    {0, 1 << STEREO, 0, propose, reserve}, "separation", sizeof(struct transform), NULL, run, NULL};
