/* Complex numbers that stay interleaved, as users store them. A butterfly on these takes half as
 * many numbers as one on values, and half the registers, for a swap wherever it multiplies by i. */
#ifndef SANGI_SIMD_PAIRS_H
#define SANGI_SIMD_PAIRS_H

#include "simd/vector.h"

#if LANES > 1
enum { PAIR_LANES = LANES / 2 };
typedef vector pairs;

#define pairs_load vector_load_once
#define pairs_store vector_store
#define pairs_add vector_add
#define pairs_subtract vector_subtract
#define pairs_multiply vector_multiply
#define pairs_multiply_add vector_multiply_add
#define pairs_subtract_product vector_subtract_product
#define pairs_swap vector_swap_pairs

/* One number alone, in the first pair. */
INLINE pairs pairs_load_one(const char *address) {
    if (PAIR_LANES == 1) {
        return pairs_load(address);
    }
    const vector re = vector_broadcast(real_load(address));
    const vector im = vector_broadcast(real_load(address + REAL_BYTES));
#if BLOCKS > 1
    return low_in_blocks(re, im);
#else
    pairs low, high;
    vector_zip(re, im, &low, &high);
    return low;
#endif
}
INLINE void pairs_store_one(char *address, pairs z) { vector_store_first(address, z, 2); }

INLINE pairs pairs_repeat(vector number) { return number; }

/* The number in the real parts, and its negative in the imaginary ones. */
INLINE pairs pairs_alternate(vector number) { return vector_multiply(number, alternating_signs()); }

/* Times the roots at `address`, which are laid out as PAIRED_ROOTS. */
INLINE pairs pairs_rotate(pairs z, const char *address) {
    return vector_multiply_add(pairs_swap(z), vector_load(address + VECTOR_BYTES),
                               vector_multiply(z, vector_load(address)));
}

INLINE void pairs_transpose(pairs rows[PAIR_LANES]) {
    transpose_groups(rows, OF_PAIRS, PAIR_LANES);
    transpose_groups(rows, OF_BLOCKS, PAIR_LANES);
}

#else
enum { PAIR_LANES = 1 };
typedef value pairs;

#define pairs_load value_load
#define pairs_store value_store
#define pairs_load_one value_load
#define pairs_store_one value_store
#define pairs_add value_add
#define pairs_subtract value_subtract
#define pairs_swap value_swap

INLINE pairs pairs_multiply(pairs a, pairs b) { return value_scale(a, b.re, b.im); }
INLINE pairs pairs_multiply_add(pairs a, pairs b, pairs c) {
    return value_add(pairs_multiply(a, b), c);
}
INLINE pairs pairs_subtract_product(pairs a, pairs b, pairs c) {
    return value_subtract(c, pairs_multiply(a, b));
}
INLINE pairs pairs_repeat(vector number) { return (pairs){number, number}; }
INLINE pairs pairs_alternate(vector number) { return (pairs){number, -number}; }
INLINE pairs pairs_rotate(pairs z, const char *address) {
    return value_multiply(z, value_load_root(address));
}
INLINE void pairs_transpose(pairs rows[PAIR_LANES]) { (void)rows; }
#endif

/* Subtracts the real parts, and adds the imaginary ones. */
INLINE pairs pairs_subtract_add(pairs a, pairs b) {
#ifdef HAS_SUBTRACT_ADD
    return vector_subtract_add(a, b);
#else
    return pairs_subtract_product(pairs_alternate(vector_broadcast(1)), b, a);
#endif
}

#endif
