/* Between the cosine terms of an even length and the spectrum of its folded samples read as complex
 * numbers: post-processing and Makhoul's quarter-sample twiddle in one sweep. Bins k and half - k
 * hold the terms k, half - k, half + k and n - k.
 *
 * The c of postprocess.h is r Re r, where r is the square root of -i root^k. So post-processing is
 * a real rotation by r of the parts of the two bins, and then a factor of r for one and conj r for
 * the other. Those factors are merged into the twiddles, which leaves two products for each bin.
 *
 * The stream of the spectrum has `half` as its second origin. That of the terms runs down for a
 * sine. The table has three runs of half / 2 + 1 roots: r, and the conjugates of the twiddles of
 * the two bins. ACROSS it works in place: two terms lie where their bin does.
 */
#include "kernels/pointwise/postprocess.h"
#include "kernels/pointwise/streams.h"

/* Where two terms lie. Along the lanes, one of them ascends and the other descends. */
struct spot {
    int64_t bin, re, im;
    bool descending;
};

INLINE split_complex take_terms(enum span span, const struct stream *terms, bool sine,
                                struct spot at) {
    const int64_t origin = terms->origin[0];
    if (span == EVERY_LANE) {
        return take_complex(span, terms, at.bin, false);
    }
    return (split_complex){
        take_real(span, terms, sine ? origin - at.re : at.re, sine != at.descending),
        take_real(span, terms, sine ? origin - at.im : at.im, sine == at.descending)};
}

INLINE void put_terms(enum span span, const struct stream *terms, bool sine, struct spot at,
                      split_complex z) {
    const int64_t origin = terms->origin[0];
    if (span == EVERY_LANE) {
        put_complex(span, terms, at.bin, false, z);
        return;
    }
    put_real(span, terms, sine ? origin - at.re : at.re, sine != at.descending, z.re);
    put_real(span, terms, sine ? origin - at.im : at.im, sine == at.descending, z.im);
}

/* What bins k and half - k need, and which ACROSS is the same for every tile. */
struct twiddles {
    split_complex rotation, low, high; /* the first has the gain */
    struct spot low_spot, high_spot;
};

INLINE split_complex take_root(enum span span, const struct stream *table, int64_t i) {
    const real *re = (const real *)table->data + i, *im = re + table->origin[1];
    return span == NEIGHBOURS
               ? (split_complex){vector_load_root((const char *)re),
                                 vector_load_root((const char *)im)}
               : (split_complex){vector_broadcast_root(re), vector_broadcast_root(im)};
}

INLINE struct twiddles take_twiddles(enum span span, const struct stream *table,
                                     const struct stream *spectrum, int64_t k, vector gain) {
    const int64_t half = spectrum->origin[1], run = (half >> 1) + 1;
    const uint32_t *position = span == EVERY_LANE ? spectrum->position : NULL;
    return (struct twiddles){split_scale(take_root(span, table, k), gain, gain),
                             take_root(span, table, run + k),
                             take_root(span, table, 2 * run + k),
                             {position ? position[k] : k, k, 2 * half - k, false},
                             {position ? position[half - k] : half - k, half - k, half + k, true}};
}

INLINE struct bins twiddled(struct bins bins, const struct twiddles *twiddles) {
    return (struct bins){split_multiply_conjugate(twiddles->low, bins.low),
                         split_multiply_conjugate(twiddles->high, bins.high)};
}

/* Each real part is rotated with the other bin's imaginary part. */
INLINE struct bins rotated(struct bins bins, split_complex rotation) {
    const split_complex first =
        split_multiply((split_complex){bins.low.re, bins.high.im}, rotation);
    const split_complex second =
        split_multiply((split_complex){bins.low.im, bins.high.re}, rotation);
    return (struct bins){{first.re, second.re}, {second.im, first.im}};
}

INLINE struct bins exchanged(struct bins bins) { return (struct bins){bins.high, bins.low}; }

INLINE struct bins find_terms(enum span span, const struct twiddles *twiddles,
                              const struct stream *spectrum) {
    const struct bins bins = {take_complex(span, spectrum, twiddles->low_spot.bin, false),
                              take_complex(span, spectrum, twiddles->high_spot.bin, true)};
    return twiddled(rotated(bins, twiddles->rotation), twiddles);
}

INLINE void put_bins(enum span span, const struct twiddles *twiddles, const struct stream *spectrum,
                     struct bins terms) {
    const struct bins bins = rotated(exchanged(twiddled(terms, twiddles)), twiddles->rotation);
    put_complex(span, spectrum, twiddles->low_spot.bin, false, bins.low);
    put_complex(span, spectrum, twiddles->high_spot.bin, true, bins.high);
}

