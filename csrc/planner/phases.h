/* The cheapest way to do one row by Cooley-Tukey while it stays near the cache. */
#ifndef SANGI_PLANNER_PHASES_H
#define SANGI_PLANNER_PHASES_H

#include "planner/radices.h"

struct row_choice {
    double cost; /* infinite if there is none */
    enum algorithm algorithm;
    const struct kernels *kernels;
    int64_t first_radix;
    struct radices radices;
};

/* Of a row in three phases, with that first radix and at least one pass. */
double phases_cost(const struct prices *prices, int64_t radix, const struct radices *radices);

/* For a COMPLEX or ODD_REAL problem ALONG, on its kernels or on narrower ones. */
struct row_choice choose_row(const struct prices *prices, const struct problem *problem,
                             const struct factors *factors);

#endif
