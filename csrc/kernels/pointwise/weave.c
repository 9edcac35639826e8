/* Moving elements from one stream to another: the pre- and post-passes of most algorithms. */
#include "kernels/pointwise/streams.h"

/* What happens to an element between its source and its destination. */
enum { MOVE = 0, CONJUGATE = 1, TURN = 2, HARTLEY = 4, IMAGINARY = 8, TREATMENTS = 16 };

INLINE int treatment_of(const struct pointwise *own) {
    return (own->conjugate ? CONJUGATE : 0) | (own->table.data ? TURN : 0) |
           (own->hartley ? HARTLEY : 0) |
           (own->imaginary && own->destination.form == REALS ? IMAGINARY : 0);
}

INLINE value treat(value z, int how, value root, value gains) {
    if (how & CONJUGATE) {
        z.im = vector_subtract(vector_zero(), z.im);
    }
    if (how & TURN) {
        z = value_multiply(z, root);
    }
    if (how & HARTLEY) {
        z = (value){vector_subtract(z.re, z.im), vector_add(z.re, z.im)};
    } else if (how & IMAGINARY) {
        z.re = z.im;
    }
    return apply_gains(z, gains);
}

/* ACROSS, the bytes to one part of element i. */
INLINE int64_t part_offset(const struct stream *stream, const uint32_t *position, enum form form,
                           int64_t i, int part) {
    return form == PAIRS || form == VALUES
               ? value_offset(position, run_index(stream, 0, i)) + part * VECTOR_BYTES
               : vector_offset(position, run_index(stream, form == PARTS && part, i));
}

/* In natural order, the addresses merely advance. */
INLINE void weave_tile(const struct pointwise *own, int64_t shift, int64_t first, int64_t last,
                       enum form from, enum form to, int how, bool is_natural) {
    const struct stream *source = &own->source, *destination = &own->destination;
    const uint32_t *found = is_natural ? NULL : source->position;
    const uint32_t *placed = is_natural ? NULL : destination->position;
    const char *input = source->data + shift;
    char *output = destination->data + shift;
    const value gains = gains_of(own);
    for (int64_t i = first; i < last; i++) {
        value z = {vector_load_once(input + part_offset(source, found, from, i, 0)),
                   from == REALS
                       ? vector_zero()
                       : vector_load_once(input + part_offset(source, found, from, i, 1))};
        z = treat(z, how, how & TURN ? take_table(EVERY_LANE, &own->table, i) : gains, gains);
        vector_store(output + part_offset(destination, placed, to, i, 0), z.re);
        if (to != REALS) {
            vector_store(output + part_offset(destination, placed, to, i, 1), z.im);
        }
    }
}

INLINE void weave_across(const struct pointwise *own, int64_t first, int64_t last, enum form from,
                         enum form to, int how) {
    const bool is_natural = !own->source.position && !own->destination.position;
    for (int64_t tile = 0; is_natural && tile <= own->more_tiles; tile++) {
        weave_tile(own, tile * own->pitch, first, last, from, to, how, true);
    }
    for (int64_t tile = 0; !is_natural && tile <= own->more_tiles; tile++) {
        weave_tile(own, tile * own->pitch, first, last, from, to, how, false);
    }
}

INLINE value treated(enum span span, int64_t i, const struct pointwise *own, value gains,
                     enum form from, int how) {
    const value root = how & TURN ? take_table(span, &own->table, i) : gains;
    return treat(take(span, &own->source, from, i), how, root, gains);
}

INLINE void weave_span(enum span span, int64_t i, const struct pointwise *own, value gains,
                       enum form from, enum form to, int how) {
    put(span, &own->destination, to, i, treated(span, i, own, gains, from, how));
}

/* The last vector may overlap the one before it, so it is read first and written last. VALUES have
 * no vector that starts anywhere, so their ragged end goes one by one. */
INLINE void weave_along(const struct pointwise *own, int64_t first, int64_t last, enum form from,
                        enum form to, int how) {
    const value gains = gains_of(own);
    const int64_t final = last - LANES;
    const bool overlaps = LANES > 1 && from != VALUES && to != VALUES && first <= final;
    const value ending = overlaps ? treated(NEIGHBOURS, final, own, gains, from, how) : gains;
    for (; first + overlaps <= final; first += LANES) {
        weave_span(NEIGHBOURS, first, own, gains, from, to, how);
    }
    if (overlaps) {
        put(NEIGHBOURS, &own->destination, to, final, ending);
        return;
    }
    for (; LANES > 1 && first < last; first++) {
        weave_span(SINGLE, first, own, gains, from, to, how);
    }
}

INLINE void weave_treated(const struct pointwise *arguments, int64_t first, int64_t last,
                          enum form from, enum form to, int how) {
    const struct pointwise own = *arguments;
    if (own.layout == ACROSS) {
        weave_across(&own, first, last, from, to, how);
    } else {
        weave_along(&own, first, last, from, to, how);
    }
}

/* What the algorithms do to long sequences. Each of these gets loops with no branches. */
enum {
    CONJUGATE_TURN = CONJUGATE | TURN,
    CONJUGATE_HARTLEY = CONJUGATE | HARTLEY,
    TURN_HARTLEY = TURN | HARTLEY
};
// clang-format off
#define FOR_EACH_ROUTE(X)                                                                          \
    X(PAIRS, PAIRS, MOVE) X(PAIRS, PAIRS, TURN) X(PAIRS, PAIRS, HARTLEY)                           \
    X(PAIRS, PAIRS, CONJUGATE_HARTLEY)                                                             \
    X(PAIRS, PARTS, MOVE) X(PAIRS, PARTS, TURN) X(PAIRS, PARTS, HARTLEY)                           \
    X(PAIRS, REALS, MOVE) X(PAIRS, REALS, TURN) X(PAIRS, REALS, IMAGINARY)                         \
    X(PAIRS, VALUES, MOVE) X(PAIRS, VALUES, TURN) X(PAIRS, VALUES, CONJUGATE_TURN)                 \
    X(PARTS, PAIRS, MOVE) X(PARTS, PAIRS, TURN)                                                    \
    X(PARTS, PARTS, MOVE) X(PARTS, PARTS, HARTLEY) X(PARTS, PARTS, TURN_HARTLEY)                   \
    X(REALS, PAIRS, MOVE) X(REALS, PAIRS, TURN)                                                    \
    X(REALS, VALUES, TURN)                                                                         \
    X(VALUES, PAIRS, TURN)
// clang-format on

#define DEFINE_ROUTE(from, to, how)                                                                \
    static void weave_##from##_##to##_##how(const struct pointwise *arguments, int64_t first,      \
                                            int64_t last) {                                        \
        weave_treated(arguments, first, last, from, to, how);                                      \
    }
FOR_EACH_ROUTE(DEFINE_ROUTE)

static NOT_INLINE void weave_any(const struct pointwise *arguments, int64_t first, int64_t last) {
    weave_treated(arguments, first, last, arguments->source.form, arguments->destination.form,
                  treatment_of(arguments));
}

/* destination[i] = gains * table[i] * source[i] */
void OWN(weave)(const struct pointwise *arguments, int64_t first, int64_t last) {
#define LIST_ROUTE(from, to, how) [from][to][how] = weave_##from##_##to##_##how,
    static pointwise_kernel *const routes[VALUES + 1][VALUES + 1][TREATMENTS] = {
        FOR_EACH_ROUTE(LIST_ROUTE)
    };
    pointwise_kernel *route =
        routes[arguments->source.form][arguments->destination.form][treatment_of(arguments)];
    (route ? route : weave_any)(arguments, first, last);
}
