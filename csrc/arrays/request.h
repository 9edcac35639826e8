/* What a caller asks for, and what each kind of transform reads and writes. */
#ifndef SANGI_ARRAYS_REQUEST_H
#define SANGI_ARRAYS_REQUEST_H

#include "planner/recipe.h"

enum {
    SCALINGS = SANGI_DIVIDE_BY_N | SANGI_DIVIDE_BY_SQRT_N,
    DEMANDS = SANGI_COOLEY_TUKEY | SANGI_BLUESTEIN | SANGI_RADER | SANGI_PFA
};

/* How the arrays are stored, where sangi.h has only one way. */
struct storage {
    /* Of the input. Integers need SANGI_DOUBLE and a real input, NARROW_REAL needs SANGI_DOUBLE,
     * and SANGI_LONG_DOUBLE needs NATIVE_REAL. */
    enum format format;
    /* With SANGI_DOUBLE, for a Fourier kind: the output is of floats. As in NumPy, the axes are
     * then taken in a fixed order, and the results are rounded after each. */
    bool rounds_to_float;
    /* For SANGI_RFFT and SANGI_IRFFT of rank 1, the spectrum is FFTPACK's n reals: the parts of the
     * bins in order, without those that are always zero. */
    bool is_packed;
    /* Optional, for each dimension: the stride of an output in C order. Recipes and their order
     * then go by these. So the bits do not depend on an output that is laid out like the input. */
    const int64_t *nominal_strides;
    /* Unless 0, a small array's recipes go by the length alone. So the bits of a row do not depend
     * on its neighbours, as in NumPy and SciPy. It is the number of sequences that one of the
     * caller's rows makes: 2 for the parts of a complex cosine transform, and otherwise 1. */
    int uniform_sequences;
};

/* The first `rank` dimensions are transformed, and the others repeat that. */
struct request {
    const struct machine *machine;
    const struct kernels *kernels;        /* of the precision to compute in */
    const struct kernels *output_kernels; /* of the output's, which is coarser if it is narrow */
    sangi_kind kind;
    unsigned options;
    int rank, total_rank;
    const sangi_dimension *dimensions;
    struct storage storage;
};

/* An element has one part if it is real, and two if it is complex. */
struct traits {
    enum family family;
    int input_parts, output_parts;
    sangi_kind other_axes; /* the kind along every axis but the real one */
};
extern const struct traits traits[];

/* The elements that a transform of `n` points reads, and those that it writes. */
int64_t input_count(sangi_kind kind, int64_t n);
int64_t output_count(sangi_kind kind, int64_t n);

/* What the options that divide by n take for n. */
int64_t period_of(sangi_kind kind, int64_t n);

#endif
