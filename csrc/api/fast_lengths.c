/* Lengths to pad or crop to. Of the nearest few 7-smooth lengths, the one that the planner rates
 * cheapest is taken.
 *
 * Each octave is cut into fixed bands, and a search ends at the edge of the band that it starts in.
 * A search from any length on the way to the answer thus sees only candidates that the answer has
 * beaten. So the functions are idempotent and monotonic, whatever the costs. */
#include "api/fast_lengths.h"

enum {
    BANDS = 8,     /* in an octave */
    SMALLEST = 64, /* up to this, a call's overhead hides any difference between smooth lengths */
    LARGEST_PRIME = 7
};

struct length_search {
    struct problem problem;
    int64_t least, most;
    int direction;
    bool by_cost; /* or else the nearest wins */
    int64_t best;
    double cost;
};

static void consider_length(struct length_search *search, int64_t length) {
    double cost = 0;
    if (search->by_cost) {
        search->problem.length = length;
        /* Cropping loses data, so there the cost counts for each point that is kept. */
        cost = recipe_cost(&search->problem) / (search->direction < 0 ? (double)length : 1);
    }
    const bool nearer = (length - search->best) * search->direction < 0;
    if (!search->best || cost < search->cost || (cost == search->cost && nearer)) {
        search->cost = cost;
        search->best = length;
    }
}

static void visit(struct length_search *search, int64_t length, int64_t prime) {
    for (; length <= search->most; length *= prime) {
        if (prime > 2) {
            visit(search, length, prime == 3 ? 2 : prime - 2);
        } else if (length >= search->least) {
            consider_length(search, length);
        }
    }
}

static int64_t best_between(struct length_search search, int64_t from, int64_t to) {
    search.least = smaller(from, to);
    search.most = larger(from, to);
    visit(&search, 1, LARGEST_PRIME);
    return search.best;
}

/* The first edge at or beyond `length`. Every power of two is one. */
static int64_t band_edge(int64_t length, int direction) {
    int64_t width = 1;
    while (2 * width * BANDS <= length) {
        width *= 2;
    }
    return width * (direction > 0 ? divide_up(length, width) : length / width);
}

int64_t fast_length(const struct problem *problem, int direction) {
    const int64_t target = problem->length;
    struct length_search search = {.problem = *problem, .direction = direction};
    const int64_t nearest = best_between(search, target, direction > 0 ? 2 * target : 1);
    search.by_cost = true;
    return nearest <= SMALLEST ? nearest
                               : best_between(search, nearest, band_edge(nearest, direction));
}
