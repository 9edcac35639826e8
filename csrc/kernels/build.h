/* What the files of one build of the kernels share. VARIANT, as in avx2_64, tells builds apart. */
#ifndef SANGI_KERNELS_BUILD_H
#define SANGI_KERNELS_BUILD_H

#include "kernels/common.h"
#include "simd/vector.h"

#define JOIN_TOKENS(a, b) a##_##b
#define JOIN(a, b) JOIN_TOKENS(a, b)
#define OWN(name) JOIN(name, VARIANT)

INLINE real real_of(const struct scalar *scalar) {
#if PRECISION == 32
    return scalar->as_float;
#elif PRECISION == 64
    return scalar->as_double;
#else
    return scalar->as_long_double;
#endif
}

INLINE int64_t split_offset(const uint32_t *position, int64_t k) {
    return (position ? (int64_t)position[k] : k) * SPLIT_BYTES;
}

/* Of real element i, where split vectors hold two each. */
INLINE int64_t vector_offset(const uint32_t *position, int64_t i) {
    return position ? split_offset(position, i >> 1) + (i & 1) * VECTOR_BYTES : i * VECTOR_BYTES;
}

/* Where vector i starts among `count` numbers. The last one overlaps the one before it. */
INLINE int64_t vector_start(int64_t i, int64_t count, int64_t lanes) {
    return i * lanes < count - lanes ? i * lanes : count - lanes;
}

INLINE int64_t vectors_for(int64_t count, int64_t lanes) { return (count + lanes - 1) / lanes; }

INLINE split_complex gains_for(const struct rows *rows) {
    const vector scale = vector_broadcast(real_of(rows->scale));
    return (split_complex){scale,
                           vector_multiply(scale, vector_broadcast(rows->conjugate ? -1 : 1))};
}

/* Adding zero undoes the sign that conjugating gives a zero, which would change an angle by 2 pi.
 */
INLINE split_complex apply_gains(split_complex z, split_complex gains) {
    return (split_complex){vector_multiply(z.re, gains.re),
                           vector_multiply_add(z.im, gains.im, vector_zero())};
}

/* How many lanes `count` elements fill. */
INLINE int filled_lanes(int64_t count) {
    return count < 0 ? 0 : count > LANES ? LANES : (int)count;
}

#endif
