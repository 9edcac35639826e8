/* AVX2 with FMA. portable.h documents the functions. */
#include "simd/x86.h"

#define REGISTERS 16
#define HAS_FMA true
#define BLOCKS 2
#define HAS_MASKS
#define HAS_REVERSED_PAIRS
#define HAS_SUBTRACT_ADD

#if PRECISION == 32
#define LANES 8
#define INTRINSIC(name) _mm256_##name##_ps
#define AS_INTEGERS _mm256_castps_si256
#define FROM_FLOATS
typedef __m256 vector;
INLINE real vector_first(vector a) { return _mm256_cvtss_f32(a); }
INLINE vector vector_reverse(vector a) {
    return _mm256_permutevar8x32_ps(a, _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0));
}
INLINE vector even_in_blocks(vector a, vector b) { return _mm256_shuffle_ps(a, b, 0x88); }
INLINE vector odd_in_blocks(vector a, vector b) { return _mm256_shuffle_ps(a, b, 0xDD); }
INLINE vector even_pairs_in_blocks(vector a, vector b) { return _mm256_shuffle_ps(a, b, 0x44); }
INLINE vector odd_pairs_in_blocks(vector a, vector b) { return _mm256_shuffle_ps(a, b, 0xEE); }
INLINE vector vector_swap_pairs(vector a) { return _mm256_shuffle_ps(a, a, 0xB1); }
INLINE vector reverse_pairs_in_blocks(vector a) { return _mm256_permute_ps(a, 0x4E); }
#else
#define LANES 4
#define INTRINSIC(name) _mm256_##name##_pd
#define AS_INTEGERS _mm256_castpd_si256
#define FROM_FLOATS _mm256_castps_pd
typedef __m256d vector;
INLINE real vector_first(vector a) { return _mm256_cvtsd_f64(a); }
INLINE vector vector_reverse(vector a) { return _mm256_permute4x64_pd(a, 0x1B); }
INLINE vector even_in_blocks(vector a, vector b) { return _mm256_shuffle_pd(a, b, 0x0); }
INLINE vector odd_in_blocks(vector a, vector b) { return _mm256_shuffle_pd(a, b, 0xF); }
INLINE vector vector_swap_pairs(vector a) { return _mm256_shuffle_pd(a, a, 0x5); }
INLINE vector reverse_pairs_in_blocks(vector a) { return a; }

#define HAS_CONVERSIONS
INLINE vector vector_load_floats(const void *address) {
    return _mm256_cvtps_pd(_mm_loadu_ps(address));
}
INLINE void vector_store_floats(void *address, vector a) {
    _mm_storeu_ps(address, _mm256_cvtpd_ps(a));
}
INLINE vector vector_load_integers(const void *address, int bytes, bool is_signed) {
    int first;
    memcpy(&first, address, sizeof first);
    __m128i a = bytes == 1   ? _mm_cvtsi32_si128(first)
                : bytes == 2 ? _mm_loadl_epi64(address)
                             : _mm_loadu_si128(address);
    if (bytes == 1) {
        a = is_signed ? _mm_cvtepi8_epi32(a) : _mm_cvtepu8_epi32(a);
    } else if (bytes == 2) {
        a = is_signed ? _mm_cvtepi16_epi32(a) : _mm_cvtepu16_epi32(a);
    }
    return _mm256_cvtepi32_pd(a);
}
#endif

INLINE vector even_blocks(vector a, vector b) { return INTRINSIC(permute2f128)(a, b, 0x20); }
INLINE vector odd_blocks(vector a, vector b) { return INTRINSIC(permute2f128)(a, b, 0x31); }
INLINE __m256i first_lanes(int count) {
    return _mm256_cmpgt_epi32(_mm256_set1_epi32(count * (8 / LANES)),
                              _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

#include "simd/x86_common.h"

INLINE vector vector_load_blocks(const char *address, int64_t stride) {
    const __m256 low = _mm256_castps128_ps256(_mm_loadu_ps((const void *)address));
    return FROM_FLOATS(
        _mm256_insertf128_ps(low, _mm_loadu_ps((const void *)(address + stride)), 1));
}
INLINE void vector_store_block(void *address, vector a, int block) {
    const __m256i bits = AS_INTEGERS(a);
    _mm_storeu_si128(address,
                     block ? _mm256_extracti128_si256(bits, 1) : _mm256_castsi256_si128(bits));
}

/* Loads and stores reverse the blocks, sooner than a permutation of the whole vector would. */
INLINE void vector_load_reversed(const char *address, bool mixed, vector *re, vector *im) {
    const vector a = vector_load_blocks(address + 48, mixed ? -16 : -32),
                 b = vector_load_blocks(address + (mixed ? 16 : 32), mixed ? -16 : -32);
    *re = INTRINSIC(shuffle)(a, b, PRECISION == 32 ? 0x22 : 0x0);
    *im = INTRINSIC(shuffle)(a, b, PRECISION == 32 ? 0x77 : 0xF);
}
INLINE void vector_store_reversed(char *address, vector re, vector im) {
    const vector a = reverse_pairs_in_blocks(high_in_blocks(re, im));
    const vector b = reverse_pairs_in_blocks(low_in_blocks(re, im));
    vector_store_block(address, a, 1);
    vector_store_block(address + 16, a, 0);
    vector_store_block(address + 32, b, 1);
    vector_store_block(address + 48, b, 0);
}

enum { SMALLEST_PAGE = 4096 };
static inline vector load_by_copy(const void *address, int count) {
    real lanes[LANES] = {0};
    memcpy(lanes, address, (size_t)count * sizeof(real));
    return vector_load(lanes);
}

/* Under QEMU even masked-off lanes can fault, so none may enter a new page. */
INLINE vector vector_load_first(const void *address, int count) {
    if (count == 0) {
        return INTRINSIC(setzero)();
    }
    if (((uintptr_t)address - 1) % SMALLEST_PAGE >= SMALLEST_PAGE - sizeof(vector)) {
        return load_by_copy(address, count);
    }
    return INTRINSIC(maskload)(address, first_lanes(count));
}

/* AMD's masked store takes as long as a dozen plain ones. */
INLINE void vector_store_first(void *address, vector a, int count) {
    const int bytes = count * (int)sizeof(real);
    if (count == LANES) {
        vector_store(address, a);
        return;
    }
    char *next = address;
    __m128i rest = _mm256_castsi256_si128(AS_INTEGERS(a));
    if (bytes & 16) {
        _mm_storeu_si128(address, rest);
        rest = _mm256_extracti128_si256(AS_INTEGERS(a), 1);
        next += 16;
    }
    if (bytes & 8) {
        _mm_storel_epi64((void *)next, rest);
        rest = _mm_unpackhi_epi64(rest, rest);
        next += 8;
    }
    if (bytes & 4) {
        const int number = _mm_cvtsi128_si32(rest);
        memcpy(next, &number, sizeof number);
    }
}

INLINE vector vector_subtract_add(vector a, vector b) { return INTRINSIC(addsub)(a, b); }

INLINE void vector_unzip(vector low, vector high, vector *even, vector *odd) {
    vector a = even_blocks(low, high), b = odd_blocks(low, high);
    *even = even_in_blocks(a, b);
    *odd = odd_in_blocks(a, b);
}
INLINE void vector_zip(vector even, vector odd, vector *low, vector *high) {
    vector a = low_in_blocks(even, odd), b = high_in_blocks(even, odd);
    *low = even_blocks(a, b);
    *high = odd_blocks(a, b);
}
