/* Between a row of the caller's and a block of a convolution. The padding, the cropping, the
 * weights and the scale all ride on this one move. */
#include "kernels/signal/reals.h"

void OWN(twist)(const struct twisting *row, char *tile, int64_t first, int64_t last) {
    const struct reals re = row->parts[0], im = row->parts[1];
    const real *weights = row->weights;
    if (row->is_interleaved) {
        for (int64_t v = first; v < last; v++) {
            const value pairs = {take(&re, 2 * v * LANES), take(&re, (2 * v + 1) * LANES)};
            value_store(tile + v * VALUE_BYTES, value_split(pairs));
        }
        return;
    }
    for (int64_t v = first; v < last; v++) {
        const value z = {take(&re, v * LANES), take(&im, v * LANES)};
        value_store(tile + v * VALUE_BYTES,
                    weights ? value_multiply_conjugate(z, value_broadcast_root(weights + 2 * v))
                            : z);
    }
}

void OWN(untwist)(const struct twisting *row, char *tile, int64_t first, int64_t last) {
    const struct reals re = row->parts[0], im = row->parts[1];
    const real *weights = row->weights;
    const vector scale = vector_broadcast(real_of(row->scale));
    if (row->is_interleaved) {
        for (int64_t v = first; v < last; v++) {
            const value pairs =
                value_join(value_scale(value_load(tile + v * VALUE_BYTES), scale, scale));
            put(&re, 2 * v * LANES, pairs.re);
            put(&re, (2 * v + 1) * LANES, pairs.im);
        }
        return;
    }
    for (int64_t v = first; v < last; v++) {
        value z = value_scale(value_load(tile + v * VALUE_BYTES), scale, scale);
        z = weights ? value_multiply(z, value_broadcast_root(weights + 2 * v)) : z;
        put(&re, v * LANES, z.re);
        put(&im, v * LANES, z.im);
    }
}
