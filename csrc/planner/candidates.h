/* The search for the cheapest way to solve a problem, which takes in those of its children. */
#ifndef SANGI_PLANNER_CANDIDATES_H
#define SANGI_PLANNER_CANDIDATES_H

#include "planner/radices.h"

enum { MEMO_BITS = 6, RECENT_PROBLEMS = 16 };

/* A recipe whose children are still problems. A child of length 0 is absent. */
struct candidate {
    enum algorithm algorithm;
    double cost;
    struct problem children[2];
    struct radices radices;
    int64_t first_radix, padded;
    const struct kernels *kernels; /* if not the problem's */
};

struct planner {
    struct prices prices;
    struct {
        int64_t length;
        double cost;
    } memo[1 << MEMO_BITS]; /* of complex transforms ACROSS, which are asked for again and again */
    struct {
        struct problem problem;
        struct candidate candidate;
    } recent[RECENT_PROBLEMS]; /* so that the children of the winner are not planned twice */
    int solved;
};

/* For a problem, and for all that it may have as children. */
void planner_start(struct planner *planner, const struct problem *problem);

struct candidate cheapest(struct planner *planner, const struct problem *problem);

/* The rest is what candidates.c and cosine_candidates.c share. */

static inline void consider(struct candidate *best, const struct candidate *candidate) {
    if (candidate->cost < best->cost) {
        *best = *candidate;
    }
}

/* An algorithm that is one inner transform, with pre- and post-passes that cost `around`. */
void consider_wrapper(struct planner *planner, const struct problem *problem,
                      enum algorithm algorithm, enum family family, int64_t length, double around,
                      struct candidate *best);

void consider_cosines(struct planner *planner, const struct problem *problem,
                      struct candidate *best);

#endif
