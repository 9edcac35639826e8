/* Cosine and sine transforms of type 4, as a complex transform between two rotations.
 *
 * Fold the samples as in makhoul.c, and negate the odd ones. With v the result:
 *
 *     y[k] = 2 (sum over j of v[j] cos(pi (4 j + 1) (2 k + 1) / 4 n))
 *
 * That is a Fourier phase, plus one of j alone and one of k alone. For even n, the two halves of v
 * are the parts of a complex sequence, so 100 samples take a transform of 50 points. A sine
 * transform is the cosine transform with alternate samples negated and the terms in reverse order.
 */
#include "passes/twiddles.h"
#include "transforms/algorithms.h"

struct quarter_wave {
    struct transform base;
    struct stream before, after;
};

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct quarter_wave *self = (const struct quarter_wave *)transform;
    const int64_t n = transform->length, count = transform->children[0]->length;
    const bool sine = job->kind == SANGI_DST4, odd = n % 2;
    struct job inner = inner_job(job, SANGI_FFT);
    char *folded = take_buffer(transform, &inner);
    char *rotated = take_buffer(transform, &inner);
    char *spectrum = transform->layout == ACROSS ? rotated : folded;

    fold(transform, input, folded, sine == odd ? 1 : -1, job);
    struct pointwise operation =
        move(transform, odd ? reals(folded, 0, UP) : parts(folded, 0, UP, count, UP),
             interleaved(rotated, 0, UP));
    operation.table = self->before;
    map(transform, &operation, 0, count, job);
    const uint32_t *position = run_child(transform, rotated, spectrum, &inner);

    operation.source = digit_reversed(interleaved(spectrum, 0, UP), position);
    operation.table = self->after;
    operation.gain[0] = 2;
    operation.gain[1] = -2;
    if (odd) {
        operation.destination = sine ? reals(output, n - 1, DOWN) : reals(output, 0, UP);
        operation.scale = job->rows.scale;
        map(transform, &operation, 0, n, job);
    } else {
        char *terms = spectrum == rotated ? folded : rotated;
        operation.destination =
            sine ? parts(terms, count, UP, 0, UP) : parts(terms, 0, UP, count, UP);
        map(transform, &operation, 0, count, job);
        unfold(transform, terms, output, 1, job);
    }
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct quarter_wave *self = (struct quarter_wave *)transform;
    const struct kernels *kernels = transform->kernels;
    const int64_t n = transform->length, count = transform->children[0]->length;
    if (n % 2) {
        self->before = root_table(kernels, (struct progression){2 * n, n, 0, 1, 0}, arena);
        self->after = root_table(kernels, (struct progression){8 * n, n, 1, 2, 0}, arena);
    } else {
        self->before = root_table(kernels, (struct progression){16 * n, count, 1, 8, 0}, arena);
        self->after = self->before;
    }
    return self->before.data && self->after.data;
}

static void propose(struct search *search) {
    consider_wrapper(search, COMPLEX, search->length / (2 - search->length % 2),
                     passes_cost(search->problem, 4));
}

static void reserve(struct recipe *recipe) {
    add_buffers(recipe, 2, 2 * recipe->children[0]->problem.length);
}

const struct algorithm_methods quarter_wave = {{0, 1 << TYPE_4, MANY_TILES, propose, reserve},
                                               "quarter-wave",
                                               sizeof(struct quarter_wave),
                                               build,
                                               run,
                                               NULL};
