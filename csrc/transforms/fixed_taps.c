/* The rounding errors of the taps' spectrum would be in every result, so for float it is computed
 * in double, by the recipe's auxiliary transform. Where no finer precision is wanted, the
 * convolution's own passes compute it. That spares a first call those tables and two buffers. */
#include "transforms/fixed_taps.h"

#include <string.h>

#include "planner/thresholds.h"

struct taps {
    const struct transform *owner;
    taps_function *write;
    const struct kernels *kernels;
    int64_t length;
    struct scalar scale;
    int workers;
};

static bool write_over_zeros(const struct taps *taps, char *memory) {
    clear(taps->workers, memory, taps->length * 2 * taps->kernels->real_bytes);
    return taps->write(taps->owner, taps->kernels, memory, taps->length);
}

static void round_to_floats(char *numbers, int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        double number;
        memcpy(&number, numbers + i * (int64_t)sizeof number, sizeof number);
        const float rounded = (float)number;
        memcpy(numbers + i * (int64_t)sizeof rounded, &rounded, sizeof rounded);
    }
}

static struct spectrum by_auxiliary(const struct taps *taps) {
    const struct transform *transform = taps->owner->auxiliary;
    const int64_t bytes = staggered(taps->length * 2 * taps->kernels->real_bytes);
    const int64_t total =
        bytes + transform->needs.scratch_bytes + taps->workers * transform->needs.worker_bytes;
    char *samples = memory_allocate(total);
    const bool written = samples && write_over_zeros(taps, samples);
    const struct spectrum spectrum = {written ? memory_allocate(bytes) : NULL, bytes};
    if (spectrum.bins) {
        struct job job = plain_job(SANGI_FFT);
        job.workers = taps->workers;
        job.rows.scale = &taps->scale;
        job.scratch = samples + bytes;
        job.worker_scratch = job.scratch + transform->needs.scratch_bytes;
        transform->run(transform, samples, spectrum.bins, &job);
        const bool is_finer = taps->kernels != taps->owner->kernels;
        round_to_floats(spectrum.bins, is_finer ? 2 * taps->length : 0);
    }
    memory_free(samples, total);
    return spectrum;
}

struct call {
    const struct kernels *kernels;
    struct pointwise operation;
};

static void load(const void *context, int64_t first, int64_t last) {
    const struct call *call = context;
    call->kernels->map(&call->operation, first, last);
}

/* The taps wait where their spectrum will be, since all are loaded before a bin is written. */
static bool by_own_passes(struct convolution *convolution, const struct taps *taps,
                          struct arena *arena) {
    const struct transform *owner = taps->owner;
    if (!convolution_build_tables(convolution, owner, arena)) {
        return false;
    }
    const int64_t blocks = convolution->vectors / convolution->product.block;
    char *spectrum = convolution->product.spectrum =
        arena_allocate(arena, blocks * owner->kernels->lanes * convolution->split_bytes);
    struct job job = plain_job(SANGI_FFT);
    job.workers = taps->workers;
    const bool written = spectrum && write_over_zeros(taps, spectrum);
    job.scratch = written ? memory_allocate(owner->needs.scratch_bytes) : NULL;
    if (!job.scratch) {
        return false;
    }
    struct call call = {owner->kernels,
                        move(owner, interleaved(spectrum, 0, UP), split(job.scratch))};
    call.operation.scale = &taps->scale;
    const struct edges edges = {
        .context = &call, .load = load, .inputs = taps->length, .stage = TO_SPECTRUM};
    convolution_run(convolution, &edges, &job);
    memory_free(job.scratch, owner->needs.scratch_bytes);
    return true;
}

void reserve_fixed_taps(struct recipe *recipe) {
    const struct recipe *child = recipe->children[0];
    const int64_t length = child ? child->problem.length : recipe->padded;
    const struct kernels *kernels =
        length > MAX_FINER_TAPS ? recipe->kernels : recipe->kernels->finer;
    if (kernels != recipe->kernels || recipe->problem.layout == ACROSS || child) {
        recipe->auxiliary = (struct problem){
            recipe->problem.machine, kernels, length, COMPLEX, ALONG, SANGI_COOLEY_TUKEY, false};
    }
    reserve_convolution(recipe);
}

bool build_with_fixed_taps(struct convolution *convolution, const struct transform *owner,
                           taps_function *write_taps, float gain, struct arena *arena) {
    const struct problem *auxiliary = &owner->recipe->auxiliary;
    const int64_t length = owner->auxiliary ? auxiliary->length : owner->recipe->padded;
    const struct taps taps = {owner,
                              write_taps,
                              owner->auxiliary ? auxiliary->kernels : owner->kernels,
                              length,
                              scalar_of(gain / (long double)length),
                              (int)larger(1, arena->workers)};
    return owner->auxiliary ? convolution_build(convolution, owner, by_auxiliary(&taps), arena)
                            : by_own_passes(convolution, &taps, arena);
}
