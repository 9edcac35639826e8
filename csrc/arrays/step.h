/* A step: the transform of every sequence along one axis, as plain data. */
#ifndef SANGI_ARRAYS_STEP_H
#define SANGI_ARRAYS_STEP_H

#include "arrays/request.h"
#include "sweeps/schedule.h"

enum array { INPUT, OUTPUT, TEMPORARY };

struct step {
    const struct recipe *recipe;
    sangi_kind kind;
    bool orthogonalize;
    struct scalar scale;
    enum array from, to;
    /* For one worker: in a call between two arrays, and in a call in place, if there can be one. */
    struct schedule schedules[2];
};

/* An axis on its way to being a step. */
struct axis {
    struct sweep sweep;
    const struct recipe *recipe;
    struct loop *loops; /* one for each other dimension */
    int loop_count;
    int64_t nominal_stride; /* of the destination, as in `struct storage` */
    double lanes_cost;      /* for each sequence, of the way that they are laid out */
};

/* Chooses the layout and the recipe, given the loops and the sweep's views, and lays it out. */
sangi_status choose_axis(struct axis *axis, struct problem problem, const struct storage *storage,
                         struct arena *arena);

/* Chooses the loops that the views take in, and completes the sweep. False when out of memory. */
bool lay_out(struct axis *axis, struct arena *arena);

#endif
