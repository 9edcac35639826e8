/* The planner's costs, in cycles for each value unless said otherwise. A value fills the lanes, so
 * the same figures serve every vector width. benchmarks/fit_costs.py fits them. */
#ifndef SANGI_PLANNER_COSTS_H
#define SANGI_PLANNER_COSTS_H

#define COST_OPERATION 0.5 /* one vector addition or multiplication */
#define COST_TWIDDLE 2.0
#define COST_PASS 1.1        /* the loads and stores of a pass */
#define COST_SPILL 2.0       /* a vector of a butterfly that finds no register */
#define COST_DIRECT 1.0      /* the direct butterfly, for each unit of its radix */
#define COST_LEVEL2 2.4      /* each doubling of a tile beyond the first cache */
#define COST_MEMORY 7.3      /* each doubling beyond the second */
#define COST_COLUMN 4.5      /* loading or storing neighbouring columns */
#define COST_SHUFFLE 1.2     /* each round of a transposition */
#define COST_RAGGED 4.6      /* more, where the columns do not fill a tile */
#define COST_STRADDLE 4.9    /* more, where stores straddle cache lines */
#define COST_POINTWISE 14.0  /* a pre- or post-pass */
#define COST_NUMBER 2.2      /* moving one real on its own */
#define COST_CALL 45.0       /* for each call of a kernel */
#define COST_THREAD 100000.0 /* the least work that is worth another thread */

#endif
