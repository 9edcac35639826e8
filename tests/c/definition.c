/* The transforms as scipy.fft's manual defines them, term by term. */
#include <math.h>

#include "trial.h"

static double turn(int64_t numerator, int64_t denominator) {
    return 2 * acos(-1) * (double)(numerator % denominator) / (double)denominator;
}

static double trigonometric(sangi_kind kind, bool orthogonal, int64_t n, int64_t j, int64_t k) {
    const double end_input = orthogonal ? sqrt(2) : 1, end_output = orthogonal ? sqrt(0.5) : 1;
    switch (kind) {
    case SANGI_DCT1:
        return (j == 0 || j == n - 1 ? end_input : 2) * (k == 0 || k == n - 1 ? end_output : 1) *
               cos(turn(j * k, 2 * (n - 1)));
    case SANGI_DCT2:
        return 2 * (k == 0 ? end_output : 1) * cos(turn((2 * j + 1) * k, 4 * n));
    case SANGI_DCT3:
        return (j == 0 ? end_input : 2) * cos(turn(j * (2 * k + 1), 4 * n));
    case SANGI_DCT4:
        return 2 * cos(turn((2 * j + 1) * (2 * k + 1), 8 * n));
    case SANGI_DST1:
        return 2 * sin(turn((j + 1) * (k + 1), 2 * (n + 1)));
    case SANGI_DST2:
        return 2 * (k == n - 1 ? end_output : 1) * sin(turn((2 * j + 1) * (k + 1), 4 * n));
    case SANGI_DST3:
        return (j == n - 1 ? end_input : 2) * sin(turn((j + 1) * (2 * k + 1), 4 * n));
    default:
        return 2 * sin(turn((2 * j + 1) * (2 * k + 1), 8 * n));
    }
}

static bool is_fourier(sangi_kind kind) { return kind < SANGI_DCT1 || kind == SANGI_STEREO; }

void definition(const struct trial *trial, int dimension, int64_t j, int64_t k, double weight[2]) {
    const sangi_kind kind = trial->kind;
    const int64_t n = trial->length[dimension];
    if (!is_fourier(kind)) {
        weight[0] = trigonometric(kind, trial->options & SANGI_ORTHOGONALIZE, n, j, k);
        weight[1] = 0;
        return;
    }
    /* A bin of a half spectrum stands for its mirror image too. */
    const bool halved = (kind == SANGI_IRFFT || kind == SANGI_HFFT) && dimension == trial->rank - 1;
    const double count = halved && j > 0 && 2 * j < n ? 2 : 1;
    const bool inverse = kind == SANGI_IFFT || kind == SANGI_IRFFT || kind == SANGI_IHFFT;
    weight[0] = count * cos(turn(j * k, n));
    weight[1] = count * sin(turn(j * k, n)) * (inverse ? 1 : -1);
}

double definition_scale(const struct trial *trial) {
    double points = 1;
    for (int d = 0; d < trial->rank; d++) {
        const int64_t n = trial->length[d];
        const int64_t half = n + (trial->kind == SANGI_DST1) - (trial->kind == SANGI_DCT1);
        points *= (double)(is_fourier(trial->kind) ? n : 2 * half);
    }
    return trial->options & SANGI_DIVIDE_BY_N        ? 1 / points
           : trial->options & SANGI_DIVIDE_BY_SQRT_N ? 1 / sqrt(points)
                                                     : 1;
}
