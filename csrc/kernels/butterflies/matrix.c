/* A short row as a matrix product, with neighbouring results in the lanes.
 *
 * Samples j and n - j meet the same cosine and opposite sines, and so do bins k and n - k. The
 * matrix has, for each vector of results from 1 on, a split vector of roots for each j from 1 to n
 * / 2.
 */
#include "kernels/butterflies/exports.h"

enum { HALF = MAX_MATRIX_LENGTH / 2 };

struct folded {
    real sums[2][HALF], differences[2][HALF];
};

INLINE void fold_row(struct folded *folded, const char *input, int64_t n, vector sign) {
    for (int64_t i = 0; i < vectors_for(n / 2, LANES); i++) {
        const int64_t j = vector_start(i, n / 2, LANES);
        const split_complex a = split_load_interleaved(input + (1 + j) * COMPLEX_BYTES);
        const split_complex b =
            split_load_interleaved_reversed(input + (n - j - LANES) * COMPLEX_BYTES);
        vector_store(&folded->sums[0][j], vector_add(a.re, b.re));
        vector_store(&folded->differences[0][j], vector_subtract(a.re, b.re));
        vector_store(&folded->sums[1][j], vector_multiply(vector_add(a.im, b.im), sign));
        vector_store(&folded->differences[1][j],
                     vector_multiply(vector_subtract(a.im, b.im), sign));
    }
    if (n % 2 == 0) { /* the middle is its own partner, and counts once */
        const char *middle = input + n / 2 * COMPLEX_BYTES;
        folded->sums[0][n / 2 - 1] = real_load(middle);
        // NOLINTNEXTLINE(clang-analyzer-security.ArrayBound): n is at most MAX_MATRIX_LENGTH
        folded->sums[1][n / 2 - 1] = real_load(middle + REAL_BYTES) * vector_first(sign);
    }
}

INLINE vector plus_product(vector sum, real weight, vector roots) {
    return vector_multiply_add(vector_broadcast(weight), roots, sum);
}

/* The matrix is in mixed order. */
INLINE void multiply_complex(const char *matrix, int64_t n, const char *input, char *output,
                             real sign, split_complex gains) {
    const int64_t half = n / 2;
    const real first[2] = {real_load(input), real_load(input + REAL_BYTES) * sign};
    struct folded folded;
    fold_row(&folded, input, n, vector_broadcast(sign));
    real total[2] = {first[0], first[1]};
    for (int64_t j = 0; j < half; j++) {
        // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): there is at least one vector
        total[0] += folded.sums[0][j];
        total[1] += folded.sums[1][j];
    }
    real_store(output, total[0] * vector_first(gains.re));
    real_store(output + REAL_BYTES, total[1] * vector_first(gains.im) + 0); /* as in apply_gains */
    for (int64_t i = 0; i < vectors_for(half, LANES); i++) {
        split_complex even = split_broadcast(first), odd = split_zero();
        for (int64_t j = 0; j < half; j++, matrix += SPLIT_BYTES) {
            const split_complex roots = split_load_root(matrix);
            even.re = plus_product(even.re, folded.sums[0][j], roots.re);
            odd.re = plus_product(odd.re, folded.differences[0][j], roots.im);
            even.im = plus_product(even.im, folded.sums[1][j], roots.re);
            odd.im = plus_product(odd.im, folded.differences[1][j], roots.im);
        }
        const int64_t k = vector_start(i, half, LANES);
        const split_complex low = {vector_subtract(even.re, odd.im), vector_add(even.im, odd.re)};
        const split_complex high = {vector_add(even.re, odd.im), vector_subtract(even.im, odd.re)};
        split_store_mixed(output + (1 + k) * COMPLEX_BYTES, apply_gains(low, gains));
        split_store_reversed(output + (n - k - LANES) * COMPLEX_BYTES, apply_gains(high, gains));
    }
}

static void multiply_complex_rows(const char *matrix, int64_t n, const char *input, char *output,
                                  const struct rows *rows) {
    const split_complex gains = gains_for(rows);
    for (int64_t row = 0; row <= rows->more; row++) {
        multiply_complex(matrix, n, input + row * rows->input_pitch,
                         output + row * rows->output_pitch, rows->conjugate ? -1 : 1, gains);
    }
}

/* A real row and its spectrum go either way by the same matrix. */
struct product_row {
    split_complex gains;
    const char *matrix, *input;
    char *output;
    int64_t n;
    bool backwards; /* a constant wherever these functions are inlined */
};

