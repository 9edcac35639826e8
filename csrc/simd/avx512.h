/* AVX-512F. portable.h documents the functions. */
#include "simd/x86.h"

#define REGISTERS 32
#define HAS_FMA true
#define BLOCKS 4
#define HAS_MASKS
#define HAS_REVERSED_PAIRS

#if PRECISION == 32
#define LANES 16
#define INTRINSIC(name) _mm512_##name##_ps
#define EVEN_LANES _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30)
#define ODD_LANES _mm512_setr_epi32(1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31)
#define LOW_LANES _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23)
#define HIGH_LANES _mm512_setr_epi32(8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31)
#define REVERSED_LANES _mm512_setr_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)
#define REVERSED_PARTS _mm512_setr_epi32(30, 28, 14, 12, 26, 24, 10, 8, 22, 20, 6, 4, 18, 16, 2, 0)
#define REVERSED_EVEN _mm512_setr_epi32(30, 28, 26, 24, 22, 20, 18, 16, 14, 12, 10, 8, 6, 4, 2, 0)
#define REVERSED_PAIRS _mm512_setr_epi32(15, 31, 14, 30, 11, 27, 10, 26, 7, 23, 6, 22, 3, 19, 2, 18)
#define MOVE_LANES(lanes, by) _mm512_add_epi32(lanes, _mm512_set1_epi32(by))
#define FROM_FLOATS
#define AS_FLOATS
typedef __m512 vector;
typedef __mmask16 lane_mask;
INLINE vector even_in_blocks(vector a, vector b) { return _mm512_shuffle_ps(a, b, 0x88); }
INLINE vector odd_in_blocks(vector a, vector b) { return _mm512_shuffle_ps(a, b, 0xDD); }
INLINE vector even_pairs_in_blocks(vector a, vector b) { return _mm512_shuffle_ps(a, b, 0x44); }
INLINE vector odd_pairs_in_blocks(vector a, vector b) { return _mm512_shuffle_ps(a, b, 0xEE); }
INLINE vector vector_swap_pairs(vector a) { return _mm512_shuffle_ps(a, a, 0xB1); }
INLINE vector even_blocks(vector a, vector b) { return _mm512_shuffle_f32x4(a, b, 0x88); }
INLINE vector odd_blocks(vector a, vector b) { return _mm512_shuffle_f32x4(a, b, 0xDD); }
INLINE real vector_first(vector a) { return _mm512_cvtss_f32(a); }
#else
#define LANES 8
#define INTRINSIC(name) _mm512_##name##_pd
#define EVEN_LANES _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14)
#define ODD_LANES _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15)
#define LOW_LANES _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11)
#define HIGH_LANES _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15)
#define REVERSED_LANES _mm512_setr_epi64(7, 6, 5, 4, 3, 2, 1, 0)
#define REVERSED_PARTS _mm512_setr_epi64(14, 6, 12, 4, 10, 2, 8, 0)
#define REVERSED_EVEN _mm512_setr_epi64(14, 12, 10, 8, 6, 4, 2, 0)
#define REVERSED_PAIRS _mm512_setr_epi64(7, 15, 5, 13, 3, 11, 1, 9)
#define MOVE_LANES(lanes, by) _mm512_add_epi64(lanes, _mm512_set1_epi64(by))
#define FROM_FLOATS _mm512_castps_pd
#define AS_FLOATS _mm512_castpd_ps
typedef __m512d vector;
typedef __mmask8 lane_mask;
INLINE vector even_in_blocks(vector a, vector b) { return _mm512_unpacklo_pd(a, b); }
INLINE vector odd_in_blocks(vector a, vector b) { return _mm512_unpackhi_pd(a, b); }
INLINE vector vector_swap_pairs(vector a) { return _mm512_shuffle_pd(a, a, 0x55); }
INLINE vector even_blocks(vector a, vector b) { return _mm512_shuffle_f64x2(a, b, 0x88); }
INLINE vector odd_blocks(vector a, vector b) { return _mm512_shuffle_f64x2(a, b, 0xDD); }
INLINE real vector_first(vector a) { return _mm512_cvtsd_f64(a); }

