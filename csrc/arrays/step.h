/* The node that transforms every sequence along one axis. */
#ifndef SANGI_ARRAYS_STEP_H
#define SANGI_ARRAYS_STEP_H

#include "arrays/node.h"
#include "arrays/request.h"
#include "sweeps/sweep.h"

struct step {
    int index; /* among the plan's steps, and so of its tables */
    enum array from, to;
    struct job job;
    struct sweep sweep;

    /* These are only for planning. */
    struct loop *batch; /* a loop for each other dimension */
    int batch_rank;
    int64_t nominal_stride; /* the destination's for planning, so that rounding does not follow the
                               real one */
    double lanes_cost;      /* for each sequence, of the way that they fill the lanes */
};

struct step_node {
    struct node node;
    struct step step;
};

/* Given the batch and the sweep's views, chooses between ALONG and ACROSS and the recipe, and then
 * assigns the loops. */
sangi_status choose_recipe(struct step *step, struct problem problem, const struct storage *storage,
                           struct arena *arena);

/* Assigns each loop of the batch to the sweep's sequences, its channels or its repeats. False when
 * out of memory. */
bool assign_loops(struct step *step, struct arena *arena);

/* Plans the sweep of a copy, and puts that at the head of a list. False when out of memory. */
bool prepend_step(const struct node **list, const struct step *step, struct arena *arena);

#endif
