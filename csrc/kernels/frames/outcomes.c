/* Magnitudes, powers and cross products of the bins of frames, and their sums over the frames. */
#include "kernels/frames/exports.h"

#define SMALLEST_NORMAL (PRECISION == 32 ? FLT_MIN : DBL_MIN)

INLINE vector absolute(vector a) { return vector_larger(a, vector_subtract(vector_zero(), a)); }

INLINE vector power_of(split_complex z) {
    return vector_multiply_add(z.re, z.re, vector_multiply(z.im, z.im));
}

/* The parts are brought near 1 first, so that their squares neither overflow nor vanish. */
INLINE vector magnitude_of(split_complex z) {
    const vector size = vector_larger(vector_larger(absolute(z.re), absolute(z.im)),
                                      vector_broadcast(SMALLEST_NORMAL));
    const vector gain = vector_divide(vector_broadcast(1), size);
    return vector_multiply(vector_square_root(power_of(split_scale(z, gain, gain))), size);
}

INLINE void find_row(enum outcome outcome, int64_t vectors, const char *x, const char *y,
                     char *results) {
    for (int64_t v = 0; v < vectors; v++) {
        const int64_t at = v * SPLIT_BYTES;
        if (outcome == _CROSS_PRODUCTS) {
            split_store_mixed(results + at, split_multiply_conjugate(split_load_mixed(y + at),
                                                                     split_load_mixed(x + at)));
        } else {
            const split_complex z = split_load_interleaved(x + at);
            vector_store(results + v * VECTOR_BYTES,
                         outcome == _POWERS ? power_of(z) : magnitude_of(z));
        }
    }
}

void OWN(find_outcomes)(const struct spectra *spectra, char *results) {
    const struct spectra own = *spectra;
    for (int64_t at = 0; at < own.frames * own.pitch; at += own.pitch) {
        if (own.outcome == _CROSS_PRODUCTS) {
            find_row(_CROSS_PRODUCTS, own.last, own.x + at, own.y + at, results + at);
        } else if (own.outcome == _POWERS) {
            find_row(_POWERS, own.last, own.x + at, NULL, results + at);
        } else {
            find_row(_MAGNITUDES, own.last, own.x + at, NULL, results + at);
        }
    }
}

/* The squares of the two parts are summed apart, where they lie, and are joined only at the end. */
static void sum_powers(const struct spectra *given, const char *bins, char *sums) {
    const struct spectra spectra = *given;
    for (int64_t v = spectra.first; v < spectra.last; v++) {
        split_complex squares = split_zero();
        for (int64_t i = 0; i < spectra.frames; i++) {
            const split_complex bin = split_load(bins + i * spectra.pitch + v * SPLIT_BYTES);
            squares = (split_complex){vector_multiply_add(bin.re, bin.re, squares.re),
                                      vector_multiply_add(bin.im, bin.im, squares.im)};
        }
        squares = deinterleave(squares);
        char *sum = sums + v * VECTOR_BYTES;
        vector_store(sum, vector_add(vector_add(squares.re, squares.im),
                                     spectra.adds ? vector_load(sum) : vector_zero()));
    }
}

/* Its four real products are summed apart. So the imaginary part is exactly zero if y is x. */
static void sum_cross_products(const struct spectra *given, char *sums) {
    const struct spectra spectra = *given;
    for (int64_t at = spectra.first * SPLIT_BYTES; at < spectra.last * SPLIT_BYTES;
         at += SPLIT_BYTES) {
        split_complex by_re = split_zero(), by_im = by_re;
        for (int64_t i = 0; i < spectra.frames; i++) {
            const split_complex x = split_load_mixed(spectra.x + i * spectra.pitch + at);
            const split_complex y = split_load_mixed(spectra.y + i * spectra.pitch + at);
            by_re = (split_complex){vector_multiply_add(x.re, y.re, by_re.re),
                                    vector_multiply_add(x.re, y.im, by_re.im)};
            by_im = (split_complex){vector_multiply_add(x.im, y.re, by_im.re),
                                    vector_multiply_add(x.im, y.im, by_im.im)};
        }
        const split_complex sum = {vector_add(by_re.re, by_im.im),
                                   vector_subtract(by_re.im, by_im.re)};
        split_store(sums + at, split_add(interleave_mixed(sum),
                                         spectra.adds ? split_load(sums + at) : split_zero()));
    }
}

void OWN(sum_outcomes)(const struct spectra *spectra, char *results) {
    if (spectra->outcome == _POWERS) {
        sum_powers(spectra, spectra->x, results);
        return;
    }
    sum_cross_products(spectra, results);
    if (spectra->outcome == _COHERENCES) {
        sum_powers(spectra, spectra->x, results + 2 * spectra->room * REAL_BYTES);
        sum_powers(spectra, spectra->y, results + 3 * spectra->room * REAL_BYTES);
    }
}
