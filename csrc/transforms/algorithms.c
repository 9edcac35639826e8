#include "transforms/algorithms.h"

#define LIST_SOLVER(name, methods) &(methods).solver,
static const struct solver *const solvers[] = {FOR_EACH_ALGORITHM(LIST_SOLVER)};

const struct algorithm_methods *methods_of(enum algorithm algorithm) {
    return (const struct algorithm_methods *)solvers[algorithm];
}

double recipe_cost(const struct problem *problem) {
    struct planner planner;
    planner_start(&planner, solvers, problem);
    return cheapest(&planner, problem).cost;
}

const struct recipe *recipe_create(const struct problem *problem, struct arena *arena) {
    struct planner planner;
    planner_start(&planner, solvers, problem);
    return expand(&planner, problem, arena);
}

/* A copy of the recipe, in which its complex core has other radices. */
static const struct recipe *with_radices(const struct recipe *recipe, const struct radices *radices,
                                         int64_t row_alignment, struct arena *arena) {
    struct recipe *copy = arena_allocate(arena, sizeof *copy);
    if (!copy) {
        return NULL;
    }
    *copy = *recipe;
    copy->problem.row_alignment = row_alignment;
    if (recipe->children[0]) {
        copy->children[0] = with_radices(recipe->children[0], radices, row_alignment, arena);
        return copy->children[0] ? copy : NULL;
    }
    copy->radices = *radices;
    choose_blocking(copy, solvers[copy->algorithm]);
    return copy;
}

const struct recipe *recipe_untiled(const struct recipe *recipe, int64_t stride,
                                    struct arena *arena) {
    const struct recipe *core = complex_core(recipe);
    const int64_t length = core->problem.length, way = way_bytes(core->problem.machine->level1);
    const int64_t partly = way / MAX_GENERATED_RADIX;
    const int64_t row_alignment = stride % partly ? 1 : stride % way ? partly : way;
    struct prices prices;
    struct radices radices;
    /* Both ends of a real transform take twice their radix in rows. */
    const int64_t widest = core == recipe ? MAX_GENERATED_RADIX : MAX_DISTANT_ROWS / 2;
    prices_prepare(&prices, core->kernels, core->problem.machine, length);
    choose_untiled_radices(&prices, length, row_alignment, widest, &radices);
    return with_radices(recipe, &radices, row_alignment, arena);
}

const struct transform *transform_build(const struct recipe *recipe, struct arena *arena) {
    const struct algorithm_methods *methods = methods_of(recipe->algorithm);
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
