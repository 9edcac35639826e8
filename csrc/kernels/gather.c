/* Permutations. */
#include "kernels/build.h"

enum { GROUP = 8 }; /* elements that share the loop's own instructions */

INLINE void gather_row(const struct permutation *own, int64_t first, int64_t last, int64_t bytes,
                       int64_t step) {
    const char *source = own->source;
    const uint32_t *index = own->index;
    char *destination = own->destination + first * step;
    int64_t i = first;
    for (; i + GROUP <= last; i += GROUP, destination += GROUP * step) {
        UNROLLED
        for (int j = 0; j < GROUP; j++) {
            memcpy(destination + j * step, source + index[i + j] * bytes, (size_t)bytes);
        }
    }
    for (; i < last; i++, destination += step) {
        memcpy(destination, source + index[i] * bytes, (size_t)bytes);
    }
}

void OWN(gather_along)(const struct permutation *permutation, int64_t first, int64_t last) {
    if (permutation->reals) {
        gather_row(permutation, first, last, REAL_BYTES, REAL_BYTES);
    } else if (permutation->backwards) {
        gather_row(permutation, first, last, 2 * REAL_BYTES, -2 * REAL_BYTES);
    } else {
        gather_row(permutation, first, last, 2 * REAL_BYTES, 2 * REAL_BYTES);
    }
}

void OWN(gather_across)(const struct permutation *permutation, int64_t first, int64_t last) {
    const struct permutation own = *permutation;
    const real signs[2] = {own.conjugate ? -1 : 1, own.conjugate ? 1 : -1};
    for (int64_t tile = 0; tile <= own.more_tiles; tile++) {
        const char *source = own.source + tile * own.pitch;
        char *destination = own.destination + tile * own.pitch;
        for (int64_t i = first; own.reals && i < last; i++) {
            vector_store(destination + i * VECTOR_BYTES,
                         vector_load(source + vector_offset(own.position, own.index[i])));
        }
        for (int64_t i = first; !own.reals && i < last; i++) {
            value z = value_load(source + (own.index[i] & ~NEGATED) * VALUE_BYTES);
            z.im = vector_multiply(z.im, vector_broadcast(signs[own.index[i] / NEGATED]));
            value_store(destination + i * VALUE_BYTES, z);
        }
    }
}