#define HAS_CONVERSIONS
INLINE vector vector_load_floats(const void *address) {
    return _mm512_cvtps_pd(_mm256_loadu_ps(address));
}
INLINE void vector_store_floats(void *address, vector a) {
    _mm256_storeu_ps(address, _mm512_cvtpd_ps(a));
}
INLINE vector vector_load_integers(const void *address, int bytes, bool is_signed) {
    if (bytes == 4) {
        return _mm512_cvtepi32_pd(_mm256_loadu_si256(address));
    }
    const __m128i a = bytes == 1 ? _mm_loadl_epi64(address) : _mm_loadu_si128(address);
    if (bytes == 1) {
        return _mm512_cvtepi32_pd(is_signed ? _mm256_cvtepi8_epi32(a) : _mm256_cvtepu8_epi32(a));
    }
    return _mm512_cvtepi32_pd(is_signed ? _mm256_cvtepi16_epi32(a) : _mm256_cvtepu16_epi32(a));
}
#endif

INLINE lane_mask first_lanes(int count) { return (lane_mask)((1U << count) - 1); }

#include "simd/x86_common.h"

INLINE vector vector_load_blocks(const char *address, int64_t stride) {
    __m512 a = _mm512_castps128_ps512(_mm_loadu_ps((const void *)address));
    a = _mm512_insertf32x4(a, _mm_loadu_ps((const void *)(address + stride)), 1);
    a = _mm512_insertf32x4(a, _mm_loadu_ps((const void *)(address + 2 * stride)), 2);
    return FROM_FLOATS(
        _mm512_insertf32x4(a, _mm_loadu_ps((const void *)(address + 3 * stride)), 3));
}
INLINE void vector_store_block(void *address, vector a, int block) {
    const __m512 floats = AS_FLOATS(a);
    _mm_storeu_ps(address, block == 0   ? _mm512_castps512_ps128(floats)
                           : block == 1 ? _mm512_extractf32x4_ps(floats, 1)
                           : block == 2 ? _mm512_extractf32x4_ps(floats, 2)
                                        : _mm512_extractf32x4_ps(floats, 3));
}
INLINE vector vector_load_first(const void *address, int count) {
    return INTRINSIC(maskz_loadu)(first_lanes(count), address);
}
INLINE void vector_store_first(void *address, vector a, int count) {
    INTRINSIC(mask_storeu)(address, first_lanes(count), a);
}

INLINE vector vector_reverse(vector a) { return INTRINSIC(permutexvar)(REVERSED_LANES, a); }
INLINE void vector_unzip(vector low, vector high, vector *even, vector *odd) {
    *even = INTRINSIC(permutex2var)(low, EVEN_LANES, high);
    *odd = INTRINSIC(permutex2var)(low, ODD_LANES, high);
}
INLINE void vector_zip(vector even, vector odd, vector *low, vector *high) {
    *low = INTRINSIC(permutex2var)(even, LOW_LANES, odd);
    *high = INTRINSIC(permutex2var)(even, HIGH_LANES, odd);
}

/* One permutation of two vectors both deinterleaves and reverses. In mixed order, a block
 * has its second half from the second vector. */
INLINE void vector_load_reversed(const char *address, bool mixed, vector *re, vector *im) {
    vector low = vector_load(address), high = vector_load(address + sizeof(vector));
    HIDE_VECTOR(low); /* as in vector_load_once */
    HIDE_VECTOR(high);
    const __m512i lanes = mixed ? REVERSED_PARTS : REVERSED_EVEN;
    *re = INTRINSIC(permutex2var)(low, lanes, high);
    *im = INTRINSIC(permutex2var)(low, MOVE_LANES(lanes, 1), high);
}
INLINE void vector_store_reversed(char *address, vector re, vector im) {
    const int half_block = LANES / BLOCKS / 2;
    vector_store(address, INTRINSIC(permutex2var)(re, REVERSED_PAIRS, im));
    vector_store(address + sizeof(vector),
                 INTRINSIC(permutex2var)(re, MOVE_LANES(REVERSED_PAIRS, -half_block), im));
}
