/* A prime length as a cyclic convolution of one point fewer (Rader, 1968).
 *
 * The powers of a primitive root g, modulo n, run through 1 to n - 1. With w = exp(-2 pi i / n):
 *
 *     X[g^-k] = x[0] + sum over j of x[g^j] w^(g^(j - k))
 *
 * For n = 7 and g = 3, the samples 1 3 2 6 4 5 are convolved, and give the bins 1 5 4 6 2 3.
 *
 * Against Bluestein that halves the convolution and adds two permutations, so it wins where n - 1
 * is smooth. Where it is not, the convolution is padded. ALONG it is two whole transforms, which
 * take any length, and whose interleaved numbers are permuted in one move each.
 */
#include <string.h>

#include "sweeps/pointwise.h"
#include "sweeps/primes.h"
#include "transforms/algorithms.h"

struct rader {
    struct transform base;
    struct convolution convolution; /* ACROSS */
    char *spectrum;                 /* ALONG: of the taps */
    const uint32_t *power;          /* g^j */
    const uint32_t *logarithm;      /* where each bin but 0 is found: g^-k is result k */
    float headroom;
};

struct call {
    const struct rader *self;
    const char *tile;
    char *work;
};

static void load(const void *context, int64_t first, int64_t last) {
    const struct call *call = context;
    const struct kernels *kernels = call->self->base.kernels;
    struct permutation order = permuting(call->tile, call->self->power, call->work);
    order.gain = 1 / call->self->headroom;
    kernels->gather[ACROSS](&order, first, last);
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
    struct permutation order = permuting(inner.scratch, self->logarithm + 1, tile + value_bytes);
    gather(transform, &order, transform->length - 1, job);
}

static void run_along(const struct rader *self, const char *input, char *output,
                      const struct job *job) {
    const struct transform *transform = &self->base, *child = transform->children[0];
    const int64_t cycle = transform->length - 1, padded = child->length;
    const int64_t pair_bytes = 2 * transform->kernels->real_bytes;
    struct job inner = inner_job(job, SANGI_FFT);
    char *first = take_buffer(transform, &inner, 2);
    char *work = take_buffer(transform, &inner, 2 * padded);
    char *bins = padded == cycle ? output : take_buffer(transform, &inner, 2 * padded);
    struct permutation order = permuting(input, self->power, work);
    order.gain = 1 / self->headroom;
    gather(transform, &order, cycle, job);
    if (padded > cycle) {
        memset(work + cycle * pair_bytes, 0, (size_t)((padded - cycle) * pair_bytes));
    }
    child->run(child, work, bins, &inner);
    transform->kernels->multiply_bins(bins, self->spectrum, padded, input, first, self->headroom,
                                      job->rows.scale);
    inner.rows.scale = job->rows.scale;
    child->run(child, bins, work, &inner);
    memcpy(output, first, (size_t)pair_bytes);
    const bool inverse = job->kind == SANGI_IFFT;
    order = permuting(work, self->logarithm + 1, output + (inverse ? cycle : 1) * pair_bytes);
    order.backwards = inverse;
    gather(transform, &order, cycle, job);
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

static bool write_taps(const struct transform *transform, const struct kernels *kernels, char *taps,
                       int64_t length) {
    const uint32_t *power = ((const struct rader *)transform)->power;
    return write_rader_taps(kernels, power, transform->length, taps, length);
}

static bool build_along(struct rader *self, struct arena *arena) {
    struct transform *transform = &self->base;
    const int64_t padded = transform->children[0]->length,
                  bytes = buffer_bytes(transform, 2 * padded);
    transform->scratch_bytes += padded < transform->length ? bytes : 2 * bytes;
    const struct spectrum spectrum = fixed_spectrum(transform, padded, write_taps, self->headroom);
    self->spectrum = spectrum.bins ? arena_allocate(arena, bytes) : NULL;
    if (self->spectrum) {
        memcpy(self->spectrum, spectrum.bins,
               (size_t)(padded * 2 * transform->kernels->real_bytes));
    }
    memory_free(spectrum.bins, spectrum.bytes);
    return self->spectrum != NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct rader *self = (struct rader *)transform;
    const int64_t n = transform->length;
    uint32_t *power = arena_allocate(arena, 2 * n * (int64_t)sizeof *power);
    if (!power) {
        return false;
    }
    uint32_t *logarithm = power + n;
    write_powers(n, power);
    for (int64_t j = 0; j < n; j++) {
        logarithm[power[j]] = (uint32_t)(n - 1 - j);
    }
    /* ALONG, the way back is a forward transform too, which leaves its results in reverse. */
    for (int64_t bin = 1; transform->layout == ALONG && bin < n; bin++) {
        logarithm[bin] =
            logarithm[bin] ? (uint32_t)transform->children[0]->length - logarithm[bin] : 0;
    }
    self->power = power;
    self->headroom = self->convolution.product.headroom = convolution_headroom(n);
    self->logarithm = logarithm;
    transform->scratch_bytes += buffer_bytes(transform, 2);
    return transform->layout == ALONG
               ? build_along(self, arena)
               : convolution_build(&self->convolution, transform,
                                   fixed_spectrum(transform, transform->recipe->padded, write_taps,
                                                  self->headroom),
                                   arena) &&
                     set_natural_positions(transform, arena);
}

const struct algorithm_methods rader = {.name = "rader",
                                        .option = SANGI_RADER,
                                        .size = sizeof(struct rader),
                                        .build = build,
                                        .run = run};
