/* Rader's algorithm for real samples, by way of Hartley's transform (Chu and Burrus, 1982).
 *
 * With g as in rader.c, and cas t = cos t + sin t, the convolution is real:
 *
 *     H[g^-k] = x[0] + sum over j of x[g^j] cas(2 pi g^(j - k) / n)
 *     X[k] = (H[k] + H[-k]) / 2 - i (H[k] - H[-k]) / 2
 *
 * So the prime 1009 takes two real transforms of 1008 points. The halves are in the taps.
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

/* Adding x[0] / 2 to every result is adding it to bin 0 of the product, and needs no pass of its
 * own. Bin 0 of the permuted samples is their sum S, and that of the taps is T. Both are real, so
 * x[0] is put in the imaginary part of the one, and -1/2 in that of the other:
 *
 *     Re((S + i x[0]) (T - i / 2)) = S T + x[0] / 2
 *
 * The way back to reals is unscaled, and ignores the imaginary part. In fact the samples are
 * divided by the headroom and the taps multiplied by it, which cancels.
 *
 * This also writes X[0] = S + x[0], as the real part of (S - i x[0]) (1 + i). */
static void add_first_sample(const struct transform *transform, const char *input,
                             struct stream bins, char *output, const struct job *job) {
    const float headroom = ((const struct real_rader *)transform)->headroom;
    struct pointwise operation = move(transform, reals(input, 0, UP), reals(bins.data, 1, UP));
    operation.gain[0] = 1 / headroom;
    operation.destination.position = bins.position;
    weave(transform, &operation, 0, 1, job);
    operation = move(transform, bins, reals(output, 0, UP));
    operation.conjugate = operation.hartley = true;
    weave(transform, &operation, 0, 1, job);
    operation = move(transform, operation.destination, pairs(output, 0, UP));
    operation.scale = job->rows.scale;
    operation.gain[0] = headroom;
    weave(transform, &operation, 0, 1, job);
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
        scrambled(pairs(first, 0, UP), run_child(transform, order.destination, first, &inner));
    add_first_sample(transform, input, bins, output, job);

    struct pointwise operation = move(transform, bins, pairs(second, 0, UP));
    operation.table = self->spectrum;
    weave(transform, &operation, 0, cycle / 2 + 1, job);
    inner.kind = SANGI_IRFFT;
    order.source = along ? first : second;
    order.position = run_child(transform, second, (char *)order.source, &inner);

    order.index = self->results;
    order.gain = 1;
    order.destination = output + 2 * element_bytes(transform);
    gather(transform, &order, cycle, job);
    operation = move(transform, pairs(output, 1, UP), pairs(output, 1, UP));
    operation.conjugate = operation.hartley = true;
    operation.scale = job->rows.scale;
    operation.gain[1] = job->rows.conjugate ? -1 : 1;
    weave(transform, &operation, 0, cycle / 2, job);
    return NULL;
}

static bool write_taps(const struct transform *transform, const struct kernels *kernels, char *taps,
                       int64_t length) {
    const uint32_t *power = ((const struct real_rader *)transform)->power;
    struct pointwise operation = move(transform, pairs(taps, 0, UP), pairs(taps, 0, UP));
    operation.layout = ALONG;
    operation.hartley = true;
    operation.gain[0] = 0.5F;
    operation.gain[1] = 0;
    const bool written = write_rader_taps(kernels, power, transform->length, taps, length);
    kernels->weave(&operation, 0, written ? length : 0);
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
    struct pointwise operation = move(transform, pairs(spectrum.bins, 0, UP), self->spectrum);
    operation.layout = ALONG;
    kernels->weave(&operation, 0, bins);
    memory_free(spectrum.bins, spectrum.bytes);
    /* The imaginary part of bin 0, as add_first_sample explains. */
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
