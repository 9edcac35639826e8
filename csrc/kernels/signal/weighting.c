/* Moving a row of the caller's into or out of a block of a convolution. That one move also pads or
 * crops the row, scales it, and applies the weights of a right-angle convolution. */
#include "kernels/signal/exports.h"

INLINE char *real_at(const struct reals *row, int64_t i) {
    return row->data + (i - row->first) * REAL_BYTES;
}

/* The next two are for a vector at real i of which only some lanes, or none, are in memory. */
INLINE vector load_partial(const struct reals *row, int64_t i) {
    const int from = filled_lanes(row->first - i), to = filled_lanes(row->last - i);
    if (from >= to) {
        return vector_zero();
    }
    const vector a = vector_load_first(real_at(row, i + from), to - from);
    if (!from) {
        return a;
    }
    real lanes[2 * LANES];
    vector_store(lanes, vector_zero());
    vector_store(lanes + from, a);
    return vector_load(lanes);
}

INLINE void store_partial(const struct reals *row, int64_t i, vector a) {
    const int from = filled_lanes(row->first - i), to = filled_lanes(row->last - i);
    if (from < to) {
        real lanes[2 * LANES];
        vector_store(lanes, a);
        vector_store(lanes + LANES, a);
        vector_store_first(real_at(row, i + from), vector_load(lanes + from), to - from);
    }
}

/* Evenly spaced vectors of a row. Those that are not wholly in memory have a stride of 0 and stand
 * in a spare vector, so that the loop over a run needs no test. */
struct run {
    char *data;
    int64_t stride, count;
};

/* The longest run of at most that many vectors, `step` reals apart, from real i on. */
INLINE struct run run_from(const struct reals *row, int64_t i, int64_t step, int64_t most,
                           vector *spare) {
    const bool is_whole = i >= row->first && i + LANES <= row->last;
    const int64_t room = (is_whole ? row->last : row->first) - i - LANES;
    const int64_t count = i >= row->last ? most : room < 0 ? 1 : 1 + room / step;
    return (struct run){is_whole ? real_at(row, i) : (char *)spare,
                        is_whole ? step * REAL_BYTES : 0, count < most ? count : most};
}

/* `loads` and `is_interleaved` are constants wherever this is inlined. */
INLINE void move_vectors(bool loads, bool is_interleaved, const struct weighting *row, char *tile,
                         int64_t first, int64_t last) {
    const struct reals *lows = row->parts, *highs = lows + !is_interleaved;
    const int64_t step = is_interleaved ? 2 * LANES : LANES;
    const real *weights = row->weights;
    const vector scale = vector_broadcast(loads ? 1 : real_of(row->scale));
    for (int64_t v = first; v < last;) {
        const int64_t low_start = v * step, high_start = low_start + step - LANES;
        vector spares[2];
        const struct run low = run_from(lows, low_start, step, last - v, spares);
        const struct run high = run_from(highs, high_start, step, low.count, spares + 1);
        spares[0] = loads && !low.stride ? load_partial(lows, low_start) : vector_zero();
        spares[1] = loads && !high.stride ? load_partial(highs, high_start) : vector_zero();
        for (int64_t i = 0; i < high.count; i++, v++) {
            char *low_vector = low.data + i * low.stride,
                 *high_vector = high.data + i * high.stride;
            if (loads) {
                const split_complex z = {vector_load_once(low_vector),
                                         vector_load_once(high_vector)};
                split_store(tile + v * SPLIT_BYTES,
                            is_interleaved ? deinterleave(z)
                            : weights
                                ? split_multiply_conjugate(z, split_broadcast_root(weights + 2 * v))
                                : z);
            } else {
                split_complex z = split_scale(split_load(tile + v * SPLIT_BYTES), scale, scale);
                z = is_interleaved ? interleave(z)
                    : weights      ? split_multiply(z, split_broadcast_root(weights + 2 * v))
                                   : z;
                vector_store(low_vector, z.re);
                vector_store(high_vector, z.im);
            }
        }
        if (!loads && !low.stride) {
            store_partial(lows, low_start, spares[0]);
        }
        if (!loads && !high.stride) {
            store_partial(highs, high_start, spares[1]);
        }
    }
}

void OWN(load_weighted)(const struct weighting *row, char *tile, int64_t first, int64_t last) {
    if (row->is_interleaved) {
        move_vectors(true, true, row, tile, first, last);
    } else {
        move_vectors(true, false, row, tile, first, last);
    }
}

void OWN(store_weighted)(const struct weighting *row, char *tile, int64_t first, int64_t last) {
    if (row->is_interleaved) {
        move_vectors(false, true, row, tile, first, last);
    } else {
        move_vectors(false, false, row, tile, first, last);
    }
}
