/* The planner's costs, in cycles for each split vector unless said otherwise. A split vector fills
 * the lanes, so the same figures serve every vector width. benchmarks/fit_costs.py fits them. */
#ifndef SANGI_PLANNER_COSTS_H
#define SANGI_PLANNER_COSTS_H

#define COST_OPERATION 0.5    /* one vector addition or multiplication */
#define COST_INTERLEAVED 0.32 /* one operation of a codelet, as the generator counts them */
#define COST_TWIDDLE 1.1      /* loading a root and multiplying by it */
#define COST_LOOP 2.5         /* for each butterfly, and for each row of a last pass */
#define COST_SPILL 0.55       /* a vector of a butterfly that finds no register */
#define COST_WIDE 6.0         /* each input of a first radix beyond those of the widest pass */
#define COST_CONFLICT                                                                              \
    2.5 /* more, where a butterfly's split vectors do not fit one set of the cache */
#define COST_SET_CONFLICT 12.0 /* more, where a first pass keeps writing to one set */
#define COST_COARSE 2.7        /* a second twiddle, where a whole table would be too large */
#define COST_DIRECT 0.8        /* the direct butterfly, for each unit of its radix */
#define COST_LEVEL2 0.3        /* each doubling of a tile beyond L1 */
#define COST_MEMORY 1.5        /* each doubling beyond L2 */
#define COST_LEVEL3_PASS 1.5   /* a pass of a row over more than L2 holds */
#define COST_COLUMN 3.5        /* loading or storing neighbouring columns */
#define COST_SHUFFLE 0.6       /* each round of a transposition */
#define COST_RAGGED 5.5        /* more, where the columns do not fill a tile */
#define COST_STRADDLE 1.0      /* more, where stores straddle cache lines */
#define COST_MIRROR 3.0        /* more, where half of them are conjugated and reversed */
#define COST_MASK 1.0          /* more, where they do not fill a vector */
#define COST_REVISIT 4.0       /* each cache line that is fetched out of order, or again */
#define COST_WAIT 2.5          /* each cache line of a row from memory that a tile waits for */
#define COST_STREAMS                                                                               \
    6.0 /* each doubling of the places at which a row from memory is read at once */
#define COST_POINTWISE 7.5   /* a pre- or post-pass */
#define COST_NUMBER 2.2      /* moving one real on its own */
#define COST_SINGLE 0.9      /* the same, at an even stride */
#define COST_CALL 25.0       /* for each call of a kernel */
#define COST_ROW 90.0        /* for each pre- or post-pass over a single row */
#define COST_SHARED_TERM 0.6 /* a term of a direct sum whose rows share their samples */
#define COST_HANDOVER 3500.0 /* the least work that is worth releasing a caller's lock for */

#endif
