/* Reading and writing a `struct stream`, so that a pointwise kernel is written once for both
 * layouts. The span and the form are constants wherever these are inlined. */
#ifndef SANGI_KERNELS_POINTWISE_STREAMS_H
#define SANGI_KERNELS_POINTWISE_STREAMS_H

#include "kernels/pointwise/exports.h"

/* What one iteration of a loop covers. */
enum span {
    EVERY_LANE, /* ACROSS: one element of LANES transforms */
    NEIGHBOURS, /* ALONG: LANES elements of one transform */
    SINGLE      /* ALONG: one element, at a ragged end */
};

/* Calls body(span, i, &own, ...) so as to cover the elements [first, last). `own` is a local copy
 * of the arguments, which the stores cannot alias. */
#define FOR_EACH_SPAN(own, first, last, body, ...)                                                 \
    do {                                                                                           \
        int64_t element = (first);                                                                 \
        for (; (own).layout == ACROSS && element < (last); element++) {                            \
            for (int64_t tile = 0; tile <= (own).more_tiles; tile++) {                             \
                struct pointwise shifted = (own);                                                  \
                shifted.source.data += tile * (own).pitch;                                         \
                shifted.destination.data += tile * (own).pitch;                                    \
                body(EVERY_LANE, element, &shifted, __VA_ARGS__);                                  \
            }                                                                                      \
        }                                                                                          \
        for (; element + LANES <= (last); element += LANES) {                                      \
            body(NEIGHBOURS, element, &(own), __VA_ARGS__);                                        \
        }                                                                                          \
        for (; element < (last); element++) {                                                      \
            body(SINGLE, element, &(own), __VA_ARGS__);                                            \
        }                                                                                          \
    } while (0)

INLINE vector take_real(enum span span, const struct stream *stream, int64_t index, bool back) {
    if (span == EVERY_LANE) {
        return vector_load(stream->data + vector_offset(stream->position, index));
    }
    if (span == SINGLE) {
        return vector_broadcast(real_load(stream->data + index * REAL_BYTES));
    }
    return back ? vector_reverse(vector_load(stream->data + (index - LANES + 1) * REAL_BYTES))
                : vector_load(stream->data + index * REAL_BYTES);
}

INLINE void put_real(enum span span, const struct stream *stream, int64_t index, bool back,
                     vector a) {
    if (span == EVERY_LANE) {
        vector_store(stream->data + vector_offset(stream->position, index), a);
    } else if (span == SINGLE) {
        real_store(stream->data + index * REAL_BYTES, vector_first(a));
    } else if (back) {
        vector_store(stream->data + (index - LANES + 1) * REAL_BYTES, vector_reverse(a));
    } else {
        vector_store(stream->data + index * REAL_BYTES, a);
    }
}

INLINE split_complex take_complex(enum span span, const struct stream *stream, int64_t index,
                                  bool back) {
    if (span == EVERY_LANE) {
        return split_load(stream->data + split_offset(stream->position, index));
    }
    if (span == SINGLE) {
        return (split_complex){take_real(SINGLE, stream, 2 * index, false),
                               take_real(SINGLE, stream, 2 * index + 1, false)};
    }
    return back ? split_load_interleaved_reversed(stream->data +
                                                  (index - LANES + 1) * 2 * REAL_BYTES)
                : split_load_interleaved(stream->data + index * 2 * REAL_BYTES);
}

INLINE void put_complex(enum span span, const struct stream *stream, int64_t index, bool back,
                        split_complex z) {
    if (span == EVERY_LANE) {
        split_store(stream->data + split_offset(stream->position, index), z);
    } else if (span == SINGLE) {
        put_real(SINGLE, stream, 2 * index, false, z.re);
        put_real(SINGLE, stream, 2 * index + 1, false, z.im);
    } else if (back && BLOCKS == 1) {
        split_store_reversed(stream->data + (index - LANES + 1) * 2 * REAL_BYTES, z);
    } else if (back) {
        split_store_interleaved(stream->data + (index - LANES + 1) * 2 * REAL_BYTES,
                                split_reverse(z));
    } else {
        split_store_interleaved(stream->data + index * 2 * REAL_BYTES, z);
    }
}

/* Where the real part of element i of SPLIT lies, ALONG. The imaginary part is LANES further. */
INLINE int64_t split_index(int64_t i) { return i + (i & -LANES); }

INLINE int64_t run_index(const struct stream *stream, int run, int64_t i) {
    return stream->origin[run] + stream->direction[run] * i;
}

INLINE split_complex take(enum span span, const struct stream *stream, enum form form, int64_t i) {
    if (form == SPLIT && span != EVERY_LANE) {
        return (split_complex){take_real(span, stream, split_index(i), false),
                               take_real(span, stream, split_index(i) + LANES, false)};
    }
    if (form == INTERLEAVED || form == SPLIT) {
        return take_complex(span, stream, run_index(stream, 0, i), stream->direction[0] < 0);
    }
    return (split_complex){
        take_real(span, stream, run_index(stream, 0, i), stream->direction[0] < 0),
        form == PARTS ? take_real(span, stream, run_index(stream, 1, i), stream->direction[1] < 0)
                      : vector_zero()};
}

INLINE void put(enum span span, const struct stream *stream, enum form form, int64_t i,
                split_complex z) {
    if (form == SPLIT && span != EVERY_LANE) {
        put_real(span, stream, split_index(i), false, z.re);
        put_real(span, stream, split_index(i) + LANES, false, z.im);
    } else if (form == INTERLEAVED || form == SPLIT) {
        put_complex(span, stream, run_index(stream, 0, i), stream->direction[0] < 0, z);
    } else {
        put_real(span, stream, run_index(stream, 0, i), stream->direction[0] < 0, z.re);
        if (form == PARTS) {
            put_real(span, stream, run_index(stream, 1, i), stream->direction[1] < 0, z.im);
        }
    }
}

/* A table holds one number an element, which ACROSS is common to the lanes. */
INLINE split_complex take_table(enum span span, const struct stream *table, int64_t i) {
    return take(span == EVERY_LANE ? SINGLE : span, table, PARTS, i);
}

/* The factors for the real and the imaginary parts. */
INLINE split_complex gains_of(const struct pointwise *arguments) {
    const real scale = real_of(arguments->scale);
    return (split_complex){vector_broadcast(scale * arguments->gain[0]),
                           vector_broadcast(scale * arguments->gain[1])};
}

#endif
