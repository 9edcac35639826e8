/* Vectors of a row that may end anywhere. */
#ifndef SANGI_KERNELS_SIGNAL_REALS_H
#define SANGI_KERNELS_SIGNAL_REALS_H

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

#endif
