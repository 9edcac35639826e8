/* A one-dimensional transform and the way to compute it, as plain data. */
#ifndef SANGI_PLANNER_RECIPE_H
#define SANGI_PLANNER_RECIPE_H

#include "kernels/kernels.h"
#include "planner/optimisations.h"
#include "sangi.h"
#include "system/memory.h"

/* Kinds of transform that share their tables. */
enum family {
    COMPLEX,
    REAL,
    FROM_REALS,    /* REAL, but only forwards. Any algorithm for REAL solves it too */
    ODD_REAL,      /* only forwards, and of odd length */
    FULL_SPECTRUM, /* from reals to all of their bins */
    PACKED,        /* between reals and FFTPACK's form of their bins */
    COSINE_1,
    SINE_1,
    TYPES_2_AND_3,
    TYPE_4,
    STEREO,
    CYCLIC, /* these two are convolutions, ALONG, of a length that fills whole split vectors */
    RIGHT_ANGLE
};

/* Each has a file of that name in transforms/. The planner asks them in this order, and some
 * propose themselves only if those before them could not. Those before COOLEY_TUKEY do one row near
 * the cache, and are asked again with narrower kernels. */
#define FOR_EACH_ALGORITHM(X)                                                                      \
    X(CODELET, codelet)                                                                            \
    X(THREE_PHASES, three_phases)                                                                  \
    X(COOLEY_TUKEY, cooley_tukey)                                                                  \
    X(REAL_BUTTERFLIES, real_butterflies)                                                          \
    X(FOUR_STEP, four_step)                                                                        \
    X(PRIME_FACTOR, prime_factor)                                                                  \
    X(RADER, rader)                                                                                \
    X(BLUESTEIN, bluestein)                                                                        \
    X(WIDENING, widening)                                                                          \
    X(HARTLEY, hartley)                                                                            \
    X(HALF_LENGTH, half_length)                                                                    \
    X(HERMITIAN_ROW, hermitian_row)                                                                \
    X(PACKING, packing)                                                                            \
    X(EXTENSION, extension)                                                                        \
    X(MAKHOUL, makhoul)                                                                            \
    X(HALF_COSINE, half_cosine)                                                                    \
    X(QUARTER_WAVE, quarter_wave)                                                                  \
    X(SEPARATION, separation)                                                                      \
    X(CYCLIC_CONVOLUTION, cyclic_convolution)

#define NAME_ALGORITHM(name, methods) name,
enum algorithm { FOR_EACH_ALGORITHM(NAME_ALGORITHM) ALGORITHM_COUNT };

struct problem {
    const struct machine *machine;
    const struct kernels *kernels;
    int64_t length;
    enum family family;
    enum layout layout;
    unsigned demand; /* an algorithm option of sangi.h, or 0 */
    /* Its passes read straight from memory, and so want few streams. ALONG, that is a large batch
     * of rows. ACROSS, it is in-place columns. */
    bool is_out_of_cache;
};

static inline bool same_problem(const struct problem *a, const struct problem *b) {
    return a->length == b->length && a->family == b->family && a->layout == b->layout &&
           a->kernels == b->kernels && a->demand == b->demand &&
           a->is_out_of_cache == b->is_out_of_cache && a->machine == b->machine;
}

/* Another problem for the same machine and kernels, with no demand. */
static inline struct problem child_of(const struct problem *whole, int64_t length,
                                      enum family family, enum layout layout) {
    return (struct problem){whole->machine, whole->kernels, length, family, layout, 0, false};
}

enum { MAX_PASSES = 44 };

struct radices {
    int count;
    uint8_t radix[MAX_PASSES]; /* in the order of the passes */
};

static inline int64_t last_radix(const struct radices *radices) {
    // NOLINTNEXTLINE(clang-analyzer-security.ArrayBound): a count is never negative
    return radices->count ? radices->radix[radices->count - 1] : 1;
}

/* What whoever runs a transform must know. */
struct needs {
    int64_t buffer_bytes;  /* of each of its own buffers */
    int64_t scratch_bytes; /* those buffers, and the scratch of its children */
    int64_t worker_bytes;  /* more, for each worker */
    bool takes_many;       /* tiles or rows in one job */
    bool works_in_place;   /* ALONG: the input may be the output */
    bool avoids_output; /* it always works in its buffer, which may then be given as its output */
};

struct recipe {
    struct problem problem;
    const struct kernels *kernels; /* the problem's, or narrower ones whose lanes it fills better */
    enum algorithm algorithm;
    double cost;
    const struct recipe *children[2];
    struct radices radices; /* of COOLEY_TUKEY, or of a convolution */
    int64_t first_radix;    /* of a row's first pass; the passes follow it, the last one first */
    int64_t padded;         /* a convolution's length, unless its child does it */
    struct needs needs;
    struct problem auxiliary; /* a transform that only the building of its tables uses; or zeros */
};

/* Of one real element. */
static inline int64_t real_element_bytes(const struct kernels *kernels, enum layout layout) {
    return layout == ACROSS ? kernels->split_bytes / 2 : kernels->real_bytes;
}

static inline int64_t buffer_bytes(const struct recipe *recipe, int64_t reals) {
    return staggered(reals * real_element_bytes(recipe->kernels, recipe->problem.layout));
}

/* Of a destination of that many elements, how many the transform computes. Any others are their
 * conjugates. */
static inline int64_t results_of(const struct problem *problem, int64_t count) {
    return problem->family == FULL_SPECTRUM ? problem->length / 2 + 1 : count;
}

static inline const struct recipe *without_hermitian_fill(const struct recipe *recipe) {
    return recipe->algorithm == HERMITIAN_ROW ? recipe->children[0] : recipe;
}

/* The complex transform within a real one of even length, or else the recipe itself. */
static inline const struct recipe *complex_core(const struct recipe *recipe) {
    const struct recipe *real = without_hermitian_fill(recipe);
    return real->algorithm == HALF_LENGTH ? real->children[0] : recipe;
}

/* Rows of a CYCLIC or RIGHT_ANGLE convolution that are too short to fill the blocks of its product
 * may share them. This gives the blocks after which their twiddles repeat, or 0 if they do not
 * share.
 */
int64_t shared_blocks(const struct machine *machine, const struct kernels *kernels,
                      int64_t vectors);

/* How many split vectors at a time a convolution ALONG transposes across the lanes, given its last
 * radix. */
int64_t convolution_block(const struct kernels *kernels, int64_t radix);

#endif
