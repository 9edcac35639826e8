/* A prime length as a cyclic convolution of one point fewer (Rader, 1968).
 *
 * With g a primitive root, bin g^-k is x[0] plus the sum of x[g^j] times root g^(j - k). Against
 * Bluestein that halves the convolution and adds two permutations, so it wins where n - 1 is
 * smooth. Where it is not, the convolution is padded. ALONG it is two whole transforms, which take
 * any length, and whose interleaved numbers are permuted in one move each.
 */
#include <string.h>

#include "planner/integers.h"
#include "sweeps/convolution.h"
#include "sweeps/pointwise.h"
#include "transforms/algorithms.h"

struct rader {
    struct transform base;
    struct convolution convolution; /* ACROSS */
    char *spectrum;                 /* ALONG: of the taps */
    const uint32_t *power;          /* g^j */
    const uint32_t *logarithm;      /* where each bin but 0 is found: g^-k is result k */
};

struct call {
    const struct rader *self;
    const char *tile;
    char *work;
};

static void load(const void *context, int64_t first, int64_t last) {
    const struct call *call = context;
    const struct kernels *kernels = call->self->base.kernels;
    kernels->gather[ACROSS](call->tile, call->self->power + first,
                            call->work + first * kernels->value_bytes, UP, last - first);
}

static void run_across(const struct rader *self, char *tile, const struct job *job) {
    const struct transform *transform = &self->base;
    const size_t value_bytes = (size_t)transform->kernels->value_bytes;
    struct job inner = inner_job(job, job->kind);
    char *first = take_buffer(transform, &inner, 2); /* x[0], and then bin 0 */
    memcpy(first, tile, value_bytes);
    const struct call call = {self, tile, inner.scratch};
    convolution_run(&self->convolution,
                    &(struct edges){&call, load, NULL, transform->length - 1, 0, first}, &inner);
    memcpy(tile, first, value_bytes);
    gather(transform, inner.scratch, self->logarithm + 1, tile + value_bytes, UP,
           transform->length - 1, job);
}

static void run_along(const struct rader *self, const char *input, char *output,
                      const struct job *job) {
    const struct transform *transform = &self->base, *part = transform->parts[0];
    const int64_t cycle = transform->length - 1, padded = part->length;
    const int64_t pair_bytes = 2 * transform->kernels->real_bytes;
    struct job inner = inner_job(job, SANGI_FFT);
    char *first = take_buffer(transform, &inner, 2);
    char *work = take_buffer(transform, &inner, 2 * padded);
    char *bins = padded == cycle ? output : take_buffer(transform, &inner, 2 * padded);
    gather(transform, input, self->power, work, UP, cycle, job);
    if (padded > cycle) {
        memset(work + cycle * pair_bytes, 0, (size_t)((padded - cycle) * pair_bytes));
    }
    part->run(part, work, bins, &inner);
    transform->kernels->multiply_bins(bins, self->spectrum, padded, input, first, job->rows.scale);
    inner.rows.scale = job->rows.scale;
    part->run(part, bins, work, &inner);
    memcpy(output, first, (size_t)pair_bytes);
    const bool inverse = job->kind == SANGI_IFFT;
    gather(transform, work, self->logarithm + 1, output + (inverse ? cycle : 1) * pair_bytes,
           inverse ? DOWN : UP, cycle, job);
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    if (transform->layout == ALONG) {
        run_along((const struct rader *)transform, input, output, job);
    } else {
        run_across((const struct rader *)transform, output, job);
    }
    return transform->position[job->kind == SANGI_IFFT];
}

/* Tap j is root g^-j. When padded, the taps also wrap round the end, as negative j. */
static bool write_taps(const struct transform *transform, char *taps, int64_t length) {
    const struct kernels *kernels = transform->kernels;
    const uint32_t *power = ((const struct rader *)transform)->power;
    const int64_t n = transform->length, pair_bytes = 2 * kernels->real_bytes;
    char *roots = memory_allocate(n * pair_bytes);
    if (!roots) {
        return false;
    }
    write_roots(kernels, (struct progression){n, n, 0, 1, 0}, roots, 1);
    kernels->gather[ALONG](roots, power + 1, taps + (n - 2) * pair_bytes, DOWN, n - 1);
    if (length > n - 1) {
        kernels->gather[ALONG](roots, power + 1, taps + (length - 1) * pair_bytes, DOWN, n - 2);
    }
    memory_free(roots, n * pair_bytes);
    return true;
}

static bool build_along(struct rader *self, struct arena *arena) {
    struct transform *transform = &self->base;
    const struct transform *part = transform->parts[0];
    const int64_t bytes = buffer_bytes(transform, 2 * part->length);
    const int64_t temporary = bytes + part->scratch_bytes + part->worker_bytes;
    transform->scratch_bytes += part->length < transform->length ? bytes : 2 * bytes;
    self->spectrum = arena_allocate(arena, bytes);
    char *taps = self->spectrum ? memory_allocate(temporary) : NULL;
    const bool written =
        taps && write_taps(transform, memset(taps, 0, (size_t)bytes), part->length);
    if (written) {
        const struct scalar scale = scalar_of(1 / (long double)part->length);
        struct job job = plain_job(SANGI_FFT);
        job.rows.scale = &scale;
        job.scratch = taps + bytes;
        job.worker_scratch = job.scratch + part->scratch_bytes;
        part->run(part, taps, self->spectrum, &job);
    }
    memory_free(taps, temporary);
    return written;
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
    /* ALONG, the way back is a forward transform too, which leaves its results in reverse. */
    for (int64_t bin = 1; transform->layout == ALONG && bin < n; bin++) {
        logarithm[bin] =
            logarithm[bin] ? (uint32_t)transform->parts[0]->length - logarithm[bin] : 0;
    }
    self->power = power;
    self->logarithm = logarithm;
    transform->scratch_bytes += buffer_bytes(transform, 2);
    return transform->layout == ALONG
               ? build_along(self, arena)
               : convolution_build(&self->convolution, transform, write_taps, arena) &&
                     set_natural_positions(transform, arena);
}

const struct algorithm_methods rader = {
    .name = "rader", .size = sizeof(struct rader), .build = build, .run = run};
