/* Which loops of a batch give a sweep its sequences, and so fill the lanes of its tiles. The sweep
 * repeats over the others. */
#ifndef SANGI_ARRAYS_LANES_H
#define SANGI_ARRAYS_LANES_H

#include "sweeps/sweep.h"

/* The sequences run over loop `inner`, and on over `outer` unless that is the same. That keeps the
 * lanes full where the inner loop is short. If `stacked`, they run over `outer` alone, and `inner`
 * is the sweep's channels. */
struct lane_choice {
    double cost; /* of a sequence */
    int inner, outer;
    bool stacked;
};

/* Writes the cheapest choice into the sweep, and returns it. The loops are simplified. */
struct lane_choice choose_lanes(struct sweep *sweep, const struct loop *loops, int rank);

#endif
