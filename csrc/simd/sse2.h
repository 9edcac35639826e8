/* SSE2, which every x86-64 has. portable.h documents the functions. */
#include <emmintrin.h>

#define REGISTERS 16
#define HAS_FMA false

#if PRECISION == 32
#define LANES 4
#define INTRINSIC(name) _mm_##name##_ps
typedef __m128 vector;
INLINE real vector_first(vector a) { return _mm_cvtss_f32(a); }
INLINE vector vector_reverse(vector a) { return _mm_shuffle_ps(a, a, 0x1B); }
INLINE vector even_pairs_in_blocks(vector a, vector b) { return _mm_movelh_ps(a, b); }
INLINE vector odd_pairs_in_blocks(vector a, vector b) { return _mm_movehl_ps(b, a); }
INLINE vector vector_swap_pairs(vector a) { return _mm_shuffle_ps(a, a, 0xB1); }
INLINE void vector_unzip(vector low, vector high, vector *even, vector *odd) {
    *even = _mm_shuffle_ps(low, high, 0x88);
    *odd = _mm_shuffle_ps(low, high, 0xDD);
}
#else
#define LANES 2
#define INTRINSIC(name) _mm_##name##_pd
typedef __m128d vector;
INLINE real vector_first(vector a) { return _mm_cvtsd_f64(a); }
INLINE vector vector_reverse(vector a) { return _mm_shuffle_pd(a, a, 1); }
INLINE vector vector_swap_pairs(vector a) { return vector_reverse(a); }
INLINE void vector_unzip(vector low, vector high, vector *even, vector *odd) {
    *even = _mm_unpacklo_pd(low, high);
    *odd = _mm_unpackhi_pd(low, high);
}

#define HAS_CONVERSIONS
INLINE vector vector_load_floats(const void *address) {
    return _mm_cvtps_pd(_mm_castsi128_ps(_mm_loadl_epi64(address)));
}
INLINE void vector_store_floats(void *address, vector a) {
    _mm_storel_epi64(address, _mm_castps_si128(_mm_cvtpd_ps(a)));
}
/* Each number is spread over its word, and then shifted down to the foot of it. */
INLINE vector vector_load_integers(const void *address, int bytes, bool is_signed) {
    int first = 0;
    memcpy(&first, address, bytes == 1 ? 2 : sizeof first);
    __m128i a = bytes == 4 ? _mm_loadl_epi64(address) : _mm_cvtsi32_si128(first);
    if (bytes < 4) {
        a = bytes == 1 ? _mm_unpacklo_epi8(a, a) : a;
        a = _mm_unpacklo_epi16(a, a);
        a = is_signed ? _mm_srai_epi32(a, 32 - 8 * bytes) : _mm_srli_epi32(a, 32 - 8 * bytes);
    }
    return _mm_cvtepi32_pd(a);
}
#endif

#include "simd/x86_common.h"

INLINE void vector_zip(vector even, vector odd, vector *low, vector *high) {
    *low = low_in_blocks(even, odd);
    *high = high_in_blocks(even, odd);
}
