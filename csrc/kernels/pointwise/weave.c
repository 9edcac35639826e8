/* Moving elements from one stream to another: the pre- and post-passes of most algorithms. */
#include "kernels/pointwise/streams.h"

/* What happens to an element between its source and its destination. */
struct treatment {
    bool conjugate, turn, hartley, imaginary;
};

INLINE struct treatment treatment_of(const struct pointwise *arguments, enum form to) {
    return (struct treatment){arguments->conjugate, arguments->table.data != NULL,
                              arguments->hartley, to == REALS && arguments->imaginary};
}

INLINE value treat(value z, struct treatment how, value root, value gains) {
    if (how.conjugate) {
        z.im = vector_subtract(vector_zero(), z.im);
    }
    if (how.turn) {
        z = value_multiply(z, root);
    }
    if (how.hartley) {
        z = (value){vector_subtract(z.re, z.im), vector_add(z.re, z.im)};
    } else if (how.imaginary) {
        z.re = z.im;
    }
    return value_scale(z, gains.re, gains.im);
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
                       enum form from, enum form to, struct treatment how, bool is_natural) {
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
        z = treat(z, how, how.turn ? take_table(EVERY_LANE, &own->table, i) : gains, gains);
        vector_store(output + part_offset(destination, placed, to, i, 0), z.re);
        if (to != REALS) {
            vector_store(output + part_offset(destination, placed, to, i, 1), z.im);
        }
    }
}

INLINE void weave_across(const struct pointwise *own, int64_t first, int64_t last, enum form from,
                         enum form to, struct treatment how) {
    const bool is_natural = !own->source.position && !own->destination.position;
    for (int64_t tile = 0; is_natural && tile <= own->more_tiles; tile++) {
        weave_tile(own, tile * own->pitch, first, last, from, to, how, true);
    }
    for (int64_t tile = 0; !is_natural && tile <= own->more_tiles; tile++) {
        weave_tile(own, tile * own->pitch, first, last, from, to, how, false);
    }
}

INLINE value treated(enum span span, int64_t i, const struct pointwise *own, value gains,
                     enum form from, struct treatment how) {
    const value root = how.turn ? take_table(span, &own->table, i) : gains;
    return treat(take(span, &own->source, from, i), how, root, gains);
}

INLINE void weave_span(enum span span, int64_t i, const struct pointwise *own, value gains,
                       enum form from, enum form to, struct treatment how) {
    put(span, &own->destination, to, i, treated(span, i, own, gains, from, how));
}

/* The last vector may overlap the one before it, so it is read first and written last. VALUES have
 * no vector that starts anywhere, so their ragged end goes one by one. */
INLINE void weave_along(const struct pointwise *own, int64_t first, int64_t last, enum form from,
                        enum form to, struct treatment how) {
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
    for (; first < last; first++) {
        weave_span(SINGLE, first, own, gains, from, to, how);
    }
}

INLINE void weave_treated(const struct pointwise *arguments, int64_t first, int64_t last,
                          enum form from, enum form to, struct treatment how) {
    const struct pointwise own = *arguments;
    if (own.layout == ACROSS) {
        weave_across(&own, first, last, from, to, how);
    } else {
        weave_along(&own, first, last, from, to, how);
    }
}

/* The usual treatments get loops with no branches. */
INLINE void weave_forms(const struct pointwise *arguments, int64_t first, int64_t last,
                        enum form from, enum form to) {
    const struct treatment how = treatment_of(arguments, to);
    const bool only_hartley = how.hartley && !how.conjugate;
    if (only_hartley && how.turn && from == PARTS && to == PARTS) {
        weave_treated(arguments, first, last, from, to,
                      (struct treatment){.turn = true, .hartley = true});
    } else if (only_hartley && !how.turn && (from == PAIRS || from == PARTS) &&
               (to == from || to == PARTS)) {
        weave_treated(arguments, first, last, from, to, (struct treatment){.hartley = true});
    } else if (how.conjugate || how.hartley || how.imaginary) {
        weave_treated(arguments, first, last, from, to, how);
    } else if (how.turn) {
        weave_treated(arguments, first, last, from, to, (struct treatment){.turn = true});
    } else {
        weave_treated(arguments, first, last, from, to, (struct treatment){0});
    }
}

/* The forms that long sequences go between get loops of their own. */
#define FOR_EACH_ROUTE(X)                                                                          \
    X(PAIRS, PAIRS)                                                                                \
    X(PAIRS, PARTS)                                                                                \
    X(PAIRS, REALS)                                                                                \
    X(PAIRS, VALUES)                                                                               \
    X(PARTS, PAIRS) X(PARTS, PARTS) X(REALS, PAIRS) X(REALS, VALUES) X(VALUES, PAIRS)

#define DEFINE_ROUTE(from, to)                                                                     \
    static void weave_##from##_##to(const struct pointwise *arguments, int64_t first,              \
                                    int64_t last) {                                                \
        weave_forms(arguments, first, last, from, to);                                             \
    }
FOR_EACH_ROUTE(DEFINE_ROUTE)

static void weave_any(const struct pointwise *arguments, int64_t first, int64_t last) {
    const enum form from = arguments->source.form, to = arguments->destination.form;
    weave_treated(arguments, first, last, from, to, treatment_of(arguments, to));
}

/* destination[i] = gains * table[i] * source[i] */
void OWN(weave)(const struct pointwise *arguments, int64_t first, int64_t last) {
#define LIST_ROUTE(from, to) [from][to] = weave_##from##_##to,
    static pointwise_kernel *const routes[VALUES + 1][VALUES + 1] = { FOR_EACH_ROUTE(LIST_ROUTE) };
    pointwise_kernel *route = routes[arguments->source.form][arguments->destination.form];
    (route ? route : weave_any)(arguments, first, last);
}
