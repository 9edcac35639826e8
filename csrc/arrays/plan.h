/* A plan: the steps, one for each transformed axis, that take an input array to its output. It is
 * plain data, and depends only on the request. */
#ifndef SANGI_ARRAYS_PLAN_H
#define SANGI_ARRAYS_PLAN_H

#include "arrays/planes.h"

/* The last pass over the spectrum of real input in several dimensions: see arrays/mirror.h. */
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
    int step_count;              /* 0 for an empty batch */
    const struct planes *planes; /* if any: another way to run the first two, between two arrays */
    const struct mirror *mirror; /* if any: follows the steps */
    int64_t temporary_bytes;
    bool may_be_in_place, is_worth_sharing;
    bool is_brief;    /* too brief for a caller to let its own lock go */
    bool is_one_call; /* between two arrays, one call of one transform does it all */
};

/* Fills in a plan of zeros, for a request that has been checked and is not empty. */
sangi_status plan_choose(struct plan *plan, const struct request *request, struct arena *arena);

#endif
