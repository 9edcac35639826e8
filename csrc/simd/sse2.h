/* SSE2, which every x86-64 has. portable.h documents the functions. */
#include <emmintrin.h>

#define REGISTERS 16
#define FUSES false

#if PRECISION == 32
#define LANES 4
#define INTRINSIC(name) _mm_##name##_ps
typedef __m128 vector;
INLINE real vector_first(vector a) { return _mm_cvtss_f32(a); }
INLINE vector vector_reverse(vector a) { return _mm_shuffle_ps(a, a, 0x1B); }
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
INLINE void vector_unzip(vector low, vector high, vector *even, vector *odd) {
    *even = _mm_unpacklo_pd(low, high);
    *odd = _mm_unpackhi_pd(low, high);
}
#endif

INLINE vector vector_load(const void *address) { return INTRINSIC(loadu)(address); }
INLINE void vector_store(void *address, vector a) { INTRINSIC(storeu)(address, a); }

INLINE vector vector_broadcast(real number) { return INTRINSIC(set1)(number); }
INLINE vector vector_add(vector a, vector b) { return INTRINSIC(add)(a, b); }
INLINE vector vector_subtract(vector a, vector b) { return INTRINSIC(sub)(a, b); }
INLINE vector vector_multiply(vector a, vector b) { return INTRINSIC(mul)(a, b); }
INLINE vector vector_multiply_add(vector a, vector b, vector c) {
    return vector_add(vector_multiply(a, b), c);
}
INLINE vector vector_multiply_subtract(vector a, vector b, vector c) {
    return vector_subtract(vector_multiply(a, b), c);
}
INLINE vector vector_subtract_product(vector a, vector b, vector c) {
    return vector_subtract(c, vector_multiply(a, b));
}

INLINE void vector_zip(vector even, vector odd, vector *low, vector *high) {
    *low = INTRINSIC(unpacklo)(even, odd);
    *high = INTRINSIC(unpackhi)(even, odd);
}

INLINE void prefetch(const char *address) { _mm_prefetch(address, _MM_HINT_T1); }
INLINE void prefetch_near(const char *address) { _mm_prefetch(address, _MM_HINT_T0); }
