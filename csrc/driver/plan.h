/* A plan: the steps, one for each transformed axis, that take an input array to its output. */
#ifndef SANGI_DRIVER_PLAN_H
#define SANGI_DRIVER_PLAN_H

#include "driver/cache.h"
#include "sweeps/transform.h"

enum array { INPUT, OUTPUT, TEMPORARY };

/* A dimension that a step repeats over. */
struct loop {
    int64_t count, source_step, destination_step;
};

struct step {
    const struct recipe *recipe;
    struct entry *tables; /* NULL if borrowed at each execution */
    sangi_kind kind;
    struct scalar scale;
    enum array from, to;
    /* The sequences along the axis, and their innermost loop as the lanes. */
    struct strip source, destination;
    int64_t padded_count; /* what the source is zero-padded to */
    int64_t lanes;
    const struct loop *loops; /* the other loops, innermost first */
    int loop_count;
    int64_t repeats; /* the product of their counts */
    int64_t footprint;
    double cost;
};

/* A dimension of the output of a complex transform of real input, half of which is a mirror. */
struct mirror_dimension {
    int64_t length, step;
    enum { REPEATED, REFLECTED, HALVED } role;
};

struct sangi_plan {
    struct arena arena; /* holds the plan itself too */
    const struct kernels *kernels;
    struct step *steps;
    int step_count; /* 0 for an empty batch */
    bool orthogonalize, may_be_in_place;
    int64_t temporary_bytes;
    const struct mirror_dimension *mirror; /* outermost first */
    int mirror_rank;
};

/* Chooses the step's layout, recipe and lanes, given its kind, strips and loops, which it may
 * reorder and keeps. */
sangi_status step_choose(struct step *step, struct problem problem, struct loop *loops, int count,
                         struct arena *arena);

/* Fills in the bins that a plan's steps have left out. */
void mirror_run(const sangi_plan *plan, char *output, int workers);

#endif