INLINE vector spread(const struct product_row *row, int64_t i) {
    return vector_broadcast(real_load(row->input + i * REAL_BYTES));
}

/* The weights of the cosines and of the sines in row j of the matrix. */
INLINE split_complex weights_at(const struct product_row *row, int64_t j) {
    if (row->backwards) {
        return (split_complex){spread(row, 2 * j), spread(row, 2 * j + 1)};
    }
    const vector a = spread(row, j), b = spread(row, row->n - j);
    return (split_complex){vector_add(a, b), vector_subtract(a, b)};
}

INLINE void put_results(const struct product_row *row, int64_t k, split_complex sums) {
    sums = split_scale(sums, row->gains.re, row->gains.im);
    if (!row->backwards) {
        split_store_interleaved(row->output + (1 + k) * COMPLEX_BYTES, sums);
        return;
    }
    vector_store(row->output + (1 + k) * REAL_BYTES, vector_add(sums.re, sums.im));
    vector_store(row->output + (row->n - k - LANES) * REAL_BYTES,
                 vector_reverse(vector_subtract(sums.re, sums.im)));
}

/* `count` vectors of results from vector `first` on, which share the weights, and result 0. */
INLINE void multiply_reals(const struct product_row *row, int64_t first, int count) {
    const int64_t half = row->n >> 1, pairs = (row->n - 1) >> 1, pitch = half * SPLIT_BYTES;
    const vector once = vector_broadcast(row->backwards ? (real)0.5 : 1);
    const char *roots = row->matrix + first * pitch;
    vector total = vector_multiply(spread(row, 0), once);
    split_complex sums[] = {{total, vector_zero()}, {total, vector_zero()}};
    for (int64_t j = 1; j <= pairs; j++, roots += SPLIT_BYTES) {
        const split_complex weights = weights_at(row, j);
        total = vector_add(total, weights.re);
        UNROLLED
        for (int i = 0; i < count; i++) {
            const split_complex root = split_load_root(roots + i * pitch);
            sums[i].re = vector_multiply_add(weights.re, root.re, sums[i].re);
            sums[i].im = vector_multiply_add(weights.im, root.im, sums[i].im);
        }
    }
    if (pairs < half) { /* the middle is its own partner */
        const vector weight = vector_multiply(spread(row, row->backwards ? row->n : half), once);
        total = vector_add(total, weight);
        UNROLLED
        for (int i = 0; i < count; i++) {
            sums[i].re =
                vector_multiply_add(weight, vector_load_root(roots + i * pitch), sums[i].re);
        }
    }
    UNROLLED
    for (int i = 0; i < count; i++) {
        put_results(row, vector_start(first + i, half, LANES), sums[i]);
    }
    real_store(row->output, vector_first(total) * vector_first(row->gains.re));
}

INLINE void multiply_real_rows(const char *matrix, int64_t n, const char *input, char *output,
                               const struct rows *rows, bool backwards) {
    const split_complex gains = gains_for(rows);
    const int64_t vectors = (n / 2 + LANES - 1) / LANES;
    struct product_row row = {
        backwards ? split_add(gains, gains) : gains, matrix, input, output, n, backwards};
    for (int64_t more = rows->more;; more--) {
        for (int64_t i = 0; i + 1 < vectors; i += 2) {
            multiply_reals(&row, i, 2);
        }
        if (vectors & 1) {
            multiply_reals(&row, vectors - 1, 1);
        }
        if (!backwards) { /* exactly zero, whatever the samples */
            real_store(row.output + REAL_BYTES, 0);
            real_store(row.output + (n & 1 ? 1 : n + 1) * REAL_BYTES, 0);
        }
        if (!more) {
            return;
        }
        row.input += rows->input_pitch;
        row.output += rows->output_pitch;
    }
}

static void multiply_from_reals(const char *matrix, int64_t n, const char *input, char *output,
                                const struct rows *rows) {
    multiply_real_rows(matrix, n, input, output, rows, false);
}

static void multiply_to_reals(const char *matrix, int64_t n, const char *input, char *output,
                              const struct rows *rows) {
    multiply_real_rows(matrix, n, input, output, rows, true);
}

const struct matrix_kernels OWN(matrices) = {multiply_complex_rows, multiply_from_reals,
                                             multiply_to_reals};
