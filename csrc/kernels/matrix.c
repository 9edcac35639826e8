/* A short row of odd length as a matrix product, with neighbouring bins in the lanes.
 *
 * Samples j and n - j meet the same cosine and opposite sines, and so do bins k and n - k. The
 * matrix has, for each vector of bins from 1 on, a value of roots for each j from 1 to n / 2.
 */
#include "kernels/phases.h"

enum { HALF = MAX_MATRIX_LENGTH / 2 };

struct folded {
    real sums[2][HALF], differences[2][HALF];
};

INLINE value take_samples(const char *input, int64_t j, bool reals, vector sign) {
    if (reals) {
        return (value){vector_load(input + j * REAL_BYTES), vector_zero()};
    }
    const value z = value_load_pairs(input + j * 2 * REAL_BYTES);
    return (value){z.re, vector_multiply(z.im, sign)};
}

INLINE void fold_row(struct folded *folded, const char *input, int64_t n, bool reals, vector sign) {
    for (int64_t i = 0; i < vectors_for(n / 2); i++) {
        const int64_t j = vector_start(i, n / 2);
        const value a = take_samples(input, 1 + j, reals, sign);
        const value b = value_reverse(take_samples(input, n - j - LANES, reals, sign));
        vector_store(&folded->sums[0][j], vector_add(a.re, b.re));
        vector_store(&folded->differences[0][j], vector_subtract(a.re, b.re));
        if (!reals) {
            vector_store(&folded->sums[1][j], vector_add(a.im, b.im));
            vector_store(&folded->differences[1][j], vector_subtract(a.im, b.im));
        }
    }
}

INLINE vector plus_product(vector sum, real weight, vector roots) {
    return vector_multiply_add(vector_broadcast(weight), roots, sum);
}

INLINE void multiply_row(const char *matrix, int64_t n, const char *input, char *output, bool reals,
                         real sign, value gains) {
    const int64_t half = n / 2;
    const real first[2] = {real_load(input), reals ? 0 : real_load(input + REAL_BYTES) * sign};
    struct folded folded;
    fold_row(&folded, input, n, reals, vector_broadcast(sign));
    real total[2] = {first[0], first[1]};
    for (int64_t j = 0; j < half; j++) {
        // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): there is at least one vector
        total[0] += folded.sums[0][j];
        total[1] += reals ? 0 : folded.sums[1][j];
    }
    real_store(output, total[0] * vector_first(gains.re));
    real_store(output + REAL_BYTES, reals ? 0 : total[1] * vector_first(gains.im));
    for (int64_t i = 0; i < vectors_for(half); i++) {
        value even = value_broadcast(first), odd = value_zero();
        for (int64_t j = 0; j < half; j++, matrix += VALUE_BYTES) {
            const value roots = value_load_root(matrix);
            even.re = plus_product(even.re, folded.sums[0][j], roots.re);
            odd.re = plus_product(odd.re, folded.differences[0][j], roots.im);
            if (!reals) {
                even.im = plus_product(even.im, folded.sums[1][j], roots.re);
                odd.im = plus_product(odd.im, folded.differences[1][j], roots.im);
            }
        }
        const int64_t k = vector_start(i, half);
        const value low = {vector_subtract(even.re, odd.im), vector_add(even.im, odd.re)};
        const value high = {vector_add(even.re, odd.im), vector_subtract(even.im, odd.re)};
        value_store_mixed(output + (1 + k) * 2 * REAL_BYTES, value_scale(low, gains.re, gains.im));
        if (!reals) {
            value_store_mixed(output + (n - k - LANES) * 2 * REAL_BYTES,
                              value_reverse(value_scale(high, gains.re, gains.im)));
        }
    }
}

void OWN(multiply_rows)(const char *matrix, int64_t n, bool reals, const char *input, char *output,
                        const struct rows *rows) {
    const value gains = gains_for(rows);
    const real sign = rows->conjugate ? -1 : 1;
    for (int64_t row = 0; row <= rows->more; row++) {
        const char *from = input + row * rows->input_pitch;
        char *to = output + row * rows->output_pitch;
        if (reals) {
            multiply_row(matrix, n, from, to, true, sign, gains);
        } else {
            multiply_row(matrix, n, from, to, false, sign, gains);
        }
    }
}
