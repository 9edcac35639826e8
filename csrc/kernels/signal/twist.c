/* Between a row of the caller's and a block of a convolution. The padding, the cropping, the
 * weights and the scale all ride on this one move. */
#include "kernels/signal/exports.h"

/* The lanes [*from, *to) of the vector at real i are those in memory. */
INLINE bool find_lanes(const struct reals *row, int64_t i, int *from, int *to) {
    *from = filled_lanes(row->first - i);
    *to = filled_lanes(row->last - i);
    return *from < *to;
}

INLINE char *real_at(const struct reals *row, int64_t i) {
    return (char *)beyond(row->data, i * REAL_BYTES);
}

INLINE vector take(const struct reals *row, int64_t i) {
    if (i >= row->first && i + LANES <= row->last) {
        return vector_load(real_at(row, i));
    }
    int from, to;
    if (!find_lanes(row, i, &from, &to)) {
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

INLINE void put(const struct reals *row, int64_t i, vector a) {
    int from, to;
    if (i >= row->first && i + LANES <= row->last) {
        vector_store(real_at(row, i), a);
    } else if (find_lanes(row, i, &from, &to)) {
        real lanes[2 * LANES];
        vector_store(lanes, a);
        vector_store(lanes + LANES, a);
        vector_store_first(real_at(row, i + from), vector_load(lanes + from), to - from);
    }
}

/* Vectors of a row that are evenly spaced. Those that are not whole in memory share a spare one,
 * so the loop over them needs no test. */
struct course {
    char *data;
    int64_t stride, count;
};

/* The longest course of at most that many vectors, `step` reals apart, from real i on. */
INLINE struct course course_from(const struct reals *row, int64_t i, int64_t step, int64_t most,
                                 vector *spare) {
    const bool is_whole = i >= row->first && i + LANES <= row->last;
    const int64_t room = (is_whole ? row->last : row->first) - i - LANES;
    const int64_t count = i >= row->last ? most : room < 0 ? 1 : 1 + room / step;
    return (struct course){is_whole ? real_at(row, i) : (char *)spare,
                           is_whole ? step * REAL_BYTES : 0, count < most ? count : most};
}

/* How the values are made. The members are constants wherever this is inlined. */
struct manner {
    bool loads, is_interleaved;
};

INLINE void move_value(struct manner how, const real *weight, vector scale, char *low, char *high,
                       char *in_tile) {
    if (how.loads) {
        const value z = {vector_load_once(low), vector_load_once(high)};
        value_store(in_tile, how.is_interleaved ? value_split(z)
                             : weight ? value_multiply_conjugate(z, value_broadcast_root(weight))
                                      : z);
        return;
    }
    value z = value_scale(value_load(in_tile), scale, scale);
    z = how.is_interleaved ? value_join(z)
        : weight           ? value_multiply(z, value_broadcast_root(weight))
                           : z;
    vector_store(low, z.re);
    vector_store(high, z.im);
}

INLINE void move_values(struct manner how, const struct twisting *row, char *tile, int64_t first,
                        int64_t last) {
    const struct reals *rows[] = {row->parts, row->parts + !how.is_interleaved};
    const int64_t step = how.is_interleaved ? 2 * LANES : LANES;
    const real *weights = row->weights;
    const vector scale = vector_broadcast(how.loads ? 1 : real_of(row->scale));
    for (int64_t v = first; v < last;) {
        const int64_t starts[] = {v * step, v * step + step - LANES};
        vector spares[2];
        const struct course low = course_from(rows[0], starts[0], step, last - v, spares);
        const struct course high = course_from(rows[1], starts[1], step, low.count, spares + 1);
        const bool is_spare[] = {!low.stride, !high.stride};
        UNROLLED
        for (int i = 0; i < 2; i++) {
            spares[i] = how.loads && is_spare[i] ? take(rows[i], starts[i]) : vector_zero();
        }
        for (int64_t i = 0; i < high.count; i++, v++) {
            move_value(how, weights ? weights + 2 * v : NULL, scale, low.data + i * low.stride,
                       high.data + i * high.stride, tile + v * VALUE_BYTES);
        }
        UNROLLED
        for (int i = 0; i < 2; i++) {
            if (!how.loads && is_spare[i]) {
                put(rows[i], starts[i], spares[i]);
            }
        }
    }
}

void OWN(twist)(const struct twisting *row, char *tile, int64_t first, int64_t last) {
    if (row->is_interleaved) {
        move_values((struct manner){true, true}, row, tile, first, last);
    } else {
        move_values((struct manner){true, false}, row, tile, first, last);
    }
}

void OWN(untwist)(const struct twisting *row, char *tile, int64_t first, int64_t last) {
    if (row->is_interleaved) {
        move_values((struct manner){false, true}, row, tile, first, last);
    } else {
        move_values((struct manner){false, false}, row, tile, first, last);
    }
}
