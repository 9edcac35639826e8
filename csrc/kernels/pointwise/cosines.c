/* Between the cosine terms of an even length and the spectrum of its folded samples read as pairs:
 * untangling and Makhoul's quarter-sample turn in one sweep. Bins k and half - k hold the terms k,
 * half - k, half + k and n - k.
 *
 * The stream of pairs has `half` as its second origin. That of the terms runs down for a sine. The
 * table has three runs of half / 2 + 1 roots: the untangling's, and the turns of the two bins.
 * ACROSS it works in place: two terms lie where their bin does.
 */
#include "kernels/pointwise/streams.h"
#include "kernels/pointwise/untangle.h"

/* Where two terms lie. Along the lanes, one of them ascends and the other descends. */
struct spot {
    int64_t pair, re, im;
    bool descending;
};

INLINE value take_terms(enum span span, const struct stream *terms, bool sine, struct spot at) {
    const int64_t origin = terms->origin[0];
    if (span == EVERY_LANE) {
        return take_pair(span, terms, at.pair, false);
    }
    return (value){take_real(span, terms, sine ? origin - at.re : at.re, sine != at.descending),
                   take_real(span, terms, sine ? origin - at.im : at.im, sine == at.descending)};
}

INLINE void put_terms(enum span span, const struct stream *terms, bool sine, struct spot at,
                      value z) {
    const int64_t origin = terms->origin[0];
    if (span == EVERY_LANE) {
        put_pair(span, terms, at.pair, false, z);
        return;
    }
    put_real(span, terms, sine ? origin - at.re : at.re, sine != at.descending, z.re);
    put_real(span, terms, sine ? origin - at.im : at.im, sine == at.descending, z.im);
}

/* What bins k and half - k need, and which ACROSS is the same for every tile. */
struct turns {
    value untangling, low, high;
    struct spot low_spot, high_spot;
};

INLINE value take_root(enum span span, const struct stream *table, int64_t i) {
    const real *re = (const real *)table->data + i, *im = re + table->origin[1];
    return span == NEIGHBOURS
               ? (value){vector_load_root((const char *)re), vector_load_root((const char *)im)}
               : (value){vector_broadcast_root(re), vector_broadcast_root(im)};
}

INLINE struct turns take_turns(enum span span, const struct stream *table,
                               const struct stream *pairs, int64_t k) {
    const int64_t half = pairs->origin[1], run = (half >> 1) + 1;
    const uint32_t *position = span == EVERY_LANE ? pairs->position : NULL;
    return (struct turns){take_root(span, table, k),
                          take_root(span, table, run + k),
                          take_root(span, table, 2 * run + k),
                          {position ? position[k] : k, k, 2 * half - k, false},
                          {position ? position[half - k] : half - k, half - k, half + k, true}};
}

INLINE struct bins turned(struct bins bins, const struct turns *turns, value gains) {
    return scaled(
        (struct bins){value_multiply(bins.low, turns->low), value_multiply(bins.high, turns->high)},
        gains);
}

INLINE void to_terms(enum span span, const struct turns *turns, const struct stream *pairs,
                     const struct stream *terms, value gains, bool sine) {
    struct bins bins = {take_pair(span, pairs, turns->low_spot.pair, false),
                        take_pair(span, pairs, turns->high_spot.pair, true)};
    bins = turned(untangled(bins, turns->untangling, false), turns, gains);
    put_terms(span, terms, sine, turns->low_spot, bins.low);
    put_terms(span, terms, sine, turns->high_spot, bins.high);
}

INLINE void from_terms(enum span span, const struct turns *turns, const struct stream *pairs,
                       const struct stream *terms, value gains, bool sine) {
    struct bins bins = {take_terms(span, terms, sine, turns->low_spot),
                        take_terms(span, terms, sine, turns->high_spot)};
    bins = untangled(turned(bins, turns, gains), turns->untangling, true);
    put_pair(span, pairs, turns->low_spot.pair, false, bins.low);
    put_pair(span, pairs, turns->high_spot.pair, true, bins.high);
}

/* Covers the bins from k on a span at a time, as far as they go. Returns the next bin. */
INLINE int64_t convert_spans(enum span span, const struct pointwise *own, int64_t k, int64_t last,
                             value gains, bool sine, bool backwards) {
    const struct stream *pairs = backwards ? &own->destination : &own->source;
    const struct stream *terms = backwards ? &own->source : &own->destination;
    const int64_t stride = span == NEIGHBOURS ? LANES : 1,
                  more = span == EVERY_LANE ? own->more_tiles : 0;
    for (; k + stride <= last; k += stride) {
        const struct turns turns = take_turns(span, &own->table, pairs, k);
        for (int64_t tile = 0; tile <= more; tile++) {
            const struct stream its_pairs = {.data = pairs->data + tile * own->pitch};
            const struct stream its_terms = {.data = terms->data + tile * own->pitch,
                                             .origin = {terms->origin[0]}};
            if (backwards) {
                from_terms(span, &turns, &its_pairs, &its_terms, gains, sine);
            } else {
                to_terms(span, &turns, &its_pairs, &its_terms, gains, sine);
            }
        }
    }
    return k;
}

/* Bin 0 of the pairs holds terms 0 and half. Each has a gain of its own. */
INLINE void convert_ends(enum span span, int64_t k, const struct pointwise *own, value gains,
                         bool sine, bool backwards) {
    if (backwards) {
        value z = take_terms(span, &own->source, sine,
                             (struct spot){k, k, own->destination.origin[1], false});
        z = value_scale(z, gains.re, gains.im);
        put_pair(span, &own->destination, k, false,
                 (value){vector_add(z.re, z.im), vector_subtract(z.re, z.im)});
    } else {
        const value z = take_pair(span, &own->source, k, false);
        const value terms = {vector_add(z.re, z.im), vector_subtract(z.re, z.im)};
        put_terms(span, &own->destination, sine, (struct spot){k, k, own->source.origin[1], false},
                  value_scale(terms, gains.re, gains.im));
    }
}

INLINE void convert(const struct pointwise *arguments, int64_t first, int64_t last, bool sine,
                    bool backwards) {
    const struct pointwise own = *arguments;
    const real scale = real_of(own.scale), root = (real)SQRT_TWO;
    if (first == 0) {
        const real weight = own.orthogonal ? root : backwards ? 1 : 2;
        const value ends = {vector_broadcast(scale * weight), vector_broadcast(scale * root)};
        FOR_EACH_SPAN(own, 0, 1, convert_ends, ends, sine, backwards);
        first = 1;
    }
    const value gains = {vector_broadcast(2 * scale), vector_broadcast(-2 * scale)};
    if (own.layout == ACROSS) {
        convert_spans(EVERY_LANE, &own, first, last, gains, sine, backwards);
    } else {
        first = convert_spans(NEIGHBOURS, &own, first, last, gains, sine, backwards);
        convert_spans(SINGLE, &own, first, last, gains, sine, backwards);
    }
}

void OWN(cosines)(const struct pointwise *arguments, int64_t first, int64_t last) {
    if (arguments->source.form == PAIRS && arguments->destination.direction[0] > 0) {
        convert(arguments, first, last, false, false);
    } else if (arguments->source.form == PAIRS) {
        convert(arguments, first, last, true, false);
    } else if (arguments->source.direction[0] > 0) {
        convert(arguments, first, last, false, true);
    } else {
        convert(arguments, first, last, true, true);
    }
}
