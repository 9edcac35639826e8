/* Moving elements from one stream to another: the pre- and post-passes of most algorithms. */
#include "kernels/streams.h"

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

/* ACROSS, where one part of element i lies. */
INLINE char *part_address(const struct stream *stream, enum form form, int64_t i, int part) {
    return form == PAIRS || form == VALUES
               ? stream->data + value_offset(stream->position, run_index(stream, 0, i)) +
                     part * VECTOR_BYTES
               : stream->data +
                     vector_offset(stream->position, run_index(stream, form == PARTS && part, i));
}

/* Addresses and the root are found once for all the tiles. */
INLINE void weave_across(const struct pointwise *own, int64_t first, int64_t last, enum form from,
                         enum form to, struct treatment how) {
    const value gains = gains_of(own);
    for (int64_t i = first; i < last; i++) {
        const char *re = part_address(&own->source, from, i, 0),
                   *im = part_address(&own->source, from, i, 1);
        char *new_re = part_address(&own->destination, to, i, 0),
             *new_im = part_address(&own->destination, to, i, 1);
        const value root = how.turn ? take_table(EVERY_LANE, &own->table, i) : gains;
        for (int64_t tile = 0, shift = 0; tile <= own->more_tiles; tile++, shift += own->pitch) {
            value z = {vector_load_once(re + shift),
                       from == REALS ? vector_zero() : vector_load_once(im + shift)};
            z = treat(z, how, root, gains);
            vector_store(new_re + shift, z.re);
            if (to != REALS) {
                vector_store(new_im + shift, z.im);
            }
        }
    }
}

INLINE void weave_span(enum span span, int64_t i, const struct pointwise *own, value gains,
                       enum form from, enum form to, struct treatment how) {
    const value root = how.turn ? take_table(span, &own->table, i) : gains;
    put(span, &own->destination, to, i, treat(take(span, &own->source, from, i), how, root, gains));
}

INLINE void weave_treated(const struct pointwise *arguments, int64_t first, int64_t last,
                          enum form from, enum form to, struct treatment how) {
    const struct pointwise own = *arguments;
    if (own.layout == ACROSS) {
        weave_across(&own, first, last, from, to, how);
    } else {
        const value gains = gains_of(&own);
        FOR_EACH_SPAN(own, first, last, weave_span, gains, from, to, how);
    }
}

/* The two usual treatments get loops with no branches. */
INLINE void weave_forms(const struct pointwise *arguments, int64_t first, int64_t last,
                        enum form from, enum form to) {
    const struct treatment how = treatment_of(arguments, to);
    if (how.conjugate || how.hartley || how.imaginary) {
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
