/* Which steps run untiled: in the rows of their destination, and not in a tile. */
#ifndef SANGI_PLANNER_SCRAMBLING_H
#define SANGI_PLANNER_SCRAMBLING_H

#include "planner/plan.h"

/* A plan in the making. */
struct draft {
    struct plan *plan;
    struct arena *arena;
    struct loop *first_loops; /* of the first step, one for each other dimension */
    int first_loop_count;
};

/* Lets those steps of a complete plan run untiled that can. Returns false when out of memory. */
bool choose_untiled(struct draft *draft);

#endif