INLINE void to_terms(enum span span, const struct twiddles *twiddles, const struct stream *spectrum,
                     const struct stream *terms, bool sine) {
    const struct bins found = find_terms(span, twiddles, spectrum);
    put_terms(span, terms, sine, twiddles->low_spot, found.low);
    put_terms(span, terms, sine, twiddles->high_spot, found.high);
}

INLINE void from_terms(enum span span, const struct twiddles *twiddles,
                       const struct stream *spectrum, const struct stream *terms, bool sine) {
    put_bins(span, twiddles, spectrum,
             (struct bins){take_terms(span, terms, sine, twiddles->low_spot),
                           take_terms(span, terms, sine, twiddles->high_spot)});
}

/* ALONG it works out of place, so the last vector may overlap the one before it. */
INLINE void convert_spans(enum span span, const struct pointwise *own, int64_t first, int64_t last,
                          vector gain, bool sine, bool backwards) {
    const struct stream *spectrum = backwards ? &own->destination : &own->source;
    const struct stream *terms = backwards ? &own->source : &own->destination;
    const int64_t stride = span == NEIGHBOURS ? LANES : 1,
                  more = span == EVERY_LANE ? own->more_tiles : 0;
    for (int64_t next = first; next < last; next += stride) {
        const int64_t k = span == NEIGHBOURS && next > last - LANES ? last - LANES : next;
        const struct twiddles twiddles = take_twiddles(span, &own->table, spectrum, k, gain);
        for (int64_t tile = 0; tile <= more; tile++) {
            const struct stream its_bins = {.data = spectrum->data + tile * own->pitch};
            const struct stream its_terms = {.data = terms->data + tile * own->pitch,
                                             .origin = {terms->origin[0]}};
            if (backwards) {
                from_terms(span, &twiddles, &its_bins, &its_terms, sine);
            } else {
                to_terms(span, &twiddles, &its_bins, &its_terms, sine);
            }
        }
    }
}

/* Bin 0 of the complex transform holds terms 0 and half. Each has a gain of its own. */
INLINE split_complex end_gains(const struct pointwise *own, bool backwards) {
    const real scale = real_of(own->scale), root = (real)SQRT_TWO;
    const real weight = own->orthogonal ? root : backwards ? 1 : 2;
    return (split_complex){vector_broadcast(scale * weight), vector_broadcast(scale * root)};
}

INLINE split_complex converted_ends(split_complex z, split_complex gains, bool backwards) {
    z = backwards ? split_scale(z, gains.re, gains.im) : z;
    z = (split_complex){vector_add(z.re, z.im), vector_subtract(z.re, z.im)};
    return backwards ? z : split_scale(z, gains.re, gains.im);
}

INLINE void convert_ends(enum span span, int64_t k, const struct pointwise *own,
                         split_complex gains, bool sine, bool backwards) {
    if (backwards) {
        const struct spot spot = {k, k, own->destination.origin[1], false};
        put_complex(span, &own->destination, k, false,
                    converted_ends(take_terms(span, &own->source, sine, spot), gains, true));
    } else {
        const struct spot spot = {k, k, own->source.origin[1], false};
        put_terms(span, &own->destination, sine, spot,
                  converted_ends(take_complex(span, &own->source, k, false), gains, false));
    }
}

INLINE vector other_gain(const struct pointwise *own) {
    return vector_broadcast(2 * real_of(own->scale));
}

INLINE void convert(const struct pointwise *arguments, int64_t first, int64_t last, bool sine,
                    bool backwards) {
    const struct pointwise own = *arguments;
    if (first == 0) {
        FOR_EACH_SPAN(own, 0, 1, convert_ends, end_gains(&own, backwards), sine, backwards);
        first = 1;
    }
    const vector gain = other_gain(&own);
    if (own.layout == ACROSS) {
        convert_spans(EVERY_LANE, &own, first, last, gain, sine, backwards);
    } else if (last - first >= LANES) {
        convert_spans(NEIGHBOURS, &own, first, last, gain, sine, backwards);
    } else {
        convert_spans(SINGLE, &own, first, last, gain, sine, backwards);
    }
}

void OWN(cosines)(const struct pointwise *arguments, int64_t first, int64_t last) {
    if (arguments->source.form == INTERLEAVED && arguments->destination.direction[0] > 0) {
        convert(arguments, first, last, false, false);
    } else if (arguments->source.form == INTERLEAVED) {
        convert(arguments, first, last, true, false);
    } else if (arguments->source.direction[0] > 0) {
        convert(arguments, first, last, false, true);
    } else {
        convert(arguments, first, last, true, true);
    }
}
