#include "transforms/algorithms.h"

const struct algorithm_methods *const algorithms[] = {
    [COOLEY_TUKEY] = &cooley_tukey,
    [MATRIX_PRODUCT] = &matrix_product,
    [SHORT_ROW] = &short_row,
    [THREE_PHASES] = &three_phases,
    [FOUR_STEP] = &four_step,
    [BLUESTEIN] = &bluestein,
    [RADER] = &rader,
    [PRIME_FACTOR] = &prime_factor,
    [HALF_LENGTH] = &half_length,
    [HARTLEY] = &hartley,
    [WIDENING] = &widening,
    [PAIRED_COLUMNS] = &paired_columns,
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
                           .kernels = recipe->kernels,
                           .takes_many = methods->takes_many & 1U << recipe->problem.layout,
                           .layout = recipe->problem.layout,
                           .length = recipe->problem.length};
    for (int i = 0; i < 2 && recipe->parts[i]; i++) {
        const bool twin =
            i == 1 && recipe->parts[0]->problem.length == recipe->parts[1]->problem.length;
        const struct transform *part =
            twin ? transform->parts[0] : transform_build(recipe->parts[i], arena);
        if (!part) {
            return NULL;
        }
        transform->parts[i] = part;
        if (part->layout == transform->layout) {
            transform->scratch_bytes = larger(transform->scratch_bytes, part->scratch_bytes);
            transform->worker_bytes = larger(transform->worker_bytes, part->worker_bytes);
        }
    }
    const bool built = methods->build(transform, arena);
    transform->recipe = NULL;
    return built ? transform : NULL;
}
