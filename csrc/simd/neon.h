/* NEON on AArch64. portable.h documents the functions. */
#include <arm_neon.h>

#define REGISTERS 32
#define HAS_FMA true

#if PRECISION == 32
#define LANES 4
#define INTRINSIC(name) name##_f32
typedef float32x4_t vector;
INLINE vector vector_reverse(vector a) { return vrev64q_f32(vextq_f32(a, a, 2)); }
INLINE vector even_pairs_in_blocks(vector a, vector b) {
    return vcombine_f32(vget_low_f32(a), vget_low_f32(b));
}
INLINE vector odd_pairs_in_blocks(vector a, vector b) {
    return vcombine_f32(vget_high_f32(a), vget_high_f32(b));
}
INLINE vector vector_swap_pairs(vector a) { return vrev64q_f32(a); }
#else
#define LANES 2
#define INTRINSIC(name) name##_f64
typedef float64x2_t vector;
INLINE vector vector_reverse(vector a) { return vextq_f64(a, a, 1); }
INLINE vector vector_swap_pairs(vector a) { return vector_reverse(a); }

#define HAS_CONVERSIONS
INLINE vector vector_load_floats(const void *address) {
    float32x2_t floats;
    memcpy(&floats, address, sizeof floats);
    return vcvt_f64_f32(floats);
}
INLINE void vector_store_floats(void *address, vector a) {
    const float32x2_t floats = vcvt_f32_f64(a);
    memcpy(address, &floats, sizeof floats);
}
/* Each number is shifted up to the top of its lane, and then down to the foot of it. */
INLINE vector vector_load_integers(const void *address, int bytes, bool is_signed) {
    uint64_t pair = 0;
    memcpy(&pair, address, 2 * (size_t)bytes);
    const int64_t shifts[] = {64 - 8 * bytes, 64 - 16 * bytes};
    const uint64x2_t tops = vshlq_u64(vdupq_n_u64(pair), vld1q_s64(shifts));
    const int64x2_t down = vdupq_n_s64(8 * bytes - 64);
    return is_signed ? vcvtq_f64_s64(vshlq_s64(vreinterpretq_s64_u64(tops), down))
                     : vcvtq_f64_u64(vshlq_u64(tops, down));
}
#endif

INLINE vector vector_load(const void *address) {
    vector a;
    memcpy(&a, address, sizeof a);
    return a;
}
INLINE void vector_store(void *address, vector a) { memcpy(address, &a, sizeof a); }

INLINE vector vector_broadcast(real number) { return INTRINSIC(vdupq_n)(number); }
INLINE real vector_first(vector a) { return INTRINSIC(vgetq_lane)(a, 0); }
INLINE vector vector_add(vector a, vector b) { return INTRINSIC(vaddq)(a, b); }
INLINE vector vector_subtract(vector a, vector b) { return INTRINSIC(vsubq)(a, b); }
INLINE vector vector_multiply(vector a, vector b) { return INTRINSIC(vmulq)(a, b); }
INLINE vector vector_divide(vector a, vector b) { return INTRINSIC(vdivq)(a, b); }
INLINE vector vector_larger(vector a, vector b) { return INTRINSIC(vmaxq)(a, b); }
INLINE vector vector_square_root(vector a) { return INTRINSIC(vsqrtq)(a); }
INLINE vector vector_multiply_add(vector a, vector b, vector c) {
    return INTRINSIC(vfmaq)(c, a, b);
}
INLINE vector vector_multiply_subtract(vector a, vector b, vector c) {
    return INTRINSIC(vfmaq)(INTRINSIC(vnegq)(c), a, b);
}
INLINE vector vector_subtract_product(vector a, vector b, vector c) {
    return INTRINSIC(vfmsq)(c, a, b);
}

INLINE void vector_unzip(vector low, vector high, vector *even, vector *odd) {
    *even = INTRINSIC(vuzp1q)(low, high);
    *odd = INTRINSIC(vuzp2q)(low, high);
}
INLINE void vector_zip(vector even, vector odd, vector *low, vector *high) {
    *low = INTRINSIC(vzip1q)(even, odd);
    *high = INTRINSIC(vzip2q)(even, odd);
}
