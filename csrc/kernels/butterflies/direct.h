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
INLINE void accumulate(split_complex *sums, const real *roots, int64_t half,
                       const split_complex *term) {
    const split_complex z = split_load((const char *)term);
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
    split_complex sums[MAX_DIRECT_RADIX / 2], differences[MAX_DIRECT_RADIX / 2];
    const split_complex first = fetch(access, variant, 0);
    split_complex total = first;
    for (int64_t j = 0; j < half; j++) {
        split_complex a = fetch(access, variant, j + 1), b = fetch(access, variant, radix - 1 - j);
        sums[j] = split_add(a, b);
        differences[j] = split_subtract(a, b);
        total = split_add(total, sums[j]);
    }
    deliver(access, variant, 0, total);

    for (int64_t k = 1; k <= half; k += DIRECT_BATCH, matrix += 2 * half * DIRECT_BATCH) {
        split_complex even[DIRECT_BATCH], odd[DIRECT_BATCH];
        UNROLLED
        for (int i = 0; i < DIRECT_BATCH; i++) {
            even[i] = first;
            odd[i] = split_zero();
        }
        for (int64_t j = 0; j < half; j++) {
            accumulate(even, matrix + 2 * j, half, sums + j);
            accumulate(odd, matrix + 2 * j + 1, half, differences + j);
        }
        UNROLLED
        for (int i = 0; i < DIRECT_BATCH; i++) {
            if (k + i <= half) {
                split_complex plus = split_add(even[i], split_swap(odd[i]));
                split_complex minus = split_subtract(even[i], split_swap(odd[i]));
                deliver(access, variant, k + i, (split_complex){minus.re, plus.im});
                deliver(access, variant, radix - k - i, (split_complex){plus.re, minus.im});
            }
        }
    }
}

#endif
