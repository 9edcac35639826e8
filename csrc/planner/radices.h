/* Splitting a length into passes, and what passes and convolutions cost. */
#ifndef SANGI_PLANNER_RADICES_H
#define SANGI_PLANNER_RADICES_H

#include "planner/integers.h"
#include "planner/recipe.h"

enum { MAX_TWOS = 48 };

/* The costs that hold for one build of the kernels, worked out once for each planning. */
struct prices {
    const struct kernels *kernels;
    const struct machine *machine;
    double level1_vectors, level2_vectors; /* how many a tile may have and stay in that cache */
    int64_t way_bytes;                     /* of L1 */
    double transposition;
    double pass[MAX_GENERATED_RADIX + 1];
    double twos[MAX_TWOS]; /* the cheapest passes for a power of two, and the first of them */
    uint8_t twos_radix[MAX_TWOS];
};

/* For passes over at most `longest` split vectors. */
void prices_prepare(struct prices *prices, const struct kernels *kernels,
                    const struct machine *machine, int64_t longest);

/* Of one butterfly with its twiddles, loads and stores. */
double butterfly_cost(const struct kernels *kernels, int64_t radix, int operations);

double codelet_cost(const struct kernels *kernels, const struct codelet *row);

/* For each split vector, of one pass, and of its split vectors lying `stride` bytes apart. */
double pass_cost(const struct prices *prices, int64_t radix);
double conflict_cost(const struct prices *prices, int64_t radix, int64_t stride);

/* For each split vector, of the passes that take out every prime up to MAX_DIRECT_RADIX. */
double choose_radices(const struct prices *prices, const struct factors *factors,
                      struct radices *radices);

/* The same, for butterflies whose inputs are long rows of the caller's array. */
double choose_radices_for_rows(const struct prices *prices, const struct factors *factors,
                               int64_t length, struct radices *radices);

/* For each split vector, of passes over a tile of that many split vectors, beyond what they cost in
 * cache. */
double cache_cost(const struct prices *prices, int64_t vectors);

/* For each split vector, of the passes that take out a factor of two, at best. */
double doubling_cost(const struct prices *prices);

struct convolution_choice {
    double cost;
    int64_t length;
    struct radices radices;
};

/* A cyclic convolution of exactly this length. Its cost is infinite if none can be made. */
struct convolution_choice exact_convolution(const struct prices *prices, enum layout layout,
                                            int64_t length);

/* None of that length or more costs less. */
double least_convolution_cost(const struct prices *prices, enum layout layout, int64_t length);

/* The cheapest of at least this length. */
struct convolution_choice padded_convolution(const struct prices *prices, enum layout layout,
                                             int64_t least);

/* For a CYCLIC or a RIGHT_ANGLE problem. */
struct convolution_choice cyclic_passes(const struct prices *prices, int64_t length);

#endif
