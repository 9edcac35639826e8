/* The kernels that rest on conjugate symmetry. Each step pairs bin k with its mirror image, bin
 * origin[1] - k of the source. The gains are applied first, so that sums do not overflow early. */
#include "kernels/streams.h"

/* Twice the spectra of the real and of the imaginary parts of a sequence, from its own. */
INLINE void take_spectra(enum span span, int64_t k, const struct stream *source, value gains,
                         value *of_real, value *of_imaginary) {
    value a = value_scale(take_pair(span, source, k, false), gains.re, gains.im);
    value b = value_scale(take_pair(span, source, source->origin[1] - k, true), gains.re, gains.im);
    *of_real = (value){vector_add(a.re, b.re), vector_subtract(a.im, b.im)};
    *of_imaginary = (value){vector_add(a.im, b.im), vector_subtract(b.re, a.re)};
}

INLINE void separate_span(enum span span, int64_t k, const struct pointwise *own, value gains) {
    value of_real, of_imaginary;
    take_spectra(span, k, &own->source, gains, &of_real, &of_imaginary);
    put_pair(span, &own->destination, own->destination.origin[0] + k, false, of_real);
    put_pair(span, &own->destination, own->destination.origin[1] + k, false, of_imaginary);
}

/* Writes the two spectra from the destination's two origins on. */
void OWN(separate)(const struct pointwise *arguments, int64_t first, int64_t last) {
    const struct pointwise own = *arguments;
    const value gains = gains_of(&own);
    FOR_EACH_SPAN(own, first, last, separate_span, gains);
}

/* One radix-2 step joins the spectra of the even and the odd samples. With the root negated and
 * conjugated, the same step parts them again; `conjugate` asks for that. */
INLINE void join_span(enum span span, int64_t k, const struct pointwise *own, value gains) {
    value even, odd, root = take_table(span, &own->table, k);
    take_spectra(span, k, &own->source, gains, &even, &odd);
    if (own->conjugate) {
        root.re = vector_subtract(vector_zero(), root.re);
    }
    odd = value_multiply(odd, root);
    put_pair(span, &own->destination, k, false, value_add(even, odd));
    put_pair(span, &own->destination, own->source.origin[1] - k, true,
             (value){vector_subtract(even.re, odd.re), vector_subtract(odd.im, even.im)});
}

static void join(const struct pointwise *arguments, int64_t first, int64_t last) {
    struct pointwise own = *arguments;
    own.table.direction[0] = own.table.direction[1] = 1; /* as it was, but now a constant */
    const value gains = gains_of(&own);
    FOR_EACH_SPAN(own, first, last, join_span, gains);
}

/* The first and last bins are real, and together correspond to bin 0 of the half-length transform.
 */
INLINE void untangle_ends(enum span span, int64_t k, const struct pointwise *own, vector scale) {
    const value z = value_scale(take_pair(span, &own->source, k, false), scale, scale);
    put_pair(span, &own->destination, k, false, (value){vector_add(z.re, z.im), vector_zero()});
    put_pair(span, &own->destination, own->source.origin[1], false,
             (value){vector_subtract(z.re, z.im), vector_zero()});
}

INLINE void tangle_ends(enum span span, int64_t k, const struct pointwise *own, vector scale) {
    const struct stream *from = &own->source;
    const vector a = vector_multiply(take_pair(span, from, k, false).re, scale);
    const vector b = vector_multiply(take_pair(span, from, from->origin[1], false).re, scale);
    put_pair(span, &own->destination, k, false, (value){vector_add(a, b), vector_subtract(a, b)});
}

/* From the transform of a real sequence read as pairs, to its own bins 0 to origin[1]. */
void OWN(untangle)(const struct pointwise *arguments, int64_t first, int64_t last) {
    const struct pointwise own = *arguments;
    if (first == 0) {
        FOR_EACH_SPAN(own, 0, 1, untangle_ends, vector_broadcast(real_of(own.scale)));
    }
    join(arguments, first + (first == 0), last);
}

/* The way back. The imaginary parts of the first and last bins are ignored. */
void OWN(tangle)(const struct pointwise *arguments, int64_t first, int64_t last) {
    const struct pointwise own = *arguments;
    if (first == 0) {
        FOR_EACH_SPAN(own, 0, 1, tangle_ends, vector_broadcast(real_of(own.scale)));
    }
    join(arguments, first + (first == 0), last);
}
