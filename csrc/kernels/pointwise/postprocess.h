/* Between the spectrum of a real sequence and that of the same numbers read as complex numbers.
 *
 * With a and b the bins k and half - k on one side, and t = c (a - conj b), the bins on the other
 * side are conj b + t and conj(a - t). Forwards c is (1 - i root^k) / 2. Backwards it is the
 * conjugate, and the bins are doubled. They also change places, so that a forward transform, which
 * is the faster, gives their inverse.
 */
#ifndef SANGI_KERNELS_POINTWISE_POSTPROCESS_H
#define SANGI_KERNELS_POINTWISE_POSTPROCESS_H

#include "kernels/pointwise/exports.h"

struct bins {
    split_complex low, high;
};

INLINE struct bins postprocessd(struct bins from, split_complex c, bool backwards) {
    const split_complex a = from.low, b = from.high;
    const split_complex difference = {vector_subtract(a.re, b.re), vector_add(a.im, b.im)};
    const split_complex t =
        backwards ? split_multiply_conjugate(difference, c) : split_multiply(difference, c);
    const split_complex low = {vector_add(b.re, t.re), vector_subtract(t.im, b.im)};
    const split_complex high = {vector_subtract(a.re, t.re), vector_subtract(t.im, a.im)};
    return backwards ? (struct bins){high, low} : (struct bins){low, high};
}

INLINE struct bins scaled(struct bins bins, split_complex gains) {
    return (struct bins){split_scale(bins.low, gains.re, gains.im),
                         split_scale(bins.high, gains.re, gains.im)};
}

#endif
