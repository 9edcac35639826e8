/* What it costs a sweep to fetch a cache line twice, because of the order of its loops. */
#ifndef SANGI_PLANNER_REVISITS_H
#define SANGI_PLANNER_REVISITS_H

#include "planner/schedule.h"

/* The cache lines of one sequence. */
static inline double lines_of(const struct view *view) {
    return (double)(view->count * smaller(magnitude(view->stride), CACHE_LINE)) / CACHE_LINE;
}

/* For each sequence. Loop `inner` runs innermost, then `outer` unless it is the same, and then the
 * others in their order. */
double revisit_cost(const struct machine *machine, const struct view *source,
                    const struct view *destination, const struct loop *loops, int count, int inner,
                    int outer);

#endif
