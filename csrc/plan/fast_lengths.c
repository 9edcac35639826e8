/* Lengths to pad or crop to: of the nearest few that have generated butterflies throughout, the
 * one that the planner rates cheapest. */
#include <math.h>

#include "plan/costs.h"
#include "plan/recipe.h"
#include "runtime/cpu.h"

enum {
    REACH = 16,    /* a candidate is within a sixteenth of the target, or else is the nearest */
    SMALLEST = 64, /* below this, a call's overhead hides any difference between smooth lengths */
    LARGEST_PRIME = 7
};

struct search {
    struct problem problem;
    int64_t target;
    int direction;
    int64_t nearest, cheapest;
    double cost;
};

static void consider(struct search *search, int64_t length) {
    const int64_t distance = (length - search->target) * search->direction;
    if (distance < 0) {
        return;
    }
    if (!search->nearest || distance < magnitude(search->nearest - search->target)) {
        search->nearest = length;
    }
    if (search->target >= SMALLEST && distance <= search->target / REACH) {
        search->problem.length = length;
        /* Cropping loses data, so there the cost counts for each point that is kept. */
        const double cost =
            recipe_cost(&search->problem) / (search->direction < 0 ? (double)length : 1);
        if (cost < search->cost) {
            search->cost = cost;
            search->cheapest = length;
        }
    }
}

static void visit(struct search *search, int64_t length, int64_t prime) {
    for (; length <= smaller(2 * search->target, SANGI_MAX_LENGTH); length *= prime) {
        if (prime == 2) {
            consider(search, length);
        } else {
            visit(search, length, prime == 3 ? 2 : prime - 2);
        }
    }
}

static int64_t fast_length(int64_t target, int real, int direction) {
    const struct kernels *kernels = this_cpu()->kernels[SANGI_DOUBLE];
    if (target < 1 || target > SANGI_MAX_LENGTH || !kernels) {
        return 0;
    }
    struct search search = {.problem = {kernels, 0, real ? REAL : COMPLEX, ALONG, 0},
                            .target = target,
                            .direction = direction,
                            .cost = INFINITY};
    visit(&search, 1, LARGEST_PRIME);
    return search.cheapest ? search.cheapest : search.nearest;
}

int64_t sangi_next_fast_length(int64_t target, int real) { return fast_length(target, real, 1); }

int64_t sangi_previous_fast_length(int64_t target, int real) {
    return fast_length(target, real, -1);
}
