/* The kernel that fills tables with roots of unity. */
#ifndef SANGI_KERNELS_ROOTS_H
#define SANGI_KERNELS_ROOTS_H

#include <stdint.h>

/* exp(-2 pi i e / order) for `count` exponents e: first, first + stride, and so on, the stride
 * itself growing by `acceleration`. All three must lie in [0, order]. */
struct progression {
    int64_t order, count, first, stride, acceleration;
};

enum {
    MIXED_ROOTS = 1,       /* the lanes are in the order that the first pass of a row has them in */
    AVERAGED_ROOTS = 2,    /* with 1: (1 + root) / 2 is stored */
    PLAIN_ROOTS = 4,       /* as data, and not for vector_load_root */
    REVERSED_ROOTS = 8,    /* with MIXED_ROOTS: as split_load_reversed has them */
    INTERLEAVED_ROOTS = 16 /* half as many to a split vector, as (re, re) and (-im, im) */
};

/* Root i goes to data + (i / lanes) * vector_stride + (i % lanes) * stride, all counted in reals.
 */
struct placement {
    void *data;
    int64_t stride, vector_stride;
    int64_t imaginary; /* from the real part to the imaginary */
    unsigned options;
    int64_t powers, power_stride; /* so many more tables: of the squares, the cubes and so on */
};

typedef void roots_kernel(const struct progression *exponents, const struct placement *placement);

#endif
