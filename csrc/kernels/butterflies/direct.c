/* The butterfly of any odd radix up to MAX_DIRECT_RADIX, as a matrix product.
 *
 * Inputs j and radix - j meet the same cosine and opposite sines, and so do bins k and radix - k,
 * which saves three quarters of the work.
 */
#include "kernels/butterflies/phases.h"

INLINE void accumulate(value *sum, const real *root, value z) {
    const vector weight = vector_broadcast_root(root);
    sum->re = vector_multiply_add(weight, z.re, sum->re);
    sum->im = vector_multiply_add(weight, z.im, sum->im);
}

INLINE void butterfly(const struct access *access, enum variant variant) {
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
            UNROLLED
            for (int64_t i = 0; i < DIRECT_BATCH; i++) {
                accumulate(&even[i], &matrix[2 * (i * half + j)], sums[j]);
                accumulate(&odd[i], &matrix[2 * (i * half + j) + 1], differences[j]);
            }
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

INLINE void run(enum variant variant, const struct pass *pass, char *tile, int64_t blocks,
                int64_t first, int64_t last, struct lookahead *lookahead) {
    const int64_t radix = pass->radix, stride = pass->stride;
    struct pace pace = take_pace(lookahead, blocks * (last - first), radix * VALUE_BYTES);
    for (int64_t block = 0; block < blocks; block++, tile += pass->pitch) {
        for (int64_t j = first; j < last; j++) {
            struct access access = in_place(tile + j * VALUE_BYTES, stride, NULL);
            access.radix = radix;
            access.matrix = pass->matrix;
            look_ahead(&pace);
            if (!pass->twiddles) {
                butterfly(&access, variant & INVERSE);
            } else {
                access.twiddles = (const real *)pass->twiddles + 2 * (radix - 1) * j;
                butterfly(&access, variant);
            }
        }
    }
}

void OWN(split_direct)(const struct pass *pass, char *tile, int64_t blocks, int64_t first,
                       int64_t last, struct lookahead *lookahead) {
    run(TWIDDLE_AFTER, pass, tile, blocks, first, last, lookahead);
}

void OWN(merge_direct)(const struct pass *pass, char *tile, int64_t blocks, int64_t first,
                       int64_t last, struct lookahead *lookahead) {
    run(TWIDDLE_BEFORE | INVERSE, pass, tile, blocks, first, last, lookahead);
}

void OWN(open_direct)(const struct opening *opening, const char *input, char *work,
                      const struct rows *rows) {
    if (opening->coarse) {
        open_columns(butterfly, opening->radix, ANY_RADIX | TWIDDLE_AFTER | GAINS, opening, input,
                     work, rows);
    } else {
        open_columns(butterfly, opening->radix, ANY_RADIX | GAINS, opening, input, work, rows);
    }
}

void OWN(close_direct)(const struct closing *closing, const char *work, char *output,
                       const struct rows *rows) {
    close_rows(butterfly, closing->pass.radix, GAINS, closing, work, output, rows);
}
