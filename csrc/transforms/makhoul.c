/* Cosine and sine transforms of types 2 and 3 and of odd length, from a real transform of the same
 * length (Makhoul, 1980).
 *
 * Bin k of the folded samples, turned by a quarter of a sample, holds cosine terms k and n - k.
 * Type 3 retraces the steps. A sine transform is the cosine transform with alternate samples
 * negated and the terms in reverse order.
 */
#include "sweeps/pointwise.h"
#include "transforms/algorithms.h"

struct makhoul {
    struct transform base;
    struct stream roots;
};

/* Terms k and n - k, as one complex number. */
static struct stream terms(const char *data, int64_t n, bool sine) {
    return sine ? parts(data, n - 1, DOWN, -1, UP) : parts(data, 0, UP, n, DOWN);
}

static void run_type_2(const struct transform *transform, const char *input, char *output,
                       bool sine, const struct job *job) {
    const int64_t n = transform->length, first = sine ? n - 1 : 0;
    struct job inner = inner_job(job, SANGI_RFFT);
    char *spectrum = take_buffer(transform, &inner, n + 2);
    char *folded = transform->layout == ACROSS ? spectrum : output;
    fold(transform, input, folded, sine ? -1 : 1, job);
    const uint32_t *position = run_part(transform, folded, spectrum, &inner);

    struct pointwise step =
        move(transform, scrambled(pairs(spectrum, 0, UP), position), reals(output, first, UP));
    step.scale = job->rows.scale;
    step.gain[0] = 2;
    step.gain[1] = -2;
    weave(transform, &step, 0, 1, job);
    step.destination = terms(output, n, sine);
    step.table = ((const struct makhoul *)transform)->roots;
    weave(transform, &step, 1, n / 2 + 1, job);
    if (job->orthogonalize) {
        rescale(transform, output, first, &sqrt_half, job);
    }
}

static void run_type_3(const struct transform *transform, const char *input, char *output,
                       bool sine, const struct job *job) {
    const int64_t n = transform->length;
    struct job inner = inner_job(job, SANGI_IRFFT);
    char *spectrum = take_buffer(transform, &inner, n + 2);
    char *folded = transform->layout == ACROSS ? spectrum : take_buffer(transform, &inner, n + 2);
    struct pointwise step =
        move(transform, reals(input, sine ? n - 1 : 0, UP), pairs(spectrum, 0, UP));
    step.scale = job->orthogonalize ? &sqrt_two : &one;
    weave(transform, &step, 0, 1, job);
    step = move(transform, terms(input, n, sine), step.destination);
    step.table = ((const struct makhoul *)transform)->roots;
    step.gain[1] = -1;
    weave(transform, &step, 1, n / 2 + 1, job);

    const uint32_t *position = run_part(transform, spectrum, folded, &inner);
    unfold(transform, folded, position, output, sine ? -1 : 1, job);
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    if (job->kind == SANGI_DCT2 || job->kind == SANGI_DST2) {
        run_type_2(transform, input, output, job->kind == SANGI_DST2, job);
    } else {
        run_type_3(transform, input, output, job->kind == SANGI_DST3, job);
    }
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct makhoul *self = (struct makhoul *)transform;
    const int64_t n = transform->length;
    transform->scratch_bytes +=
        (transform->layout == ACROSS ? 1 : 2) * buffer_bytes(transform, n + 2);
    self->roots =
        root_table(transform->kernels, (struct progression){4 * n, n / 2 + 1, 0, 1, 0}, arena);
    return self->roots.data != NULL;
}

const struct algorithm_methods makhoul = {.name = "makhoul",
                                          .size = sizeof(struct makhoul),
                                          .build = build,
                                          .run = run,
                                          .takes_many = MANY_TILES};
