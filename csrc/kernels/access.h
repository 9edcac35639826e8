/* How a butterfly gets its inputs and disposes of its outputs. The variant is a constant wherever
 * a butterfly is inlined, so each use compiles to straight-line code. */
#ifndef SANGI_KERNELS_ACCESS_H
#define SANGI_KERNELS_ACCESS_H

#include "kernels/build.h"

enum variant {
    PLAIN = 0,
    FROM_PAIRS = 1,     /* the inputs are interleaved */
    TO_PAIRS = 2,       /* the outputs are scaled and interleaved */
    TWIDDLE_BEFORE = 4, /* decimation in time */
    TWIDDLE_AFTER = 8,  /* decimation in frequency */
    INVERSE = 16
};

struct access {
    vector scale;
    const char *source;
    char *destination;
    char *first_destination; /* TO_PAIRS: output 0, which wraps round in an inverse transform */
    int64_t source_step, destination_step;
    const real *twiddles;
};

INLINE struct access in_place(char *values, int64_t step, const real *twiddles) {
    return (struct access){.source = values,
                           .destination = values,
                           .source_step = step,
                           .destination_step = step,
                           .twiddles = twiddles};
}

INLINE value fetch(const struct access *access, enum variant variant, int64_t j) {
    const char *address = access->source + j * access->source_step;
    value z = variant & FROM_PAIRS ? value_load_pairs(address) : value_load(address);
    if (variant & INVERSE) {
        z = value_swap(z);
    }
    if (variant & TWIDDLE_BEFORE && j > 0) {
        z = value_multiply(z, value_broadcast(access->twiddles + 2 * (j - 1)));
    }
    return z;
}

INLINE void deliver(const struct access *access, enum variant variant, int64_t k, value z) {
    char *address = access->destination + k * access->destination_step;
    if (variant & TWIDDLE_AFTER && k > 0) {
        z = value_multiply(z, value_broadcast(access->twiddles + 2 * (k - 1)));
    }
    if (variant & INVERSE) {
        z = value_swap(z);
    }
    if (variant & TO_PAIRS) {
        value_store_pairs(k == 0 ? access->first_destination : address,
                          value_scale(z, access->scale, access->scale));
    } else {
        value_store(address, z);
    }
}

#endif
