/* Rader's algorithm for real samples, by way of Hartley's transform (Chu and Burrus, 1982).
 *
 * With the taps cos + sin the convolution is real, and takes two real transforms. Its results for
 * bins k and -k have the real part of bin k as their mean, and the imaginary as half their
 * difference.
 */
#include <string.h>

#include "sweeps/pointwise.h"
#include "sweeps/primes.h"
#include "transforms/algorithms.h"

struct real_rader {
    struct transform base;
    struct stream spectrum;
    const uint32_t *power;
    const uint32_t *results; /* where those of -k and of k are found, for each bin k but 0 */
    float headroom;
};

/* Bin 0 of the samples' cycle is real, so sample 0 rides in its imaginary part. */
static void add_first_sample(const struct transform *transform, const char *input,
                             struct stream bins, char *output, const struct job *job) {
    const float headroom = ((const struct real_rader *)transform)->headroom;
    struct pointwise step = move(transform, reals(input, 0, UP), reals(bins.data, 1, UP));
    step.gain[0] = 1 / headroom;
    step.destination.position = bins.position;
    weave(transform, &step, 0, 1, job);
    step = move(transform, bins, reals(output, 0, UP));
    step.conjugate = step.hartley = true;
    weave(transform, &step, 0, 1, job);
    step = move(transform, step.destination, pairs(output, 0, UP));
    step.scale = job->rows.scale;
    step.gain[0] = headroom;
    weave(transform, &step, 0, 1, job);
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct real_rader *self = (const struct real_rader *)transform;
    const int64_t cycle = transform->length - 1;
    const bool along = transform->layout == ALONG;
    struct job inner = inner_job(job, SANGI_RFFT);
    char *first = take_buffer(transform, &inner, cycle + 2);
    char *second = take_buffer(transform, &inner, cycle + 2);

    struct permutation order = permuting(input, self->power, along ? second : first);
    order.reals = true;
    order.gain = 1 / self->headroom;
    gather(transform, &order, cycle, job);
    const struct stream bins =
        scrambled(pairs(first, 0, UP), run_part(transform, order.destination, first, &inner));
    add_first_sample(transform, input, bins, output, job);

    struct pointwise step = move(transform, bins, pairs(second, 0, UP));
    step.table = self->spectrum;
    weave(transform, &step, 0, cycle / 2 + 1, job);
    inner.kind = SANGI_IRFFT;
    order.source = along ? first : second;
    order.position = run_part(transform, second, (char *)order.source, &inner);

    order.index = self->results;
    order.gain = 1;
    order.destination = output + 2 * element_bytes(transform);
    gather(transform, &order, cycle, job);
    step = move(transform, pairs(output, 1, UP), pairs(output, 1, UP));
    step.conjugate = step.hartley = true;
    step.scale = job->rows.scale;
    step.gain[1] = job->rows.conjugate ? -1 : 1;
    weave(transform, &step, 0, cycle / 2, job);
    return NULL;
}

static bool write_taps(const struct transform *transform, const struct kernels *kernels, char *taps,
                       int64_t length) {
    const uint32_t *power = ((const struct real_rader *)transform)->power;
    struct pointwise step = move(transform, pairs(taps, 0, UP), pairs(taps, 0, UP));
    step.layout = ALONG;
    step.hartley = true;
    step.gain[0] = 0.5F;
    step.gain[1] = 0;
    const bool written = write_rader_taps(kernels, power, transform->length, taps, length);
    kernels->weave(&step, 0, written ? length : 0);
    return written;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct real_rader *self = (struct real_rader *)transform;
    const struct kernels *kernels = transform->kernels;
    const int64_t n = transform->length, cycle = n - 1, bins = cycle / 2 + 1;
    uint32_t *power = arena_allocate(arena, 2 * n * (int64_t)sizeof *power);
    char *table = power ? arena_allocate(arena, 2 * bins * kernels->real_bytes) : NULL;
    if (!table) {
        return false;
    }
    uint32_t *results = power + n;
    write_powers(n, power);
    for (int64_t j = 0; j < cycle; j++) { /* bin g^j is result -j */
        const int64_t k = power[j];
        results[2 * k < n ? 2 * k - 1 : 2 * (n - k) - 2] = (uint32_t)(j ? cycle - j : 0);
    }
    self->power = power;
    self->results = results;
    self->headroom = convolution_headroom(n);
    self->spectrum = parts(table, 0, UP, bins, UP);
    transform->scratch_bytes += 2 * buffer_bytes(transform, cycle + 2);

    struct spectrum spectrum = fixed_spectrum(transform, cycle, write_taps, self->headroom);
    if (!spectrum.bins) {
        return false;
    }
    struct pointwise step = move(transform, pairs(spectrum.bins, 0, UP), self->spectrum);
    step.layout = ALONG;
    kernels->weave(&step, 0, bins);
    memory_free(spectrum.bins, spectrum.bytes);
    /* Times the rider in bin 0, this adds half of sample 0 to every result. */
    const struct scalar minus_half = scalar_of(-0.5L * self->headroom);
    memcpy(table + bins * kernels->real_bytes, scalar_bytes(&minus_half, kernels),
           (size_t)kernels->real_bytes);
    return true;
}

const struct algorithm_methods real_rader = {.name = "real-rader",
                                             .option = SANGI_RADER,
                                             .size = sizeof(struct real_rader),
                                             .build = build,
                                             .run = run,
                                             .takes_many = MANY_TILES};
