/* A prime length as a cyclic convolution of one point fewer (Rader, 1968).
 *
 * With g a primitive root, bin g^-k is x[0] plus the sum of x[g^j] times root g^(j - k). Against
 * Bluestein that halves the convolution and adds two permutations, so it wins where n - 1 is
 * smooth. Where it is not, the convolution is padded.
 */
#include <string.h>

#include "planner/integers.h"
#include "sweeps/convolution.h"
#include "sweeps/pointwise.h"
#include "transforms/algorithms.h"

struct rader {
    struct transform base;
    struct convolution convolution;
    const uint32_t *power;     /* g^j */
    const uint32_t *logarithm; /* for each bin but 0, the k for which it is g^-k */
};

struct call {
    pointwise_kernel *gather;
    struct pointwise load;
};

static void load(const void *context, int64_t first, int64_t last) {
    const struct call *call = context;
    call->gather(&call->load, first, last);
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct rader *self = (const struct rader *)transform;
    const struct kernels *kernels = transform->kernels;
    const int64_t n = transform->length;
    const bool inverse = job->kind == SANGI_IFFT;
    struct job inner = inner_job(job, job->kind);
    char *first = inner.scratch; /* x[0], and then bin 0 */
    inner.scratch += MAX_VALUE_BYTES;
    memset(first, 0, MAX_VALUE_BYTES);
    struct pointwise step = move(transform, pairs(input, 0, UP), values(first));
    kernels->weave(&step, 0, 1);

    struct call call = {kernels->gather, move(transform, step.source, values(inner.scratch))};
    call.load.index = self->power;
    convolution_run(&self->convolution, &(struct edges){&call, load, NULL, n - 1, 0, first},
                    &inner);

    step = move(transform, values(first), pairs(output, 0, UP));
    step.scale = job->scale;
    kernels->weave(&step, 0, 1);
    step.source = values(inner.scratch);
    if (inverse && transform->layout == ALONG) {
        step.destination = pairs(output, n, DOWN);
    }
    step.index = self->logarithm;
    run_pointwise(kernels->gather, &step, 1, n, job);
    return transform->position[inverse];
}

/* Tap j is root g^-j. When padded, the taps also wrap round the end, as negative j. */
static bool write_taps(const struct transform *transform, char *taps, int64_t length) {
    const struct kernels *kernels = transform->kernels;
    const int64_t n = transform->length, pair_bytes = 2 * kernels->real_bytes;
    char *roots = memory_allocate(n * pair_bytes);
    if (!roots) {
        return false;
    }
    write_roots(kernels, (struct progression){n, n, 0, 1, 0}, roots, 1);
    struct pointwise step = move(transform, pairs(roots, 0, UP), pairs(taps, n - 1, DOWN));
    step.layout = ALONG;
    step.index = ((const struct rader *)transform)->power;
    kernels->gather(&step, 1, n);
    step.destination = pairs(taps, length, DOWN);
    kernels->gather(&step, 1, length == n - 1 ? 1 : n - 1);
    memory_free(roots, n * pair_bytes);
    return true;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct rader *self = (struct rader *)transform;
    const int64_t n = transform->length, root = primitive_root(n);
    uint32_t *power = arena_allocate(arena, 2 * n * (int64_t)sizeof *power);
    if (!power) {
        return false;
    }
    uint32_t *logarithm = power + n;
    const double ratio = (double)root / (double)n;
    for (int64_t j = 0, bin = 1; j < n; j++) {
        power[j] = (uint32_t)bin;
        logarithm[bin] = (uint32_t)(n - 1 - j);
        /* The quotient is estimated and then corrected, which is faster than dividing. */
        bin = bin * root - (int64_t)((double)bin * ratio) * n;
        bin += bin < 0 ? n : bin >= n ? -n : 0;
    }
    self->power = power;
    self->logarithm = logarithm;
    transform->scratch_bytes = MAX_VALUE_BYTES;
    return convolution_build(&self->convolution, transform, write_taps, arena) &&
           set_natural_positions(transform, arena);
}

const struct algorithm_methods rader = {
    .name = "rader", .size = sizeof(struct rader), .build = build, .run = run};
