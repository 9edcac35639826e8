/* The vector type of one build of the kernels, which SIMD_HEADER and PRECISION select.
 *
 * An instruction set's header defines `vector`, LANES, REGISTERS, HAS_FMA and the vector_
 * functions that portable.h documents. This file adds what follows from them. A header also has:
 * - with several lanes, vector_swap_pairs, which exchanges neighbours;
 * - with several pairs in a block, even_pairs_in_blocks and odd_pairs_in_blocks;
 * - with several lanes of doubles, HAS_CONVERSIONS and these: vector_load_integers, for 1 or
 *   2 bytes and for 4 signed ones, vector_load_floats and vector_store_floats;
 * - with HAS_REVERSED_PAIRS, vector_load_reversed and vector_store_reversed, which take fewer
 *   shuffles than deinterleaving and reversing do;
 * - with HAS_SUBTRACT_ADD, vector_subtract_add, as in interleaved.h.
 */
#ifndef SANGI_SIMD_VECTOR_H
#define SANGI_SIMD_VECTOR_H

#include <float.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "system/compiler.h"

/* SANGI_COMPACT is for the sanitizers, which take minutes to instrument the unrolled code. */
#ifndef SANGI_COMPACT
#define INLINE static ALWAYS_INLINE
#define UNROLLED UNROLL_LOOP
#else
#define INLINE static inline
#define UNROLLED
#endif

#if PRECISION == 32
typedef float real;
#elif PRECISION == 64
typedef double real;
#else
typedef long double real;
#endif

/* At any alignment. By memcpy, a long double would make a detour over the stack. */
typedef real loose_real LOOSE;
INLINE real real_load(const void *address) { return *(const loose_real *)address; }
INLINE void real_store(void *address, real number) { *(loose_real *)address = number; }

#include SIMD_HEADER

/* One complex number in each lane. */
typedef struct {
    vector re, im;
} split_complex;

#define REAL_BYTES ((int64_t)sizeof(real))
#define COMPLEX_BYTES (2 * REAL_BYTES)
#define VECTOR_BYTES ((int64_t)sizeof(vector))
#define SPLIT_BYTES ((int64_t)sizeof(split_complex))

/* 1 in the even lanes, and -1 in the odd ones. */
INLINE vector alternating_signs(void) {
    static const real signs[] = {1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1};
    return vector_load(signs);
}

/* The first `count` lanes, 0 to LANES. The others load as zero, and their memory is not touched. */
#ifndef HAS_MASKS
INLINE vector vector_load_first(const void *address, int count) {
    if (count == LANES) {
        return vector_load(address);
    }
    real lanes[LANES] = {0};
    for (int i = 0; i < LANES; i++) {
        if (i < count) {
            memcpy(&lanes[i], (const char *)address + i * REAL_BYTES, sizeof(real));
        }
    }
    return vector_load(lanes);
}

INLINE void vector_store_first(void *address, vector a, int count) {
    if (count == LANES) {
        vector_store(address, a);
        return;
    }
    real lanes[LANES];
    vector_store(lanes, a);
    for (int i = 0; i < LANES; i++) {
        if (i < count) {
            memcpy((char *)address + i * REAL_BYTES, &lanes[i], sizeof(real));
        }
    }
}
#endif

/* Where shuffles are cheapest within 128-bit blocks, the header defines BLOCKS, and how to zip and
 * unzip the elements within each block, and unzip the blocks. Otherwise a vector is one block. */
#ifndef BLOCKS
#define BLOCKS 1
/* Each block from a place of its own, `stride` after the last, and one of them back. */
INLINE vector vector_load_blocks(const char *address, int64_t stride) {
    (void)stride;
    return vector_load(address);
}
INLINE void vector_store_block(void *address, vector a, int block) {
    (void)block;
    vector_store(address, a);
}
#endif
enum { BLOCK_LANES = LANES / BLOCKS };

/* What is unzipped or transposed. Numbers and pairs stay within their blocks. */
enum grain { OF_NUMBERS, OF_PAIRS, OF_BLOCKS };

INLINE void unzip_round(vector a, vector b, enum grain grain, vector *even, vector *odd) {
#if LANES > 2 * BLOCKS
    if (grain == OF_PAIRS) {
        *even = even_pairs_in_blocks(a, b);
        *odd = odd_pairs_in_blocks(a, b);
        return;
    }
#endif
#if BLOCKS > 1
    *even = grain == OF_BLOCKS ? even_blocks(a, b) : even_in_blocks(a, b);
    *odd = grain == OF_BLOCKS ? odd_blocks(a, b) : odd_in_blocks(a, b);
#else
    (void)grain;
    vector_unzip(a, b, even, odd);
#endif
}

/* Unzipping n rows in pairs rotates the bits of an element's index by one, so log2(n) rounds
 * transpose. That is done first for the elements within blocks, and then for the blocks. */
