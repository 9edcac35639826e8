/* A convolution of n complex numbers that wraps round, or of 2 n reals that wraps with its sign
 * changed (Crandall and Fagin, 1994). Either serves for a linear one, whose wrapped results are
 * zeros or are thrown away.
 *
 * The reals are a polynomial modulo z^2n + 1. Putting i for z^n loses nothing, and leaves n complex
 * coefficients. With w = exp(i pi / 2 n), weighing those makes the product an ordinary cyclic one:
 *
 *     a[j] = (x[j] + i x[j + n]) w^j        y[j] + i y[j + n] = (a * b)[j] / w^j
 *
 * That is a right-angle convolution. So 8192 reals take complex transforms of 4096 points. Unlike
 * half_length.c, it never pairs bin k with bin n - k, so the bins can stay out of order.
 *
 * With j = lanes v + l, the factor of vector v is applied as the row is loaded. That of lane l
 * passes through the butterflies unchanged, and joins the twiddles across the lanes.
 */
#include "transforms/cyclic.h"

#include "passes/twiddles.h"
#include "transforms/algorithms.h"

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct edges edges =
        job->kind == SANGI_FFT ? (struct edges){.spectrum = output, .stage = TO_SPECTRUM}
                               : (struct edges){.spectrum = (char *)input, .stage = FROM_SPECTRUM};
    convolution_run(&((const struct cyclic *)transform)->convolution, &edges, job);
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct cyclic *self = (struct cyclic *)transform;
    const struct kernels *kernels = transform->kernels;
    if (transform->recipe->problem.family == RIGHT_ANGLE) {
        const int64_t vectors = transform->length / kernels->lanes;
        char *weights = arena_allocate(arena, vectors * 2 * kernels->real_bytes);
        if (!weights) {
            return false;
        }
        write_roots(kernels, (struct progression){4 * vectors, vectors, 0, 1, 0}, 1, weights, 1,
                    arena->workers);
        self->weights = weights;
    }
    return convolution_build_tables(&self->convolution, transform, arena);
}

static void propose(struct search *search) {
    consider_convolution(search, cyclic_passes(search->prices, search->length), 0);
}

const struct algorithm_methods cyclic_convolution = {
    {0, 1 << CYCLIC | 1 << RIGHT_ANGLE, 0, propose, reserve_convolution},
    "cyclic",
    sizeof(struct cyclic),
    build,
    run,
    NULL};
