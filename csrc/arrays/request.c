#include "arrays/request.h"

const struct traits traits[] = {
    [SANGI_FFT] = {COMPLEX, 2, 2, SANGI_FFT},
    [SANGI_IFFT] = {COMPLEX, 2, 2, SANGI_IFFT},
    [SANGI_RFFT] = {FROM_REALS, 1, 2, SANGI_FFT},
    [SANGI_IRFFT] = {REAL, 2, 1, SANGI_IFFT},
    [SANGI_HFFT] = {REAL, 2, 1, SANGI_FFT},
    [SANGI_IHFFT] = {FROM_REALS, 1, 2, SANGI_IFFT},
    [SANGI_DCT1] = {COSINE_1, 1, 1, SANGI_DCT1},
    [SANGI_DCT2] = {TYPES_2_AND_3, 1, 1, SANGI_DCT2},
    [SANGI_DCT3] = {TYPES_2_AND_3, 1, 1, SANGI_DCT3},
    [SANGI_DCT4] = {TYPE_4, 1, 1, SANGI_DCT4},
    [SANGI_DST1] = {SINE_1, 1, 1, SANGI_DST1},
    [SANGI_DST2] = {TYPES_2_AND_3, 1, 1, SANGI_DST2},
    [SANGI_DST3] = {TYPES_2_AND_3, 1, 1, SANGI_DST3},
    [SANGI_DST4] = {TYPE_4, 1, 1, SANGI_DST4},
    [SANGI_STEREO] = {STEREO, 2, 2, SANGI_STEREO},
};

int64_t input_count(sangi_kind kind, int64_t n) {
    return traits[kind].input_parts > traits[kind].output_parts ? n / 2 + 1 : n;
}

int64_t output_count(sangi_kind kind, int64_t n) {
    return kind == SANGI_STEREO                                   ? 2 * (n / 2 + 1)
           : traits[kind].input_parts < traits[kind].output_parts ? n / 2 + 1
                                                                  : n;
}

int64_t period_of(sangi_kind kind, int64_t n) {
    const bool fourier = traits[kind].input_parts + traits[kind].output_parts > 2;
    return fourier ? n : 2 * (n + (kind == SANGI_DST1) - (kind == SANGI_DCT1));
}
