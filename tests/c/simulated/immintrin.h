/* AVX-512 for a processor with AVX2, since qemu does not emulate it. SIMDe has most of it. */
#ifndef SANGI_TESTS_SIMULATED_IMMINTRIN_H
#define SANGI_TESTS_SIMULATED_IMMINTRIN_H

#include_next <immintrin.h>
#include <string.h>

#define SIMDE_ENABLE_NATIVE_ALIASES
#define SIMDE_NO_INLINE /* or one file of butterflies takes ten minutes to compile */
#include <simde/x86/avx512.h>

#undef HIDE_VECTOR /* no register holds one */
#define HIDE_VECTOR(a) (void)(a)

/* Like the instructions, it does not touch the memory of a lane that is masked off. */
static inline void copy_masked(void *to, const void *from, unsigned mask, size_t bytes) {
    for (size_t lane = 0; mask >> lane; lane++) {
        if (mask >> lane & 1) {
            memcpy((char *)to + lane * bytes, (const char *)from + lane * bytes, bytes);
        }
    }
}

#define MASKED(suffix, type, number)                                                               \
    static inline type load_masked_##suffix(unsigned mask, const void *address) {                  \
        type a = {0};                                                                              \
        copy_masked(&a, address, mask, sizeof(number));                                            \
        return a;                                                                                  \
    }                                                                                              \
    static inline void store_masked_##suffix(void *address, unsigned mask, type a) {               \
        copy_masked(address, &a, mask, sizeof(number));                                            \
    }
MASKED(ps, __m512, float)
MASKED(pd, __m512d, double)

static inline __m512d shuffle_doubles(__m512d a, __m512d b, unsigned choices) {
    __m512d result = a;
    for (int lane = 0; lane < 8; lane++) {
        result[lane] = (lane & 1 ? b : a)[(lane & ~1) + (choices >> lane & 1)];
    }
    return result;
}

#undef _mm512_shuffle_pd
#define _mm512_shuffle_pd shuffle_doubles
#define _mm512_maskz_loadu_ps load_masked_ps
#define _mm512_maskz_loadu_pd load_masked_pd
#define _mm512_mask_storeu_ps store_masked_ps
#define _mm512_mask_storeu_pd store_masked_pd
#define _mm512_cvtss_f32(a) (a)[0]
#define _mm512_cvtsd_f64(a) (a)[0]
#define _mm512_cvtepi32_pd(a) __builtin_convertvector((__v8si)(a), __m512d)
#define _mm512_cvtps_pd(a) __builtin_convertvector(a, __m512d)
#define _mm512_cvtpd_ps(a) __builtin_convertvector(a, __m256)
#undef _mm512_shuffle_f32x4
#undef _mm512_shuffle_f64x2
#define _mm512_shuffle_f32x4 simde_mm512_shuffle_f32x4
#define _mm512_shuffle_f64x2 simde_mm512_shuffle_f64x2

#endif
