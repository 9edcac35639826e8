/* The skeleton that every algorithm has, and the list of them. */
#ifndef SANGI_TRANSFORMS_ALGORITHMS_H
#define SANGI_TRANSFORMS_ALGORITHMS_H

#include "passes/convolution.h"
#include "planner/search.h"
#include "planner/text.h"

struct algorithm_methods {
    struct solver solver;
    const char *name; /* that of its file */
    int64_t size;     /* of the algorithm's structure */
    /* Finds the structure zeroed but for `struct transform`, whose children are built. False
     * when out of memory. It is NULL for an algorithm with no tables. */
    bool (*build)(struct transform *transform, struct arena *arena);
    run_function *run;
    void (*print)(const struct recipe *recipe, struct text *text); /* its details; may be NULL */
};

#define DECLARE_ALGORITHM(name, methods) extern const struct algorithm_methods methods;
FOR_EACH_ALGORITHM(DECLARE_ALGORITHM)

const struct algorithm_methods *methods_of(enum algorithm algorithm);

/* In cycles, for all lanes if ACROSS, and infinite if the demanded algorithm cannot serve. */
double recipe_cost(const struct problem *problem);

/* NULL when out of memory. A recipe of infinite cost cannot be built. */
const struct recipe *recipe_create(const struct problem *problem, struct arena *arena);

/* Of an algorithm option of sangi.h. */
const char *option_name(unsigned option);

void print_recipe(const struct recipe *recipe, struct text *text);

/* NULL when out of memory. */
const struct transform *transform_build(const struct recipe *recipe, struct arena *arena);

#endif
