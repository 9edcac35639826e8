/* The butterfly of any odd radix up to MAX_DIRECT_RADIX, as a matrix product. It stands in the
 * tables as radix 0. Like a generated one it needs `fetch` and `deliver`, and its `struct access`
 * must hold the radix and the matrix.
 *
 * Inputs j and radix - j meet the same cosine and opposite sines, and so do bins k and radix - k,
 * which saves three quarters of the work.
 */
#ifndef SANGI_KERNELS_BUTTERFLIES_DIRECT_H
#define SANGI_KERNELS_BUTTERFLIES_DIRECT_H

/* One term of several bins' sums. It is loaded once, since the loads would else set the pace. */
INLINE void accumulate(value *sums, const real *roots, int64_t half, const value *term) {
    const value z = value_load((const char *)term);
    UNROLLED
    for (int64_t i = 0; i < DIRECT_BATCH; i++) {
        const vector weight = vector_broadcast_root(roots + 2 * i * half);
        sums[i].re = vector_multiply_add(weight, z.re, sums[i].re);
        sums[i].im = vector_multiply_add(weight, z.im, sums[i].im);
    }
}

INLINE void butterfly_0(const struct access *access, int variant) {
    const int64_t radix = access->radix, half = radix / 2;
    const real *matrix = access->matrix;
    value sums[MAX_DIRECT_RADIX / 2], differences[MAX_DIRECT_RADIX / 2];
    const value first = fetch(access, variant, 0);
    value total = first;
    for (int64_t j = 0; j < half; j++) {
        value a = fetch(access, variant, j + 1), b = fetch(access, variant, radix - 1 - j);
        sums[j] = value_add(a, b);
        differences[j] = value_subtract(a, b);
        total = value_add(total, sums[j]);
    }
    deliver(access, variant, 0, total);

    for (int64_t k = 1; k <= half; k += DIRECT_BATCH, matrix += 2 * half * DIRECT_BATCH) {
        value even[DIRECT_BATCH], odd[DIRECT_BATCH];
        UNROLLED
        for (int i = 0; i < DIRECT_BATCH; i++) {
            even[i] = first;
            odd[i] = value_zero();
        }
        for (int64_t j = 0; j < half; j++) {
            accumulate(even, matrix + 2 * j, half, sums + j);
            accumulate(odd, matrix + 2 * j + 1, half, differences + j);
        }
        UNROLLED
        for (int i = 0; i < DIRECT_BATCH; i++) {
            if (k + i <= half) {
                value plus = value_add(even[i], value_swap(odd[i]));
                value minus = value_subtract(even[i], value_swap(odd[i]));
                deliver(access, variant, k + i, (value){minus.re, plus.im});
                deliver(access, variant, radix - k - i, (value){plus.re, minus.im});
            }
        }
    }
}

#endif
