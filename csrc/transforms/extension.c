/* Cosine and sine transforms of type 1, as the real transform X of the even or odd extension.
 *
 *     cosine:  a b c d  becomes  a b c d c b,      and y[k] = Re X[k]
 *     sine:    a b      becomes  0 a b 0 -b -a,    and y[k] = -Im X[k + 1]
 *
 * There is a way at half the length, but it divides by small sines or runs a long recurrence, and
 * loses three or four digits at 16,000 points.
 */
#include <string.h>

#include "transforms/algorithms.h"

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const int64_t n = transform->length, period = transform->children[0]->length;
    const int64_t bytes = element_bytes(transform);
    const bool sine = job->kind == SANGI_DST1, weighed = job->orthogonalize && !sine;
    struct job inner = inner_job(job, SANGI_RFFT);
    char *extended = take_buffer(transform, &inner);
    char *spectrum = transform->layout == ACROSS ? extended : take_buffer(transform, &inner);

    /* The buffer has room for the reflection of sample 0, which is not used. */
    struct pointwise operation =
        move(transform, parts(input, 0, UP, 0, UP), parts(extended, sine, UP, period - sine, DOWN));
    operation.gain[1] = sine ? -1 : 1;
    map(transform, &operation, 0, n, job);
    if (sine) {
        memset(extended, 0, (size_t)bytes);
        memset(extended + (n + 1) * bytes, 0, (size_t)bytes);
    } else if (weighed) {
        rescale(transform, extended, 0, &sqrt_two, job);
        rescale(transform, extended, n - 1, &sqrt_two, job);
    }
    const uint32_t *position = run_child(transform, extended, spectrum, &inner);

    operation = move(transform, digit_reversed(interleaved(spectrum, sine, UP), position),
                     reals(output, 0, UP));
    operation.scale = job->rows.scale;
    operation.imaginary = sine;
    operation.gain[0] = sine ? -1 : 1;
    map(transform, &operation, 0, n, job);
    if (weighed) {
        rescale(transform, output, 0, &sqrt_half, job);
        rescale(transform, output, n - 1, &sqrt_half, job);
    }
    return NULL;
}

static void propose(struct search *search) {
    consider_wrapper(search, FROM_REALS,
                     2 * (search->length + (search->problem->family == SINE_1 ? 1 : -1)),
                     passes_cost(search->problem, 4));
}

static void reserve(struct recipe *recipe) {
    add_buffers(recipe, 1 + (recipe->problem.layout == ALONG),
                recipe->children[0]->problem.length + 2);
}

const struct algorithm_methods extension = {{0, 1 << COSINE_1 | 1 << SINE_1, 0, propose, reserve},
                                            "extension",
                                            sizeof(struct transform),
                                            NULL,
                                            run,
                                            NULL};
