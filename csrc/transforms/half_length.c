/* A real transform of even length, as a complex one of half the length.
 *
 * Consecutive samples are read as complex numbers. Conjugate symmetry separates the spectra of the
 * even and odd samples, and one radix-2 step joins them (Sorensen and others, 1987). Two rows are
 * never packed together instead, because a NaN or a loud row would spoil its partner.
 */
#include "sweeps/pointwise.h"
#include "transforms/algorithms.h"

struct half_length {
    struct transform base;
    struct stream roots;
};

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const int64_t half = transform->length / 2;
    const bool forward = job->kind == SANGI_RFFT || job->kind == SANGI_IHFFT;
    const bool conjugate = job->kind == SANGI_IHFFT || job->kind == SANGI_HFFT;
    struct job inner = inner_job(job, forward ? SANGI_FFT : SANGI_IFFT);
    struct pointwise step = move(transform, mirrored(input, half), pairs(output, 0, UP));
    step.table = ((const struct half_length *)transform)->roots;
    step.scale = job->scale;
    step.gain[0] = forward ? 0.5F : 1;
    step.gain[1] = conjugate ? -step.gain[0] : step.gain[0];
    step.conjugate = job->kind != SANGI_RFFT;
    inner.output_ahead = job->output_ahead;
    if (forward) {
        inner.input_ahead = job->input_ahead;
        const uint32_t *position = run_part(transform, input, output, &inner);
        step.source = step.destination = scrambled(mirrored(output, half), position);
        run_pointwise(transform->kernels->untangle, &step, 0, half / 2 + 1, job);
        return position;
    }
    if (transform->layout == ALONG) {
        step.destination.data = take_buffer(transform, &inner, transform->length);
    }
    run_pointwise(transform->kernels->tangle, &step, 0, half / 2 + 1, job);
    return run_part(transform, step.destination.data, output, &inner);
}

static bool build(struct transform *transform, struct arena *arena) {
    struct half_length *self = (struct half_length *)transform;
    const int64_t n = transform->length;
    if (transform->layout == ALONG) {
        transform->scratch_bytes += buffer_bytes(transform, n);
    }
    self->roots =
        root_table(transform->kernels, (struct progression){n, n / 4 + 1, 0, 1, 0}, arena);
    return self->roots.data != NULL;
}

const struct algorithm_methods half_length = {.name = "half-length",
                                              .size = sizeof(struct half_length),
                                              .build = build,
                                              .run = run,
                                              .takes_many_tiles = true};
