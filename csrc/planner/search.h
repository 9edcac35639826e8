/* The search for the cheapest way to solve a problem, which takes in those of its children. It is
 * told the algorithms, the kernels and the machine, and never times anything. */
#ifndef SANGI_PLANNER_SEARCH_H
#define SANGI_PLANNER_SEARCH_H

#include <math.h>

#include "planner/costs.h"
#include "planner/moves.h"
#include "planner/thresholds.h"

enum { MEMO_BITS = 6, RECENT_PROBLEMS = 16 };

/* A recipe whose children are still problems. A child of length 0 is absent. */
struct candidate {
    double cost;
    struct problem children[2];
    struct radices radices;
    int64_t first_radix, padded;
    const struct kernels *kernels; /* if not the problem's */
    enum algorithm algorithm;      /* which `consider` fills in */
};

/* The search for one problem. */
struct search {
    struct planner *planner;
    const struct prices *prices;
    const struct problem *problem;
    int64_t length;
    struct factors factors; /* of the length, for the families up to ODD_REAL */
    int64_t largest_prime;  /* likewise */
    enum algorithm proposer;
    struct candidate best;
};

enum { MANY_ROWS = 1 << ALONG, MANY_TILES = 1 << ACROSS };

/* What the planner knows of an algorithm. */
struct solver {
    unsigned option;   /* of sangi.h, that it is a form of; 0 if it only wraps another transform */
    unsigned families; /* a bit for each that it may solve */
    unsigned batches;  /* MANY_ROWS and MANY_TILES, if one job can have many of them */
    /* Calls `consider` with each of its ways to solve the problem, and what that costs. */
    void (*propose)(struct search *search);
    /* Adds its own `needs` to those of its children. It may be NULL. */
    void (*reserve)(struct recipe *recipe);
};

struct planner {
    const struct solver *const *solvers; /* by algorithm */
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
void planner_start(struct planner *planner, const struct solver *const *solvers,
                   const struct problem *problem);

struct candidate cheapest(struct planner *planner, const struct problem *problem);

/* The cheapest candidate, with a recipe for each child. NULL when out of memory. */
const struct recipe *expand(struct planner *planner, const struct problem *problem,
                            struct arena *arena);

/* Fills in `needs`, once the children have theirs. */
void reserve_recipe(struct recipe *recipe, const struct solver *solver);

/* The rest is for the solvers. */

static inline void consider(struct search *search, const struct candidate *candidate) {
    if (candidate->cost < search->best.cost) {
        search->best = *candidate;
        search->best.algorithm = search->proposer;
    }
}

/* One inner transform, with pre- and post-passes that cost `around`. */
void consider_wrapper(struct search *search, enum family family, int64_t length, double around);

void consider_convolution(struct search *search, struct convolution_choice convolution,
                          double around);

/* Of a complex transform of that length in each lane. */
double lane_cost(struct planner *planner, int64_t length);

/* Whether no algorithm has been demanded, and Cooley-Tukey can take the length apart. */
static inline bool has_cooley_tukey(const struct search *search) {
    return !search->problem->demand && !isinf(search->best.cost) &&
           search->best.algorithm < PRIME_FACTOR;
}

/* That many buffers of that many reals, which `take_buffer` hands out. */
void add_buffers(struct recipe *recipe, int64_t count, int64_t reals);

#endif
