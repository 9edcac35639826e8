/* A one-dimensional transform and the way to compute it, as plain data. */
#ifndef SANGI_PLANNER_RECIPE_H
#define SANGI_PLANNER_RECIPE_H

#include "kernels/kernels.h"
#include "sangi.h"
#include "system/machine.h"
#include "system/memory.h"

/* Kinds of transform that share their tables. */
enum family {
    COMPLEX,
    REAL,
    ODD_REAL, /* from reals only */
    COSINE_1,
    SINE_1,
    TYPES_2_AND_3,
    TYPE_4,
    STEREO
};

/* Each has a file of that name in transforms/. */
enum algorithm {
    COOLEY_TUKEY,
    MATRIX_PRODUCT,
    SHORT_ROW,
    REAL_ROW,
    THREE_PHASES,
    FOUR_STEP,
    BLUESTEIN,
    RADER,
    PRIME_FACTOR,
    HALF_LENGTH,
    HARTLEY,
    WIDENING,
    PAIRED_COLUMNS,
    REAL_BUTTERFLIES,
    REAL_RADER,
    MAKHOUL,
    HALF_COSINE,
    EXTENSION,
    QUARTER_WAVE,
    SEPARATION
};

struct problem {
    const struct machine *machine;
    const struct kernels *kernels;
    int64_t length;
    enum family family;
    enum layout layout;
    unsigned demand;       /* an algorithm option of sangi.h, or 0 */
    int64_t row_alignment; /* unless 0, the radices suit untiled rows a multiple of this apart */
};

static inline bool same_problem(const struct problem *a, const struct problem *b) {
    return a->length == b->length && a->family == b->family && a->layout == b->layout &&
           a->kernels == b->kernels && a->demand == b->demand &&
           a->row_alignment == b->row_alignment && a->machine == b->machine;
}

/* Another problem for the same machine and kernels, with no demand. */
static inline struct problem child_of(const struct problem *whole, int64_t length,
                                      enum family family, enum layout layout) {
    return (struct problem){whole->machine, whole->kernels, length, family, layout, 0, 0};
}

enum {
    MAX_PASSES = 44,
    MAX_FULL_TABLE_BYTES =
        128 << 10 /* of the twiddles of a first phase, which beyond it are products */
};

struct radices {
    int count;
    uint8_t radix[MAX_PASSES]; /* in the order of the passes */
};

struct recipe {
    struct problem problem;
    const struct kernels *kernels; /* the problem's, or narrower ones whose lanes it fills better */
    enum algorithm algorithm;
    double cost;
    const struct recipe *children[2];
    struct radices radices; /* of COOLEY_TUKEY, or of a convolution */
    int64_t first_radix;    /* of a row's first phase; the passes follow it, the last one first */
    int64_t padded;         /* a convolution's length */
};

/* Its first pass must be able to enter, and its last, another one, to leave. */
static inline bool may_run_untiled(const struct recipe *recipe) {
    const struct radices *radices = &recipe->radices;
    return recipe->algorithm == COOLEY_TUKEY && !recipe->children[0] && radices->count > 1 &&
           radices->radix[0] <= MAX_GENERATED_RADIX &&
           radices->radix[radices->count - 1] <= MAX_GENERATED_RADIX;
}

/* How many values at a time a convolution ALONG turns across the lanes, given its last radix. */
int64_t convolution_block(const struct kernels *kernels, int64_t last_radix);

#endif