INLINE void transpose_groups(vector *rows, enum grain grain, int height) {
    const bool whole_blocks = grain == OF_BLOCKS;
    const int count = whole_blocks ? BLOCKS : height / BLOCKS;
    const int stride = whole_blocks ? height / BLOCKS : 1;
    UNROLLED
    for (int round = 0; (1 << round) < count; round++) {
        vector next[LANES];
        UNROLLED
        for (int pair = 0; pair < height / 2; pair++) {
            const int group = 2 * pair / count, i = 2 * pair % count / 2;
            const int first = whole_blocks ? group : group * count;
            unzip_round(rows[first + 2 * i * stride], rows[first + (2 * i + 1) * stride], grain,
                        &next[first + i * stride], &next[first + (i + count / 2) * stride]);
        }
        UNROLLED
        for (int i = 0; i < height; i++) {
            rows[i] = next[i];
        }
    }
}

INLINE void vector_transpose(vector rows[LANES]) {
    transpose_groups(rows, OF_NUMBERS, LANES);
    transpose_groups(rows, OF_BLOCKS, LANES);
}

/* A root, or a constant of a butterfly. The x87 adds two doubles from memory several times as fast
 * as it loads one long double, so it keeps these numbers, which are near 1, as such sums. */
#if PRECISION == 80 && defined(USES_X87)
INLINE vector vector_load_root(const void *address) {
    double parts[2];
    memcpy(&parts[0], address, sizeof(double));
    memcpy(&parts[1], (const char *)address + sizeof(double), sizeof(double));
    return (vector)parts[0] + parts[1];
}
INLINE vector vector_broadcast_root(const real *address) { return vector_load_root(address); }
INLINE void store_root(real *address, real number) {
    const double parts[] = {(double)number, (double)(number - (double)number)};
    memcpy(address, parts, sizeof parts);
}
#define vector_constant(number) LATE_SUM((double)(number), (double)((number) - (double)(number)))
#else
#define vector_load_root vector_load_once
INLINE vector vector_broadcast_root(const real *address) { return vector_broadcast(*address); }
INLINE void store_root(real *address, real number) { *address = number; }
#define vector_constant(number) vector_broadcast((real)(number))
#endif

INLINE vector vector_zero(void) { return vector_broadcast(0); }

INLINE split_complex split_zero(void) { return (split_complex){vector_zero(), vector_zero()}; }

/* Hides where an address came from. GCC would otherwise give each of a loop's many rows a running
 * pointer of its own, and keep them all on the stack. */
INLINE char *afresh(const char *address) {
    HIDE_ADDRESS(address);
    return (char *)address;
}

/* Left to itself, GCC on x86 loads a vector again for each instruction that uses it. */
INLINE vector vector_load_once(const char *address) {
    vector a = vector_load(address);
#if LANES > 1
    HIDE_VECTOR(a);
#endif
    return a;
}

INLINE split_complex split_load(const char *address) {
    return (split_complex){vector_load_once(address), vector_load_once(address + VECTOR_BYTES)};
}

INLINE void split_store(char *address, split_complex z) {
    vector_store(address, z.re);
    vector_store(address + VECTOR_BYTES, z.im);
}

/* From two vectors of complex numbers, interleaved as users store them, to a split vector, and
 * back. */
INLINE split_complex deinterleave(split_complex interleaved) {
    vector_unzip(interleaved.re, interleaved.im, &interleaved.re, &interleaved.im);
    return interleaved;
}

INLINE split_complex interleave(split_complex z) {
    split_complex interleaved;
    vector_zip(z.re, z.im, &interleaved.re, &interleaved.im);
    return interleaved;
}

INLINE split_complex split_load_interleaved(const char *address) {
#if BLOCKS == 2 /* which the loads themselves put in order, sooner than a shuffle would */
    split_complex z;
    unzip_round(vector_load_blocks(address, VECTOR_BYTES),
                vector_load_blocks(address + VECTOR_BYTES / 2, VECTOR_BYTES), OF_NUMBERS, &z.re,
                &z.im);
    return z;
#else
    return deinterleave(split_load(address));
#endif
}

INLINE void split_store_interleaved(char *address, split_complex z) {
    split_store(address, interleave(z));
}

/* The same without crossing blocks, which is cheaper, and leaves element lane_element(i) in lane i.
 * Reversing the lanes still reverses the elements. */
INLINE int lane_element(int lane) {
    if (BLOCKS == 1) {
        return lane;
    }
    const int half = BLOCK_LANES / 2, within = lane % BLOCK_LANES;
    return lane / BLOCK_LANES * half + (within < half ? within : within - half + LANES / 2);
}

INLINE split_complex deinterleave_mixed(split_complex interleaved) {
    unzip_round(interleaved.re, interleaved.im, OF_NUMBERS, &interleaved.re, &interleaved.im);
    return interleaved;
}

