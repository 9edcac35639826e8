/* A plan: the steps, one for each transformed axis, that take an input array to its output. It is
 * plain data, and depends only on the request. */
#ifndef SANGI_PLANNER_PLAN_H
#define SANGI_PLANNER_PLAN_H

#include "planner/request.h"
#include "planner/step.h"

/* The last pass over the spectrum of real input in several dimensions: see driver/mirror.h. */
struct mirror_dimension {
    int64_t length, stride;
    enum {
        REPEATED,  /* an index is its own image, as in a batch */
        REFLECTED, /* the image of index k is length - k */
        HALVED     /* likewise, but only the indices past the middle are written */
    } role;
    int axis; /* its place in the request, which unlike its stride does not vary with the layout */
};

struct mirror {
    const struct kernels *kernels; /* of the output's precision */
    bool is_whole;                 /* the output has all the bins, and not only half */
    int rank;
    struct mirror_dimension dimensions[]; /* outermost first; one is HALVED */
};

struct plan {
    struct step *steps;
    int step_count;                /* 0 for an empty batch */
    const struct step *scrambling; /* if any: replaces the first, unless the call is in place */
    const struct mirror *mirror;   /* if any: follows the steps */
    int64_t temporary_bytes;
    double cost;
    bool may_be_in_place, is_worth_sharing;
    bool is_one_call; /* a single step on one thread, with no loop around its lanes */
};

/* Fills in a plan of zeros, for a request that has been checked and is not empty. */
sangi_status plan_choose(struct plan *plan, const struct request *request, struct arena *arena);

static inline const struct step *step_to_run(const struct plan *plan, int i, bool in_place) {
    return i == 0 && !in_place && plan->scrambling ? plan->scrambling : &plan->steps[i];
}

#endif
