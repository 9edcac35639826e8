/* The convolutions of Bluestein and Rader, whose taps are known when their tables are built. */
#ifndef SANGI_TRANSFORMS_FIXED_TAPS_H
#define SANGI_TRANSFORMS_FIXED_TAPS_H

#include "passes/convolution.h"

/* Writes `length` taps over zeros, as interleaved complex numbers in the precision of `kernels`.
 * False when out of memory. */
typedef bool taps_function(const struct transform *owner, const struct kernels *kernels, char *taps,
                           int64_t length);

/* As reserve_convolution, and asks for any auxiliary transform. */
void reserve_fixed_taps(struct recipe *recipe);

/* `gain` is a power of two. False when out of memory. */
bool build_with_fixed_taps(struct convolution *convolution, const struct transform *owner,
                           taps_function *write_taps, float gain, struct arena *arena);

#endif
