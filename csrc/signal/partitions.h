/* How a streaming filter cuts up its taps: see signal/filter.c. */
#ifndef SANGI_SIGNAL_PARTITIONS_H
#define SANGI_SIGNAL_PARTITIONS_H

#include "planner/recipe.h"

enum { MAX_TIERS = 8 };

/* The first `count` partitions of `size` taps. They reach as far as one of the next tier does. */
struct tier_plan {
    int64_t size, count;
    const struct recipe *recipe; /* of a convolution of twice that size */
};

struct partitions {
    int64_t head;    /* taps that are summed term by term */
    int head_levels; /* of their sum by halves */
    int64_t longest; /* piece of a stream that is taken at a time */
    int tier_count;
    struct tier_plan tiers[MAX_TIERS];
};

/* The problem has the machine, the kernels, the number of taps, and TWISTED for reals or CYCLIC.
 * False when out of memory. */
bool choose_partitions(struct partitions *partitions, struct problem problem, struct arena *arena);

#endif
