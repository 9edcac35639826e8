/* Cosine and sine transforms of types 2 and 3 and of odd length, from a real transform of the same
 * length (Makhoul, 1980).
 *
 * The samples are folded: the even ones, and then the odd ones backwards. For n = 5 that is 0 2 4
 * 3 1. Bin V[k] of those, rotated by a quarter of a sample, holds two cosine terms:
 *
 *     y[k] - i y[n - k] = 2 exp(-pi i k / 2 n) V[k]
 *
 * Type 3 does the same in reverse, the way back being hartley.c's. A sine transform is the cosine
 * transform with alternate samples negated and the terms in reverse order.
 */
#include "passes/orders.h"
#include "passes/twiddles.h"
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
    const bool along = transform->layout == ALONG;
    const int64_t n = transform->length, first = sine && along ? n - 1 : 0;
    struct job inner = inner_job(job, SANGI_RFFT);
    char *spectrum = along ? take_buffer(transform, &inner) : output;
    if (along) {
        fold(transform, input, output, sine ? -1 : 1, job);
    }
    run_child(transform, output, spectrum, &inner);

    struct pointwise operation =
        move(transform, interleaved(spectrum, 0, UP), reals(output, first, UP));
    operation.scale = job->rows.scale;
    operation.gain[0] = 2;
    operation.gain[1] = -2;
    map(transform, &operation, 0, 1, job);
    operation.destination = along ? terms(output, n, sine) : operation.source;
    operation.table = ((const struct makhoul *)transform)->roots;
    map(transform, &operation, 1, n / 2 + 1, job);
    if (job->orthogonalize) {
        rescale(transform, output, first, &sqrt_half, job);
    }
}

static void run_type_3(const struct transform *transform, const char *input, char *output,
                       bool sine, const struct job *job) {
    const bool along = transform->layout == ALONG, reversed = sine && along;
    const int64_t n = transform->length;
    struct job inner = inner_job(job, SANGI_RFFT);
    char *spectrum = along ? take_buffer(transform, &inner) : output;
    char *samples = along ? take_buffer(transform, &inner) : output;
    struct pointwise operation =
        move(transform, reals(input, reversed ? n - 1 : 0, UP), reals(samples, 0, UP));
    operation.scale = job->orthogonalize ? &sqrt_two : &one;
    if (along || job->orthogonalize) {
        map(transform, &operation, 0, 1, job);
    }
    operation = move(transform, terms(input, n, reversed), parts(samples, n, DOWN, 0, UP));
    operation.table = ((const struct makhoul *)transform)->roots;
    operation.hartley = true;
    map(transform, &operation, 1, n / 2 + 1, job);

    run_child(transform, samples, spectrum, &inner);
    if (along) {
        take_difference(transform, spectrum, samples, false, &inner);
        unfold(transform, samples, output, sine ? -1 : 1, job);
    } else {
        operation = move(transform, interleaved(output, 0, UP), interleaved(output, 0, UP));
        operation.hartley = true;
        map(transform, &operation, 1, n / 2 + 1, job);
    }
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
    self->roots =
        root_table(transform->kernels, (struct progression){4 * n, n / 2 + 1, 0, 1, 0}, arena);
    return self->roots.data &&
           (transform->layout == ALONG || build_cosine_orders(transform, NULL, arena));
}

/* A tile is folded as it is loaded. */
static void propose(struct search *search) {
    if (search->length % 2) {
        consider_wrapper(search, ODD_REAL, search->length,
                         passes_cost(search->problem, 1.5 + (search->problem->layout == ALONG)));
    }
}

static void reserve(struct recipe *recipe) {
    add_buffers(recipe, recipe->problem.layout == ALONG ? 2 : 0, recipe->problem.length + 2);
}

const struct algorithm_methods makhoul = {{0, 1 << TYPES_2_AND_3, MANY_TILES, propose, reserve},
                                          "makhoul",
                                          sizeof(struct makhoul),
                                          build,
                                          run,
                                          NULL};
