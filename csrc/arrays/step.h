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
    int64_t nominal_stride; /* of the destination, as in `struct storage` */
    double lanes_cost;      /* for each sequence, of the way that they fill the lanes */
};

struct step_node {
    struct node node;
    struct step step;
};

/* Given the batch and the sweep's views, chooses the layout and the recipe, and lays it out. */
sangi_status choose_recipe(struct step *step, struct problem problem, const struct storage *storage,
                           struct arena *arena);

/* Chooses the loops of the batch that the views take in. False when out of memory. */
bool lay_out(struct step *step, struct arena *arena);

/* Puts a copy at the head of a list, with its sweep planned in that way, or if that is NULL in the
 * first that applies. False when out of memory.
 */
bool prepend_step(const struct node **list, const struct step *step, const struct way *way,
                  struct arena *arena);

#endif
