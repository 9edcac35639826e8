/* Moving elements from one stream to another: the pre- and post-passes of most algorithms. */
#include "kernels/streams.h"

INLINE void weave_span(enum span span, int64_t i, const struct pointwise *arguments, value gains,
                       enum form from, enum form to) {
    value z = take(span, &arguments->source, from, i);
    if (arguments->conjugate) {
        z.im = vector_subtract(vector_zero(), z.im);
    }
    if (arguments->table.data) {
        z = value_multiply(z, take_table(span, &arguments->table, i));
    } else if (to == PARTS && arguments->hartley) {
        z = (value){vector_subtract(z.re, z.im), vector_add(z.re, z.im)};
    } else if (to == REALS && arguments->imaginary) {
        z.re = z.im;
    }
    put(span, &arguments->destination, to, i, value_scale(z, gains.re, gains.im));
}

INLINE void weave_forms(const struct pointwise *arguments, int64_t first, int64_t last,
                        enum form from, enum form to) {
    const struct pointwise own = *arguments;
    const value gains = gains_of(&own);
    FOR_EACH_SPAN(own, first, last, weave_span, gains, from, to);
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
    weave_forms(arguments, first, last, arguments->source.form, arguments->destination.form);
}

/* destination[i] = gains * table[i] * source[i] */
void OWN(weave)(const struct pointwise *arguments, int64_t first, int64_t last) {
#define LIST_ROUTE(from, to) [from][to] = weave_##from##_##to,
    static pointwise_kernel *const routes[VALUES + 1][VALUES + 1] = { FOR_EACH_ROUTE(LIST_ROUTE) };
    pointwise_kernel *route = routes[arguments->source.form][arguments->destination.form];
    (route ? route : weave_any)(arguments, first, last);
}

INLINE void gather_numbers(const struct pointwise *own, int64_t first, int64_t last, enum form from,
                           enum form to) {
    const real scale = real_of(own->scale);
    for (int64_t i = first; i < last; i++) {
        const int64_t j = own->index[i];
        const char *source =
            own->source.data + (from == VALUES ? split_index(j) : 2 * j) * REAL_BYTES;
        char *destination =
            own->destination.data +
            (to == VALUES ? split_index(i) : 2 * run_index(&own->destination, 0, i)) * REAL_BYTES;
        const real re = real_load(source);
        const real im = real_load(source + (from == VALUES ? VECTOR_BYTES : REAL_BYTES));
        real_store(destination, to == VALUES ? re : re * scale);
        real_store(destination + (to == VALUES ? VECTOR_BYTES : REAL_BYTES),
                   to == VALUES ? im : im * scale);
    }
}

/* destination[i] = source[index[i]], for PAIRS and VALUES. ALONG into PAIRS, it also scales. */
void OWN(gather)(const struct pointwise *arguments, int64_t first, int64_t last) {
    const struct pointwise own = *arguments;
    if (own.layout == ACROSS) {
        for (int64_t i = first; i < last; i++) {
            value_store(own.destination.data + run_index(&own.destination, 0, i) * VALUE_BYTES,
                        value_load(own.source.data + own.index[i] * VALUE_BYTES));
        }
    } else if (own.destination.form == VALUES) {
        gather_numbers(&own, first, last, PAIRS, VALUES);
    } else if (own.source.form == VALUES) {
        gather_numbers(&own, first, last, VALUES, PAIRS);
    } else {
        gather_numbers(&own, first, last, PAIRS, PAIRS);
    }
}
