#include "transforms/algorithms.h"

#include <string.h>

#include "planner/planner.h"

enum { MAX_FINER_TAPS = 1 << 21 }; /* beyond it, double would raise the peak of memory too far */

const struct algorithm_methods *const algorithms[] = {
    [COOLEY_TUKEY] = &cooley_tukey,
    [MATRIX_PRODUCT] = &matrix_product,
    [SHORT_ROW] = &short_row,
    [REAL_ROW] = &real_row,
    [THREE_PHASES] = &three_phases,
    [FOUR_STEP] = &four_step,
    [BLUESTEIN] = &bluestein,
    [RADER] = &rader,
    [PRIME_FACTOR] = &prime_factor,
    [HALF_LENGTH] = &half_length,
    [HARTLEY] = &hartley,
    [WIDENING] = &widening,
    [PAIRED_COLUMNS] = &paired_columns,
    [REAL_BUTTERFLIES] = &real_butterflies,
    [REAL_RADER] = &real_rader,
    [MAKHOUL] = &makhoul,
    [HALF_COSINE] = &half_cosine,
    [EXTENSION] = &extension,
    [QUARTER_WAVE] = &quarter_wave,
    [SEPARATION] = &separation,
};

const struct transform *transform_build(const struct recipe *recipe, struct arena *arena) {
    const struct algorithm_methods *methods = algorithms[recipe->algorithm];
    struct transform *transform = arena_allocate_zeros(arena, methods->size);
    if (!transform) {
        return NULL;
    }
    *transform =
        (struct transform){.run = methods->run,
                           .recipe = recipe,
                           .machine = recipe->problem.machine,
                           .kernels = recipe->kernels,
                           .takes_many = methods->takes_many & 1U << recipe->problem.layout,
                           .layout = recipe->problem.layout,
                           .length = recipe->problem.length};
    for (int i = 0; i < 2 && recipe->children[i]; i++) {
        const struct problem *first = &recipe->children[0]->problem,
                             *own = &recipe->children[i]->problem;
        const bool twin = i == 1 && own->length == first->length && own->family == first->family;
        const struct transform *child =
            twin ? transform->children[0] : transform_build(recipe->children[i], arena);
        if (!child) {
            return NULL;
        }
        transform->children[i] = child;
        if (child->layout == transform->layout) {
            transform->scratch_bytes = larger(transform->scratch_bytes, child->scratch_bytes);
            transform->worker_bytes = larger(transform->worker_bytes, child->worker_bytes);
        }
    }
    const bool built = methods->build(transform, arena);
    transform->recipe = NULL;
    return built ? transform : NULL;
}

static void round_to_floats(char *numbers, int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        double number;
        memcpy(&number, numbers + i * (int64_t)sizeof number, sizeof number);
        const float rounded = (float)number;
        memcpy(numbers + i * (int64_t)sizeof rounded, &rounded, sizeof rounded);
    }
}

struct spectrum fixed_spectrum(const struct transform *owner, int64_t length,
                               taps_function *write_taps, float gain) {
    const struct kernels *kernels =
        length > MAX_FINER_TAPS ? owner->kernels : owner->kernels->finer;
    const struct problem problem = {owner->machine,     kernels, length, COMPLEX, ALONG,
                                    SANGI_COOLEY_TUKEY, 0};
    const int64_t bytes = staggered(length * 2 * kernels->real_bytes);
    struct arena arena = {0};
    const struct recipe *recipe = recipe_create(&problem, &arena);
    const struct transform *transform = recipe ? transform_build(recipe, &arena) : NULL;
    char *taps =
        transform
            ? arena_allocate(&arena, bytes + transform->scratch_bytes + transform->worker_bytes)
            : NULL;
    const bool written = taps && write_taps(owner, kernels, memset(taps, 0, (size_t)bytes), length);
    const struct spectrum spectrum = {written ? memory_allocate(bytes) : NULL, bytes};
    if (spectrum.bins) {
        const struct scalar scale = scalar_of(gain / (long double)length);
        struct job job = plain_job(SANGI_FFT);
        job.rows.scale = &scale;
        job.scratch = taps + bytes;
        job.worker_scratch = job.scratch + transform->scratch_bytes;
        transform->run(transform, taps, spectrum.bins, &job);
        round_to_floats(spectrum.bins, kernels == owner->kernels ? 0 : 2 * length);
    }
    arena_free(arena);
    return spectrum;
}
