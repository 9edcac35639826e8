/* Calling the kernels of direct sums, for whole arrays and for the first taps of a filter. */
#ifndef SANGI_SIGNAL_TERMS_H
#define SANGI_SIGNAL_TERMS_H

#include "passes/pointwise.h"

/* Where the order of the terms is ours to choose, a row of more taps than this is summed pairwise,
 * which is then both quicker and more accurate than one running sum. */
enum { MAX_RUNNING_ROW = 11 };

/* The `levels` of `struct terms` for a row of that many taps, which lie `dilation` reals apart. */
int pairwise_levels(const struct kernels *kernels, int64_t taps, int64_t dilation);

/* How many reals a kernel may read beyond the samples of a row's last result. */
static inline int64_t overshoot(const struct kernels *kernels, int levels, int64_t dilation) {
    return STRIP * larger(kernels->lanes, levels ? dilation << levels : 0);
}

/* Computes every row and every part of the results. Complex taps must have three planes: their
 * negated imaginary parts, their real parts, and their imaginary parts. `terms` points to the
 * middle one. False if a result may not be finite. */
bool sum_terms(const struct kernels *kernels, const struct terms *terms);

/* Writes the negatives of that many bytes of reals. It may work in place. */
void negate_reals(const struct kernels *kernels, const char *from, char *to, int64_t bytes);

#endif
