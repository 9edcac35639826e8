/* Complex numbers that stay interleaved, as users store them. A butterfly on these takes half as
 * many numbers as one on split vectors, and half the registers, for a swap wherever it multiplies
 * by i. */
#ifndef SANGI_SIMD_INTERLEAVED_H
#define SANGI_SIMD_INTERLEAVED_H

#include "simd/vector.h"

#if LANES > 1
enum { COMPLEX_LANES = LANES / 2 };
typedef vector interleaved;

#define interleaved_load vector_load_once
#define interleaved_store vector_store
#define interleaved_add vector_add
#define interleaved_subtract vector_subtract
#define interleaved_multiply vector_multiply
#define interleaved_multiply_add vector_multiply_add
#define interleaved_subtract_product vector_subtract_product
#define interleaved_swap vector_swap_pairs

/* One number alone, in the first pair. */
INLINE interleaved interleaved_load_one(const char *address) {
    if (COMPLEX_LANES == 1) {
        return interleaved_load(address);
    }
    const vector re = vector_broadcast(real_load(address));
    const vector im = vector_broadcast(real_load(address + REAL_BYTES));
#if BLOCKS > 1
    return low_in_blocks(re, im);
#else
    interleaved low, high;
    vector_zip(re, im, &low, &high);
    return low;
#endif
}
INLINE void interleaved_store_one(char *address, interleaved z) {
    vector_store_first(address, z, 2);
}

INLINE interleaved interleaved_repeat(vector number) { return number; }

/* The number in the real parts, and its negative in the imaginary ones. */
INLINE interleaved interleaved_alternate(vector number) {
    return vector_multiply(number, alternating_signs());
}

/* Times the roots at `address`, which are laid out as INTERLEAVED_ROOTS. */
INLINE interleaved interleaved_rotate(interleaved z, const char *address) {
    return vector_multiply_add(interleaved_swap(z), vector_load(address + VECTOR_BYTES),
                               vector_multiply(z, vector_load(address)));
}

INLINE void interleaved_transpose(interleaved rows[COMPLEX_LANES]) {
    transpose_groups(rows, OF_PAIRS, COMPLEX_LANES);
    transpose_groups(rows, OF_BLOCKS, COMPLEX_LANES);
}

#else
enum { COMPLEX_LANES = 1 };
typedef split_complex interleaved;

#define interleaved_load split_load
#define interleaved_store split_store
#define interleaved_load_one split_load
#define interleaved_store_one split_store
#define interleaved_add split_add
#define interleaved_subtract split_subtract
#define interleaved_swap split_swap

INLINE interleaved interleaved_multiply(interleaved a, interleaved b) {
    return split_scale(a, b.re, b.im);
}
INLINE interleaved interleaved_multiply_add(interleaved a, interleaved b, interleaved c) {
    return split_add(interleaved_multiply(a, b), c);
}
INLINE interleaved interleaved_subtract_product(interleaved a, interleaved b, interleaved c) {
    return split_subtract(c, interleaved_multiply(a, b));
}
INLINE interleaved interleaved_repeat(vector number) { return (interleaved){number, number}; }
INLINE interleaved interleaved_alternate(vector number) { return (interleaved){number, -number}; }
INLINE interleaved interleaved_rotate(interleaved z, const char *address) {
    return split_multiply(z, split_load_root(address));
}
INLINE void interleaved_transpose(interleaved rows[COMPLEX_LANES]) { (void)rows; }
#endif

/* Subtracts the real parts, and adds the imaginary ones. */
INLINE interleaved interleaved_subtract_add(interleaved a, interleaved b) {
#ifdef HAS_SUBTRACT_ADD
    return vector_subtract_add(a, b);
#else
    return interleaved_subtract_product(interleaved_alternate(vector_broadcast(1)), b, a);
#endif
}

#endif
