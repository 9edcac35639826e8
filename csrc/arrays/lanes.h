/* Which of a sweep's loops fill the lanes of its tiles. */
#ifndef SANGI_ARRAYS_LANES_H
#define SANGI_ARRAYS_LANES_H

#include "sweeps/schedule.h"

/* The lanes run over loop `inner`, and on over `outer` unless that is the same. If `stacked`, they
 * run over `outer` alone, and each member of `inner` has a tile of its own. */
struct lane_choice {
    double cost; /* of a sequence */
    int inner, outer;
    bool stacked;
};

/* The cheapest, given what the transform of one tile costs. */
struct lane_choice choose_lanes(const struct problem *problem, const struct view *source,
                                const struct view *destination, double transform,
                                const struct loop *loops, int count);

/* ALONG, the loop whose rows are done in one run: the finest, unless it has few and short ones. */
struct lane_choice choose_rows(const struct view *source, const struct view *destination,
                               const struct loop *loops, int count);

/* Writes the choice into the views, and returns the number of sequences that they take in. */
int64_t lay_lanes(struct view *source, struct view *destination, const struct loop *loops,
                  struct lane_choice choice);

#endif
