/* Which loop of a batch gives a sweep its sequences, and so fills the lanes of its tiles. The sweep
 * repeats over the others. */
#ifndef SANGI_ARRAYS_LANES_H
#define SANGI_ARRAYS_LANES_H

#include "sweeps/sweep.h"

/* The sequences run over loop `lanes`. Another loop may be the sweep's `channels`. */
struct lane_choice {
    double cost;         /* of a sequence */
    int lanes, channels; /* the same loop, if it has no channels */
};

/* Writes the cheapest choice into the sweep, and returns it. The loops are simplified. */
struct lane_choice choose_lanes(struct sweep *sweep, const struct loop *loops, int rank);

#endif
