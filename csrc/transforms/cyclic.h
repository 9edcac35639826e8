/* The transforms of a convolution whose taps the caller brings, with the bins out of order. The
 * samples are split vectors in the job's scratch, so SANGI_FFT ignores its input, and SANGI_IFFT
 * its output. passes/convolution.h fuses the two with the product between them. */
#ifndef SANGI_TRANSFORMS_CYCLIC_H
#define SANGI_TRANSFORMS_CYCLIC_H

#include "passes/convolution.h"

struct cyclic {
    struct transform base;
    struct convolution convolution;
    const void *weights; /* for load_weighted and store_weighted; NULL unless it is RIGHT_ANGLE */
};

#endif
