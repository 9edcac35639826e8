#include "transforms/algorithms.h"

#include <string.h>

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

const char *option_name(unsigned option) {
    return option == SANGI_COOLEY_TUKEY ? "cooley-tukey"
           : option == SANGI_BLUESTEIN  ? "bluestein"
           : option == SANGI_RADER      ? "rader"
                                        : "pfa";
}

void print_recipe(const struct recipe *recipe, struct text *text) {
    const struct algorithm_methods *methods = methods_of(recipe->algorithm);
    const char *name = methods->solver.option ? option_name(methods->solver.option) : methods->name;
    const int count = recipe->radices.count, first = (int)recipe->first_radix;
    start_line(text, name);
    say(text, " %" PRId64 " (%s, %s the lanes)", recipe->problem.length, recipe->kernels->name,
        recipe->problem.layout == ALONG ? "along" : "across");
    say_count(text, "convolution of", recipe->padded);
    say_count(text, "radices", first);
    for (int i = 0; i < count; i++) { /* in the order in which they run */
        say(text, "%s %d", i || first ? "" : ", radices",
            recipe->radices.radix[first ? count - 1 - i : i]);
    }
    if (methods->print) {
        methods->print(recipe, text);
    }
    if (strcmp(name, methods->name) != 0) {
        say(text, ", as %s", methods->name);
    }
    text->depth++;
    for (int i = 0; i < 2 && recipe->children[i]; i++) {
        print_recipe(recipe->children[i], text);
    }
    text->depth--;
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
    struct arena temporary = {.workers = arena->workers};
    if (recipe->auxiliary.length) {
        const struct recipe *auxiliary = recipe_create(&recipe->auxiliary, &temporary);
        transform->auxiliary = auxiliary ? transform_build(auxiliary, &temporary) : NULL;
    }
    const bool built = (transform->auxiliary || !recipe->auxiliary.length) &&
                       (!methods->build || methods->build(transform, arena));
    arena_free(temporary);
    transform->recipe = NULL;
    transform->auxiliary = NULL;
    return built ? transform : NULL;
}
