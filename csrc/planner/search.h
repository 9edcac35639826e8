/* Between the search in planner.c and the pricing in candidates.c, which call each other for
 * children. */
#ifndef SANGI_PLANNER_SEARCH_H
#define SANGI_PLANNER_SEARCH_H

#include "planner/phases.h"
#include "planner/planner.h"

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

static inline struct problem lane_problem(const struct planner *planner, int64_t length) {
    return (struct problem){
        planner->prices.machine, planner->prices.kernels, length, COMPLEX, ACROSS, 0, 0};
}

/* The cheapest of all algorithms' candidates. */
struct candidate compare_candidates(struct planner *planner, const struct problem *problem);

/* The same, but remembered; and its cost alone for `lane_problem`. */
struct candidate cheapest(struct planner *planner, const struct problem *problem);
double lane_cost(struct planner *planner, int64_t length);

#endif
