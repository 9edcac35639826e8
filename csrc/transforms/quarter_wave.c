/* Cosine and sine transforms of type 4, as a complex transform between two rotations.
 *
 * In the folded order, sample j has the phase pi (4 j + 1) (2 k + 1) / 4 n in term k: a Fourier
 * phase, plus one of j alone and one of k alone. For even n, the two halves of the folded samples
 * are the parts of a complex sequence of half the length. A sine transform is the cosine transform
 * with alternate samples negated and the terms in reverse order.
 */
#include "sweeps/pointwise.h"
#include "transforms/algorithms.h"

struct quarter_wave {
    struct transform base;
    struct stream before, after;
};

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct quarter_wave *self = (const struct quarter_wave *)transform;
    const int64_t n = transform->length, count = transform->parts[0]->length;
    const bool sine = job->kind == SANGI_DST4, odd = n % 2;
    struct job inner = inner_job(job, SANGI_FFT);
    char *folded = take_buffer(transform, &inner, 2 * count);
    char *turned = take_buffer(transform, &inner, 2 * count);
    char *spectrum = transform->layout == ACROSS ? turned : folded;

    fold(transform, input, folded, sine == odd ? 1 : -1, job);
    struct pointwise step =
        move(transform, odd ? reals(folded, 0, UP) : parts(folded, 0, UP, count, UP),
             pairs(turned, 0, UP));
    step.table = self->before;
    weave(transform, &step, 0, count, job);
    const uint32_t *position = run_part(transform, turned, spectrum, &inner);

    step.source = scrambled(pairs(spectrum, 0, UP), position);
    step.table = self->after;
    step.gain[0] = 2;
    step.gain[1] = -2;
    if (odd) {
        step.destination = sine ? reals(output, n - 1, DOWN) : reals(output, 0, UP);
        step.scale = job->rows.scale;
        weave(transform, &step, 0, n, job);
    } else {
        char *terms = spectrum == turned ? folded : turned;
        step.destination = sine ? parts(terms, count, UP, 0, UP) : parts(terms, 0, UP, count, UP);
        weave(transform, &step, 0, count, job);
        unfold(transform, terms, output, 1, job);
    }
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct quarter_wave *self = (struct quarter_wave *)transform;
    const struct kernels *kernels = transform->kernels;
    const int64_t n = transform->length, count = transform->parts[0]->length;
    transform->scratch_bytes += 2 * buffer_bytes(transform, 2 * count);
    if (n % 2) {
        self->before = root_table(kernels, (struct progression){2 * n, n, 0, 1, 0}, arena);
        self->after = root_table(kernels, (struct progression){8 * n, n, 1, 2, 0}, arena);
    } else {
        self->before = root_table(kernels, (struct progression){16 * n, count, 1, 8, 0}, arena);
        self->after = self->before;
    }
    return self->before.data && self->after.data;
}

const struct algorithm_methods quarter_wave = {.name = "quarter-wave",
                                               .size = sizeof(struct quarter_wave),
                                               .build = build,
                                               .run = run,
                                               .takes_many = MANY_TILES};
