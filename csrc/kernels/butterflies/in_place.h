/* Butterflies from values to values, forwards or inverse. */
#ifndef SANGI_KERNELS_BUTTERFLIES_IN_PLACE_H
#define SANGI_KERNELS_BUTTERFLIES_IN_PLACE_H

#include "kernels/butterflies/exports.h"

/* Forwards the twiddles come after the butterfly, and in the inverse before it. */
enum { FORWARD = 0, INVERSE = 1, TWIDDLED = 2 };

struct access {
    const char *source;
    char *destination;
    int64_t stride, radix;
    const real *twiddles, *matrix;
};

INLINE value fetch(const struct access *access, int variant, int64_t j) {
    const value z = value_load(access->source + j * access->stride);
    if (!(variant & INVERSE)) {
        return z;
    }
    return variant & TWIDDLED ? twiddled(value_swap(z), access->twiddles, j) : value_swap(z);
}

INLINE void deliver(const struct access *access, int variant, int64_t k, value z) {
    if (variant == TWIDDLED) {
        z = twiddled(z, access->twiddles, k);
    }
    value_store(access->destination + k * access->stride, variant & INVERSE ? value_swap(z) : z);
}

#include "butterflies.h"

#endif
