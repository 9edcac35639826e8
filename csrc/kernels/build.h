/* What the files of one build of the kernels share. VARIANT, as in avx2_64, tells builds apart. */
#ifndef SANGI_KERNELS_BUILD_H
#define SANGI_KERNELS_BUILD_H

#include "kernels/kernels.h"
#include "simd/vector.h"

#define JOIN_TOKENS(a, b) a##_##b
#define JOIN(a, b) JOIN_TOKENS(a, b)
#define OWN(name) JOIN(name, VARIANT)

extern const struct radix_kernels OWN(radices)[MAX_GENERATED_RADIX + 1];
extern const struct first_radix OWN(first_radices)[MAX_FIRST_RADIX + 1];
extern real_pass_kernel *const OWN(real_passes)[MAX_GENERATED_RADIX + 1];
extern const struct short_row OWN(short_rows)[];
extern const struct real_row OWN(real_rows)[MAX_GENERATED_RADIX + 1];
extern const struct matrix_kernels OWN(matrices);
opening_kernel OWN(open_direct);
closing_kernel OWN(close_direct);
pass_kernel OWN(split_direct), OWN(merge_direct);
pointwise_kernel OWN(weave), OWN(separate), OWN(cosines);
gather_kernel OWN(gather_across), OWN(gather_along);
untangling_kernel OWN(untangle_across), OWN(untangle_along);
product_kernel OWN(multiply_across), OWN(multiply_along);
void OWN(multiply_bins)(char *bins, const char *spectrum, int64_t count, const char *offset,
                        char *sum, float headroom, const struct scalar *scale);
void OWN(load)(const struct strip *source, const struct tiles *tiles);
void OWN(store)(const struct tiles *tiles, const struct strip *destination,
                const struct scalar *scale);
void OWN(store_twiddled)(const struct tiles *tile, const struct strip *destination,
                         const struct twiddles *twiddles);
void OWN(copy)(const struct strip *source, const struct strip *destination, int64_t lanes,
               bool conjugate);
void OWN(roots)(const struct progression *exponents, const struct placement *placement);

INLINE real real_of(const struct scalar *scalar) {
#if PRECISION == 32
    return scalar->as_float;
#elif PRECISION == 64
    return scalar->as_double;
#else
    return scalar->as_long_double;
#endif
}

INLINE int64_t value_offset(const uint32_t *position, int64_t k) {
    return (position ? (int64_t)position[k] : k) * VALUE_BYTES;
}

/* Of real element i, where values hold two each. */
INLINE int64_t vector_offset(const uint32_t *position, int64_t i) {
    return position ? value_offset(position, i >> 1) + (i & 1) * VECTOR_BYTES : i * VECTOR_BYTES;
}

/* How many lanes `count` elements fill. */
INLINE int filled_lanes(int64_t count) {
    return count < 0 ? 0 : count > LANES ? LANES : (int)count;
}

#endif
