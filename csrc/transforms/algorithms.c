#include "transforms/algorithms.h"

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
    [MIRRORING] = &mirroring,
    [PACKING] = &packing,
    [MAKHOUL] = &makhoul,
    [HALF_COSINE] = &half_cosine,
    [EXTENSION] = &extension,
    [EVEN_AND_ODD] = &even_and_odd,
    [QUARTER_WAVE] = &quarter_wave,
    [SEPARATION] = &separation,
    [CYCLIC_CONVOLUTION] = &cyclic_convolution,
};

const struct transform *transform_build(const struct recipe *recipe, struct arena *arena) {
    const struct algorithm_methods *methods = algorithms[recipe->algorithm];
    struct transform *transform = arena_allocate_zeros(arena, methods->size);
    if (!transform) {
        return NULL;
    }
    *transform = (struct transform){.run = methods->run,
                                    .recipe = recipe,
                                    .kernels = recipe->kernels,
                                    .needs = recipe->needs,
                                    .blocking = recipe->blocking,
                                    .layout = recipe->problem.layout,
                                    .length = recipe->problem.length};
    for (int i = 0; i < 2 && recipe->children[i]; i++) {
        const struct problem *first = &recipe->children[0]->problem,
                             *own = &recipe->children[i]->problem;
        const bool twin = i == 1 && own->length == first->length && own->family == first->family;
        transform->children[i] =
            twin ? transform->children[0] : transform_build(recipe->children[i], arena);
        if (!transform->children[i]) {
            return NULL;
        }
    }
    const bool built = !methods->build || methods->build(transform, arena);
    transform->recipe = NULL;
    return built ? transform : NULL;
}
