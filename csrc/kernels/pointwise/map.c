/* Moving elements from one stream to another: the pre- and post-passes of most algorithms. */
#include "kernels/pointwise/streams.h"

/* What happens to an element between its source and its destination. */
enum { MOVE = 0, CONJUGATE = 1, ROTATE = 2, HARTLEY = 4, IMAGINARY = 8, TREATMENTS = 16 };

INLINE int treatment_of(const struct pointwise *own) {
    return (own->conjugate ? CONJUGATE : 0) | (own->table.data ? ROTATE : 0) |
           (own->hartley ? HARTLEY : 0) |
           (own->imaginary && own->destination.form == REALS ? IMAGINARY : 0);
}

INLINE split_complex treat(split_complex z, int how, split_complex root, split_complex gains) {
    if (how & CONJUGATE) {
        z.im = vector_subtract(vector_zero(), z.im);
    }
    if (how & ROTATE) {
        z = split_multiply(z, root);
    }
    if (how & HARTLEY) {
        z = (split_complex){vector_subtract(z.re, z.im), vector_add(z.re, z.im)};
    } else if (how & IMAGINARY) {
        z.re = z.im;
    }
    return apply_gains(z, gains);
}

/* ACROSS, the bytes to one part of element i. */
INLINE int64_t part_offset(const struct stream *stream, const uint32_t *position, enum form form,
                           int64_t i, int part) {
    return form == INTERLEAVED || form == SPLIT
               ? split_offset(position, run_index(stream, 0, i)) + part * VECTOR_BYTES
               : vector_offset(position, run_index(stream, form == PARTS && part, i));
}

/* In natural order, the addresses merely advance. */
INLINE void map_tile(const struct pointwise *own, int64_t shift, int64_t first, int64_t last,
                     enum form from, enum form to, int how, bool is_natural) {
    const struct stream *source = &own->source, *destination = &own->destination;
    const uint32_t *found = is_natural ? NULL : source->position;
    const uint32_t *placed = is_natural ? NULL : destination->position;
    const char *input = source->data + shift;
    char *output = destination->data + shift;
    const split_complex gains = gains_of(own);
    for (int64_t i = first; i < last; i++) {
        split_complex z = {vector_load_once(input + part_offset(source, found, from, i, 0)),
                           from == REALS
                               ? vector_zero()
                               : vector_load_once(input + part_offset(source, found, from, i, 1))};
        z = treat(z, how, how & ROTATE ? take_table(EVERY_LANE, &own->table, i) : gains, gains);
        vector_store(output + part_offset(destination, placed, to, i, 0), z.re);
        if (to != REALS) {
            vector_store(output + part_offset(destination, placed, to, i, 1), z.im);
        }
    }
}

INLINE void map_across(const struct pointwise *own, int64_t first, int64_t last, enum form from,
                       enum form to, int how) {
    const bool is_natural = !own->source.position && !own->destination.position;
    for (int64_t tile = 0; is_natural && tile <= own->more_tiles; tile++) {
        map_tile(own, tile * own->pitch, first, last, from, to, how, true);
    }
    for (int64_t tile = 0; !is_natural && tile <= own->more_tiles; tile++) {
        map_tile(own, tile * own->pitch, first, last, from, to, how, false);
    }
}

INLINE split_complex treated(enum span span, int64_t i, const struct pointwise *own,
                             split_complex gains, enum form from, int how) {
    const split_complex root = how & ROTATE ? take_table(span, &own->table, i) : gains;
    return treat(take(span, &own->source, from, i), how, root, gains);
}

INLINE void map_span(enum span span, int64_t i, const struct pointwise *own, split_complex gains,
                     enum form from, enum form to, int how) {
    put(span, &own->destination, to, i, treated(span, i, own, gains, from, how));
}

/* The last vector may overlap the one before it, so it is read first and written last. A SPLIT
 * stream has no vector that starts anywhere, so its ragged end goes one by one. */
