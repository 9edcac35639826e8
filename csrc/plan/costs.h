/* The planner's costs, in cycles for each value unless said otherwise. A value fills the lanes, so
 * the same figures serve every vector width. benchmarks/fit_costs.py fits them. */
#ifndef SANGI_PLAN_COSTS_H
#define SANGI_PLAN_COSTS_H

#define COST_OPERATION 0.5   /* one vector addition or multiplication */
#define COST_PASS 1.5        /* the loads and stores of a pass */
#define COST_SPILL 1.5       /* a vector of a butterfly that finds no register */
#define COST_DIRECT 0.62     /* the direct butterfly, for each unit of its radix */
#define COST_LEVEL2 1.5      /* each doubling of a tile beyond the first cache */
#define COST_MEMORY 8.0      /* each doubling beyond the second */
#define COST_COLUMN 3.0      /* loading or storing neighbouring columns */
#define COST_SHUFFLE 2.0     /* each round of a transposition */
#define COST_RAGGED 3.0      /* more, where the columns do not fill a tile */
#define COST_STRADDLE 3.0    /* more, where stores straddle cache lines */
#define COST_POINTWISE 5.0   /* a pre- or post-pass */
#define COST_NUMBER 1.6      /* moving one real on its own */
#define COST_CALL 60.0       /* for each call of a kernel */
#define COST_THREAD 100000.0 /* the least work that is worth another thread */

#endif