INLINE split_complex interleave_mixed(split_complex z) {
#if BLOCKS > 1
    return (split_complex){low_in_blocks(z.re, z.im), high_in_blocks(z.re, z.im)};
#else
    return interleave(z);
#endif
}

INLINE split_complex split_load_mixed(const char *address) {
    return deinterleave_mixed(split_load(address));
}
INLINE void split_store_mixed(char *address, split_complex z) {
    split_store(address, interleave_mixed(z));
}

INLINE split_complex split_broadcast(const real *pair) {
    return (split_complex){vector_broadcast(pair[0]), vector_broadcast(pair[1])};
}

INLINE split_complex split_load_root(const char *address) {
    return (split_complex){vector_load_root(address), vector_load_root(address + VECTOR_BYTES)};
}

INLINE split_complex split_broadcast_root(const real *pair) {
    return (split_complex){vector_broadcast_root(pair), vector_broadcast_root(pair + 1)};
}

/* Swapping the parts before and after a transform gives its inverse. */
INLINE split_complex split_swap(split_complex z) { return (split_complex){z.im, z.re}; }

INLINE split_complex split_reverse(split_complex z) {
    return (split_complex){vector_reverse(z.re), vector_reverse(z.im)};
}

/* In a split vector of one block, two interleaved vectors change places for nothing. This does the
 * rest of its reversal. */
INLINE split_complex reverse_within_halves(split_complex z) {
#if LANES == 4 && BLOCKS == 1
    return (split_complex){vector_swap_pairs(z.re), vector_swap_pairs(z.im)};
#else
    return z;
#endif
}

/* Interleaved complex numbers into mixed order, with the lanes reversed. */
INLINE split_complex split_load_reversed(const char *address) {
#ifdef HAS_REVERSED_PAIRS
    split_complex z;
    vector_load_reversed(address, true, &z.re, &z.im);
    return z;
#elif BLOCKS == 1 && (LANES == 2 || LANES == 4)
    return reverse_within_halves(deinterleave(split_swap(split_load(address))));
#else
    return split_reverse(split_load_mixed(address));
#endif
}

/* The same into natural order, with the lanes reversed. */
INLINE split_complex split_load_interleaved_reversed(const char *address) {
#ifdef HAS_REVERSED_PAIRS
    split_complex z;
    vector_load_reversed(address, false, &z.re, &z.im);
    return z;
#else
    return BLOCKS == 1 ? split_load_reversed(address)
                       : split_reverse(split_load_interleaved(address));
#endif
}

INLINE void split_store_reversed(char *address, split_complex z) {
#ifdef HAS_REVERSED_PAIRS
    vector_store_reversed(address, z.re, z.im);
#elif BLOCKS == 1 && (LANES == 2 || LANES == 4)
    split_store(address, split_swap(interleave(reverse_within_halves(z))));
#else
    split_store_mixed(address, split_reverse(z));
#endif
}

INLINE split_complex split_add(split_complex a, split_complex b) {
    return (split_complex){vector_add(a.re, b.re), vector_add(a.im, b.im)};
}

INLINE split_complex split_subtract(split_complex a, split_complex b) {
    return (split_complex){vector_subtract(a.re, b.re), vector_subtract(a.im, b.im)};
}

INLINE split_complex split_scale(split_complex z, vector re_factor, vector im_factor) {
    return (split_complex){vector_multiply(z.re, re_factor), vector_multiply(z.im, im_factor)};
}

INLINE split_complex split_multiply(split_complex a, split_complex b) {
    return (split_complex){vector_subtract_product(a.im, b.im, vector_multiply(a.re, b.re)),
                           vector_multiply_add(a.im, b.re, vector_multiply(a.re, b.im))};
}

/* a times the conjugate of b */
INLINE split_complex split_multiply_conjugate(split_complex a, split_complex b) {
    return split_swap(split_multiply(split_swap(a), b));
}

/* Into L2. With one lane the arithmetic is slow enough to hide the memory. */
INLINE void prefetch(const char *address) {
    if (LANES > 1) {
        PREFETCH(address, 2);
    }
}

INLINE void prefetch_bytes(const char *address, int64_t ahead, int64_t bytes) {
    for (int64_t offset = 0; offset < bytes; offset += CACHE_LINE) {
        prefetch(beyond(address, ahead + offset));
    }
}

/* The caller's memory is seldom aligned, so a run of it ends in one more cache line. */
INLINE void prefetch_run(const char *address, int64_t ahead, int64_t bytes) {
    prefetch_bytes(address, ahead, bytes);
    prefetch(beyond(address, ahead + bytes - 1));
}

/* A transposition walks LANES rows at once, more than the processor's own prefetcher follows. */
INLINE void prefetch_along_row(const char *address) {
    if (LANES > 1) {
        PREFETCH(beyond(address, 2 * CACHE_LINE), 3);
    }
}

#endif
