/* Butterflies on split complex data, forwards or inverse. */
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

INLINE split_complex fetch(const struct access *access, int variant, int64_t j) {
    const split_complex z = split_load(access->source + j * access->stride);
    if (!(variant & INVERSE)) {
        return z;
    }
    return variant & TWIDDLED ? twiddled(split_swap(z), access->twiddles, j) : split_swap(z);
}

INLINE void deliver(const struct access *access, int variant, int64_t k, split_complex z) {
    if (variant == TWIDDLED) {
        z = twiddled(z, access->twiddles, k);
    }
    split_store(access->destination + k * access->stride, variant & INVERSE ? split_swap(z) : z);
}

#include "butterflies.h"

#endif