INLINE void map_along(const struct pointwise *own, int64_t first, int64_t last, enum form from,
                      enum form to, int how) {
    const split_complex gains = gains_of(own);
    const int64_t final = last - LANES;
    const bool overlaps = LANES > 1 && from != SPLIT && to != SPLIT && first <= final;
    const split_complex ending =
        overlaps ? treated(NEIGHBOURS, final, own, gains, from, how) : gains;
    for (; first + overlaps <= final; first += LANES) {
        map_span(NEIGHBOURS, first, own, gains, from, to, how);
    }
    if (overlaps) {
        put(NEIGHBOURS, &own->destination, to, final, ending);
        return;
    }
    for (; LANES > 1 && first < last; first++) {
        map_span(SINGLE, first, own, gains, from, to, how);
    }
}

INLINE void map_treated(const struct pointwise *arguments, int64_t first, int64_t last,
                        enum form from, enum form to, int how) {
    const struct pointwise own = *arguments;
    if (own.layout == ACROSS) {
        map_across(&own, first, last, from, to, how);
    } else {
        map_along(&own, first, last, from, to, how);
    }
}

/* What the algorithms do to long sequences. Each of these gets loops with no branches. */
enum {
    CONJUGATE_ROTATE = CONJUGATE | ROTATE,
    CONJUGATE_HARTLEY = CONJUGATE | HARTLEY,
    ROTATE_HARTLEY = ROTATE | HARTLEY
};
// clang-format off
#define FOR_EACH_ROUTE(X)                                                                          \
    X(INTERLEAVED, INTERLEAVED, MOVE) X(INTERLEAVED, INTERLEAVED, ROTATE) X(INTERLEAVED, INTERLEAVED, HARTLEY)                           \
    X(INTERLEAVED, INTERLEAVED, CONJUGATE_HARTLEY)                                                             \
    X(INTERLEAVED, PARTS, MOVE) X(INTERLEAVED, PARTS, ROTATE) X(INTERLEAVED, PARTS, HARTLEY)                           \
    X(INTERLEAVED, REALS, MOVE) X(INTERLEAVED, REALS, ROTATE) X(INTERLEAVED, REALS, IMAGINARY)                         \
    X(INTERLEAVED, SPLIT, MOVE) X(INTERLEAVED, SPLIT, ROTATE) X(INTERLEAVED, SPLIT, CONJUGATE_ROTATE)                 \
    X(PARTS, INTERLEAVED, MOVE) X(PARTS, INTERLEAVED, ROTATE)                                                    \
    X(PARTS, PARTS, MOVE) X(PARTS, PARTS, HARTLEY) X(PARTS, PARTS, ROTATE_HARTLEY)                   \
    X(REALS, INTERLEAVED, MOVE) X(REALS, INTERLEAVED, ROTATE)                                                    \
    X(REALS, SPLIT, ROTATE)                                                                         \
    X(SPLIT, INTERLEAVED, ROTATE)
// clang-format on

#define DEFINE_ROUTE(from, to, how)                                                                \
    static void map_##from##_##to##_##how(const struct pointwise *arguments, int64_t first,        \
                                          int64_t last) {                                          \
        map_treated(arguments, first, last, from, to, how);                                        \
    }
FOR_EACH_ROUTE(DEFINE_ROUTE)

static NOT_INLINE void map_any(const struct pointwise *arguments, int64_t first, int64_t last) {
    map_treated(arguments, first, last, arguments->source.form, arguments->destination.form,
                treatment_of(arguments));
}

/* destination[i] = gains * table[i] * source[i] */
void OWN(map)(const struct pointwise *arguments, int64_t first, int64_t last) {
#define LIST_ROUTE(from, to, how) [from][to][how] = map_##from##_##to##_##how,
    static pointwise_kernel *const routes[SPLIT + 1][SPLIT + 1][TREATMENTS] = {
        FOR_EACH_ROUTE(LIST_ROUTE)
    };
    pointwise_kernel *route =
        routes[arguments->source.form][arguments->destination.form][treatment_of(arguments)];
    (route ? route : map_any)(arguments, first, last);
}
