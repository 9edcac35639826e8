/* The transforms as scipy.fft's manual defines them, term by term. */
#include <math.h>

#include "trial.h"

static long double turn(int64_t numerator, int64_t denominator) {
    return 2 * 3.14159265358979323846264338327950288L * (long double)(numerator % denominator) /
           (long double)denominator;
}

/* Under an emulator, long double is too slow to be used where it is not needed. */
static long double cosine(const struct trial *trial, long double angle) {
    return trial->precision == SANGI_LONG_DOUBLE ? cosl(angle) : cos((double)angle);
}

static long double sine(const struct trial *trial, long double angle) {
    return trial->precision == SANGI_LONG_DOUBLE ? sinl(angle) : sin((double)angle);
}

static long double trigonometric(const struct trial *trial, int64_t n, int64_t j, int64_t k) {
    const bool orthogonal = trial->options & SANGI_ORTHOGONALIZE;
    const long double end_input = orthogonal ? sqrtl(2) : 1,
                      end_output = orthogonal ? sqrtl(0.5) : 1;
    switch (trial->kind) {
    case SANGI_DCT1:
        return (j == 0 || j == n - 1 ? end_input : 2) * (k == 0 || k == n - 1 ? end_output : 1) *
               cosine(trial, turn(j * k, 2 * (n - 1)));
    case SANGI_DCT2:
        return 2 * (k == 0 ? end_output : 1) * cosine(trial, turn((2 * j + 1) * k, 4 * n));
    case SANGI_DCT3:
        return (j == 0 ? end_input : 2) * cosine(trial, turn(j * (2 * k + 1), 4 * n));
    case SANGI_DCT4:
        return 2 * cosine(trial, turn((2 * j + 1) * (2 * k + 1), 8 * n));
    case SANGI_DST1:
        return 2 * sine(trial, turn((j + 1) * (k + 1), 2 * (n + 1)));
    case SANGI_DST2:
        return 2 * (k == n - 1 ? end_output : 1) * sine(trial, turn((2 * j + 1) * (k + 1), 4 * n));
    case SANGI_DST3:
        return (j == n - 1 ? end_input : 2) * sine(trial, turn((j + 1) * (2 * k + 1), 4 * n));
    default:
        return 2 * sine(trial, turn((2 * j + 1) * (2 * k + 1), 8 * n));
    }
}

static bool is_fourier(sangi_kind kind) { return kind < SANGI_DCT1 || kind == SANGI_STEREO; }

void definition(const struct trial *trial, int dimension, int64_t j, int64_t k,
                long double weight[2]) {
    const sangi_kind kind = trial->kind;
    const int64_t n = trial->length[dimension];
    if (!is_fourier(kind)) {
        weight[0] = trigonometric(trial, n, j, k);
        weight[1] = 0;
        return;
    }
    /* A bin of a half spectrum stands for its conjugate too. */
    const bool halved = (kind == SANGI_IRFFT || kind == SANGI_HFFT) && dimension == trial->rank - 1;
    const long double count = halved && j > 0 && 2 * j < n ? 2 : 1;
    const bool inverse = kind == SANGI_IFFT || kind == SANGI_IRFFT || kind == SANGI_IHFFT;
    weight[0] = count * cosine(trial, turn(j * k, n));
    weight[1] = count * sine(trial, turn(j * k, n)) * (inverse ? 1 : -1);
}

long double definition_scale(const struct trial *trial) {
    long double points = 1;
    for (int d = 0; d < trial->rank; d++) {
        const int64_t n = trial->length[d];
        const int64_t half = n + (trial->kind == SANGI_DST1) - (trial->kind == SANGI_DCT1);
        points *= (long double)(is_fourier(trial->kind) ? n : 2 * half);
    }
    return trial->options & SANGI_DIVIDE_BY_N        ? 1 / points
           : trial->options & SANGI_DIVIDE_BY_SQRT_N ? 1 / sqrtl(points)
                                                     : 1;
}
