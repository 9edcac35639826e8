/* Permutations. */
#include "kernels/moves/exports.h"

enum {
    GROUP = 8,  /* elements that share the loop's own instructions */
    PIECE = 512 /* elements that are moved, and then scaled while in L1 */
};

INLINE void gather_row(const struct permutation *own, int64_t first, int64_t last, int64_t bytes,
                       int64_t stride) {
    const char *source = own->source;
    const uint32_t *index = own->index;
    char *destination = own->destination + first * stride;
    int64_t i = first;
    for (; i + GROUP <= last; i += GROUP, destination += GROUP * stride) {
        UNROLLED
        for (int j = 0; j < GROUP; j++) {
            memcpy(destination + j * stride, source + index[i + j] * bytes, (size_t)bytes);
        }
    }
    for (; i < last; i++, destination += stride) {
        memcpy(destination, source + index[i] * bytes, (size_t)bytes);
    }
}

/* Vectors do this afterwards in less time than it would add to each single move. */
INLINE void amplify(char *data, int64_t bytes, real gain) {
    int64_t at = 0;
    for (; at + VECTOR_BYTES <= bytes; at += VECTOR_BYTES) {
        vector_store(data + at, vector_multiply(vector_load(data + at), vector_broadcast(gain)));
    }
    for (; at < bytes; at += REAL_BYTES) {
        real_store(data + at, real_load(data + at) * gain);
    }
}

INLINE void gather_forwards(const struct permutation *own, int64_t first, int64_t last,
                            int64_t bytes) {
    for (int64_t start = first; start < last; start += PIECE) {
        const int64_t end = start + PIECE < last ? start + PIECE : last;
        gather_row(own, start, end, bytes, bytes);
        if (own->gain != 1) {
            amplify(own->destination + start * bytes, (end - start) * bytes, own->gain);
        }
    }
}

void OWN(gather_along)(const struct permutation *permutation, int64_t first, int64_t last) {
    if (permutation->reals) {
        gather_forwards(permutation, first, last, REAL_BYTES);
    } else if (permutation->backwards) {
        gather_row(permutation, first, last, COMPLEX_BYTES, -COMPLEX_BYTES);
    } else {
        gather_forwards(permutation, first, last, COMPLEX_BYTES);
    }
}

void OWN(gather_across)(const struct permutation *permutation, int64_t first, int64_t last) {
    const struct permutation own = *permutation;
    const vector gain = vector_broadcast(own.gain);
    const real imaginary_gains[2] = {own.conjugate ? -own.gain : own.gain,
                                     own.conjugate ? own.gain : -own.gain};
    for (int64_t tile = 0; tile <= own.more_tiles; tile++) {
        const char *source = own.source + tile * own.pitch;
        char *destination = own.destination + tile * own.pitch;
        for (int64_t i = first; own.reals && i < last; i++) {
            const vector a = vector_load(source + vector_offset(own.position, own.index[i]));
            vector_store(destination + i * VECTOR_BYTES, vector_multiply(a, gain));
        }
        for (int64_t i = first; !own.reals && i < last; i++) {
            const split_complex z = split_load(source + (own.index[i] & ~NEGATED) * SPLIT_BYTES);
            const vector imaginary_gain = vector_broadcast(imaginary_gains[own.index[i] / NEGATED]);
            split_store(destination + i * SPLIT_BYTES,
                        apply_gains(z, (split_complex){gain, imaginary_gain}));
        }
    }
}
