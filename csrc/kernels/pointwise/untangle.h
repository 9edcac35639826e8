/* Between the spectrum of a real sequence and that of the same numbers read as pairs.
 *
 * With a and b the bins k and half - k on one side, and t = c (a - conj b), the bins on the other
 * side are conj b + t and conj(a - t). Forwards c is (1 - i root^k) / 2. Backwards it is the
 * conjugate, and the bins are doubled. They also change places, so that a forward transform, which
 * is the faster, gives their inverse.
 */
#ifndef SANGI_KERNELS_POINTWISE_UNTANGLE_H
#define SANGI_KERNELS_POINTWISE_UNTANGLE_H

#include "kernels/pointwise/exports.h"

struct bins {
    value low, high;
};

INLINE struct bins untangled(struct bins from, value c, bool backwards) {
    const value a = from.low, b = from.high;
    const value difference = {vector_subtract(a.re, b.re), vector_add(a.im, b.im)};
    const value t =
        backwards ? value_multiply_conjugate(difference, c) : value_multiply(difference, c);
    const value low = {vector_add(b.re, t.re), vector_subtract(t.im, b.im)};
    const value high = {vector_subtract(a.re, t.re), vector_subtract(t.im, a.im)};
    return backwards ? (struct bins){high, low} : (struct bins){low, high};
}

INLINE struct bins scaled(struct bins bins, value gains) {
    return (struct bins){value_scale(bins.low, gains.re, gains.im),
                         value_scale(bins.high, gains.re, gains.im)};
}

#endif
