/* Products that round as those of NumPy's and SciPy's loops do. */
#ifndef SANGI_KERNELS_SIGNAL_PRODUCTS_H
#define SANGI_KERNELS_SIGNAL_PRODUCTS_H

#include <math.h>

#include "kernels/signal/exports.h"

/* a b + c, which their compilers fuse on AArch64 only. */
INLINE vector add_product(vector a, vector b, vector c) {
#if !defined(ON_AARCH64) || PRECISION > 64
    return vector_add(vector_multiply(a, b), c);
#elif LANES > 1
    return vector_multiply_add(a, b, c);
#else
    return PRECISION == 32 ? fmaf((float)a, (float)b, (float)c) : (real)fma(a, b, c);
#endif
}

INLINE vector weight_at(const char *taps, int64_t index) {
    return vector_broadcast(real_load(taps + index * REAL_BYTES));
}

#endif
