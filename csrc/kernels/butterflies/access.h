/* How a butterfly gets its inputs and disposes of its outputs. The variant is a constant wherever
 * a butterfly is inlined, so each use compiles to straight-line code. */
#ifndef SANGI_KERNELS_BUTTERFLIES_ACCESS_H
#define SANGI_KERNELS_BUTTERFLIES_ACCESS_H

#include "kernels/butterflies/exports.h"

enum { DIRECT_BATCH = REGISTERS < 16 ? 1 : MAX_DIRECT_BATCH };

enum variant {
    PLAIN = 0,
    FROM_PAIRS = 1,     /* the inputs are interleaved, and are split into mixed order */
    TO_PAIRS = 2,       /* the way back for the outputs, with the first gain */
    TWIDDLE_BEFORE = 4, /* decimation in time */
    TWIDDLE_AFTER = 8,  /* decimation in frequency */
    INVERSE = 16,
    OPENING = 32,      /* from a row's mixed pairs, to `bins`, times a twiddle for each lane */
    CLOSING = 64,      /* from swapped values, to a row's mixed pairs */
    GAINS = 128,       /* OPENING or CLOSING, with the gains */
    ONE_COLUMN = 256,  /* OPENING: with nothing to transpose, straight to the destination */
    ANY_RADIX = 512,   /* OPENING: the radix is no constant, so loops over it are not unrolled */
    FROM_REALS = 1024, /* each part of an input is a row of its own, found by `offsets` */
    TO_REALS = 2048    /* likewise for the outputs */
};

struct access {
    value gains; /* of the two parts; OPENING has only the imaginary one, for its inputs */
    const char *source;
    char *destination;
    char *first_destination; /* TO_PAIRS: output 0, which wraps round in an inverse transform */
    int64_t source_stride, destination_stride;
    const real *twiddles;
    const char *fine;
    value *bins;
    int64_t radix; /* for the direct butterfly, and for rows of reals */
    const real *matrix;
    /* Rows of reals have the first gain up to the middle of the butterfly, and then the second. */
    const int64_t *offsets;
    value middle_gains; /* of an odd radix */
};

typedef void butterfly_function(const struct access *access, enum variant variant);

INLINE struct access in_place(char *values, int64_t stride, const real *twiddles) {
    return (struct access){.source = values,
                           .destination = values,
                           .source_stride = stride,
                           .destination_stride = stride,
                           .twiddles = twiddles};
}

INLINE value gains_of_rows(const struct access *access, int64_t j) {
    const vector gain = 2 * j < access->radix ? access->gains.re : access->gains.im;
    return 2 * j + 1 == access->radix ? access->middle_gains : (value){gain, gain};
}

INLINE value fetch(const struct access *access, enum variant variant, int64_t j) {
    if (variant & FROM_REALS) { /* whose first gain is 1 */
        const value z = {vector_load_once(access->source + access->offsets[2 * j]),
                         vector_load_once(access->source + access->offsets[2 * j + 1])};
        const value gains = gains_of_rows(access, j);
        return 2 * j + 1 < access->radix ? z : value_scale(z, gains.re, gains.im);
    }
    const char *address = access->source + j * access->source_stride;
    if (variant & OPENING) {
        const value z = value_load_mixed(address);
        return (value){z.re, variant & GAINS ? vector_multiply(z.im, access->gains.im) : z.im};
    }
    value z = variant & FROM_PAIRS ? value_load_mixed(address) : value_load(address);
    if (variant & (INVERSE | CLOSING)) {
        z = value_swap(z);
    }
    if (variant & TWIDDLE_BEFORE && j > 0) {
        z = value_multiply(z, value_broadcast_root(access->twiddles + 2 * (j - 1)));
    }
    return z;
}

INLINE void deliver(const struct access *access, enum variant variant, int64_t k, value z) {
    if (variant & TWIDDLE_AFTER && k > 0) {
        z = value_multiply(z, value_broadcast_root(access->twiddles + 2 * (k - 1)));
    }
    if (variant & TO_REALS) {
        const value gains = gains_of_rows(access, k);
        z = value_scale(z, gains.re, gains.im);
        vector_store(access->destination + access->offsets[2 * k], z.re);
        vector_store(access->destination + access->offsets[2 * k + 1], z.im);
        return;
    }
    if (variant & OPENING) {
        if (k > 0) {
            z = value_multiply(z, value_load_root(access->fine + (k - 1) * VALUE_BYTES));
        }
        if (variant & ONE_COLUMN) {
            value_store(access->destination + k * VALUE_BYTES, value_swap(z));
        } else {
            access->bins[k] = z;
        }
        return;
    }
    if (variant & INVERSE) {
        z = value_swap(z);
    }
    char *address = access->destination + k * access->destination_stride;
    if (variant & CLOSING) {
        value_store_mixed(address,
                          variant & GAINS ? value_scale(z, access->gains.re, access->gains.im) : z);
    } else if (variant & TO_PAIRS) {
        value_store_mixed(k == 0 ? access->first_destination : address,
                          value_scale(z, access->gains.re, access->gains.re));
    } else {
        value_store(address, z);
    }
}

#endif
