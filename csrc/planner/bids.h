/* Between the search in planner.c and the offers in offers.c, which call each other for parts. */
#ifndef SANGI_PLANNER_BIDS_H
#define SANGI_PLANNER_BIDS_H

#include "planner/phases.h"
#include "planner/planner.h"

enum { MEMO_BITS = 6, RECENT_BIDS = 16 };

/* A recipe whose parts are still problems. A part of length 0 is absent. */
struct bid {
    enum algorithm algorithm;
    double cost;
    struct problem parts[2];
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
        struct bid bid;
    } recent[RECENT_BIDS]; /* so that the parts of the winner are not planned twice */
    int bids;
};

static inline struct problem lane_problem(const struct planner *planner, int64_t length) {
    return (struct problem){
        planner->prices.machine, planner->prices.kernels, length, COMPLEX, ACROSS, 0, 0};
}

/* The lowest of all algorithms' offers. */
struct bid compare_offers(struct planner *planner, const struct problem *problem);

/* The same, but remembered; and its cost alone for `lane_problem`. */
struct bid lowest_bid(struct planner *planner, const struct problem *problem);
double lane_cost(struct planner *planner, int64_t length);

#endif
