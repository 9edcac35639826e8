/* From a request to its tree of nodes. A plan depends only on the request, its machine included. */
#ifndef SANGI_ARRAYS_PLAN_H
#define SANGI_ARRAYS_PLAN_H

#include "arrays/step.h"

struct plan {
    struct scalar scale;
    const struct node *nodes; /* from one array to another; these are the ones that are printed */
    const struct node *nodes_in_place; /* NULL if the input cannot be the output */
    const struct recipe **recipes;     /* by step */
    int step_count;                    /* 0 for an empty batch */
    int64_t temporary_bytes;
    double cost;
    bool is_worth_sharing;
    const struct step
        *single_call; /* unless NULL, one run of this step's job does all the nodes' work */
};

/* For a request that has been checked and is not empty. */
sangi_status plan_choose(struct plan *plan, const struct request *request, struct arena *arena);

#endif
