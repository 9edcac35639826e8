/* Parting the spectra of two real sequences that were transformed as one. Each iteration pairs bin
 * k with bin origin[1] - k. The gains are applied first, so that sums do not overflow early. */
#include "kernels/pointwise/streams.h"

/* Twice the spectra of the real and of the imaginary parts of a sequence, from its own. */
INLINE void take_spectra(enum span span, int64_t k, const struct stream *source,
                         split_complex gains, split_complex *of_real, split_complex *of_imaginary) {
    split_complex a = split_scale(take_complex(span, source, k, false), gains.re, gains.im);
    split_complex b =
        split_scale(take_complex(span, source, source->origin[1] - k, true), gains.re, gains.im);
    *of_real = (split_complex){vector_add(a.re, b.re), vector_subtract(a.im, b.im)};
    *of_imaginary = (split_complex){vector_add(a.im, b.im), vector_subtract(b.re, a.re)};
}

INLINE void separate_span(enum span span, int64_t k, const struct pointwise *own,
                          split_complex gains) {
    split_complex of_real, of_imaginary;
    take_spectra(span, k, &own->source, gains, &of_real, &of_imaginary);
    put_complex(span, &own->destination, own->destination.origin[0] + k, false, of_real);
    put_complex(span, &own->destination, own->destination.origin[1] + k, false, of_imaginary);
}

/* Writes the two spectra from the destination's two origins on. */
void OWN(separate)(const struct pointwise *arguments, int64_t first, int64_t last) {
    const struct pointwise own = *arguments;
    const split_complex gains = gains_of(&own);
    FOR_EACH_SPAN(own, first, last, separate_span, gains);
}
