/* The middle of a convolution, between the passes that split and those that merge.
 *
 * ALONG, lane l has held the elements l, l + LANES, ... of one sequence, so a last radix-LANES
 * butterfly across the lanes is still due. It is done, and undone, around the product.
 */
#include "kernels/butterflies/access.h"
#include "kernels/pointwise/exports.h"

#include "butterflies.h"

#define lane_butterfly JOIN(butterfly, LANES)

void OWN(multiply_across)(const struct product *product, char *tile, int64_t first, int64_t last,
                          char *offset) {
    const real *spectrum = (const real *)product->spectrum;
    const value sum = value_load(tile + first * VALUE_BYTES);
    for (int64_t k = first; k < last; k++) {
        char *address = tile + k * VALUE_BYTES;
        value_store(address,
                    value_multiply(value_load(address), value_broadcast(spectrum + 2 * k)));
    }
    if (offset && first == 0) {
        value_store(tile, value_add(value_load(tile), value_load(offset)));
        const vector headroom = vector_broadcast(product->headroom);
        value_store(offset, value_add(value_scale(sum, headroom, headroom), value_load(offset)));
    }
}

INLINE void multiply_pair(char *bin, const char *factor) {
    const real a[2] = {real_load(bin), real_load(bin + REAL_BYTES)};
    const real b[2] = {real_load(factor), real_load(factor + REAL_BYTES)};
    const value product = value_multiply(value_broadcast(a), value_broadcast(b));
    real_store(bin, vector_first(product.re));
    real_store(bin + REAL_BYTES, vector_first(product.im));
}

void OWN(multiply_bins)(char *bins, const char *spectrum, int64_t count, const char *offset,
                        char *sum, float headroom, const struct scalar *scale) {
    const int64_t bytes = count * 2 * REAL_BYTES;
    for (int64_t part = 0; part <= REAL_BYTES; part += REAL_BYTES) {
        real_store(sum + part,
                   (real_load(bins + part) * headroom + real_load(offset + part)) * real_of(scale));
    }
    int64_t at = 0;
    for (; at + VALUE_BYTES <= bytes; at += VALUE_BYTES) {
        value_store_mixed(bins + at, value_multiply(value_load_mixed(bins + at),
                                                    value_load_mixed(spectrum + at)));
    }
    for (; at < bytes; at += 2 * REAL_BYTES) {
        multiply_pair(bins + at, spectrum + at);
    }
    for (int64_t part = 0; part <= REAL_BYTES; part += REAL_BYTES) {
        real_store(bins + part, real_load(bins + part) + real_load(offset + part));
    }
}

/* Transposes the real parts, then the imaginary ones, so that half as many registers are live. */
INLINE void transpose(const char *source, int64_t sources, char *destination,
                      int64_t destinations) {
    UNROLLED
    for (int64_t part = 0; part < VALUE_BYTES; part += VECTOR_BYTES) {
        vector rows[LANES];
        UNROLLED
        for (int64_t i = 0; i < LANES; i++) {
            rows[i] =
                i < sources ? vector_load_once(source + i * VALUE_BYTES + part) : vector_zero();
        }
        vector_transpose(rows);
        UNROLLED
        for (int64_t i = 0; i < LANES; i++) {
            if (i < destinations) {
                vector_store(destination + i * VALUE_BYTES + part, rows[i]);
            }
        }
    }
}

INLINE void finish_block(const struct product *product, int64_t size, int64_t block,
                         const char *values, value bins[LANES], value twiddles[LANES]) {
    const real *coarse = (const real *)product->coarse + block * 2 * LANES;
    transpose(values, size, (char *)bins, LANES);
    UNROLLED
    for (int64_t lane = 1; lane < LANES; lane++) {
        twiddles[lane] = value_multiply(value_load_root(product->fine + lane * VALUE_BYTES),
                                        value_broadcast_root(coarse + 2 * lane));
        bins[lane] = value_multiply(bins[lane], twiddles[lane]);
    }
    struct access access = in_place((char *)bins, VALUE_BYTES, NULL);
    lane_butterfly(&access, PLAIN);
}

INLINE void multiply_blocks(const struct product *product, int64_t size, char *tile, int64_t first,
                            int64_t last) {
    for (int64_t block = first / size; block * size < last; block++) {
        char *values = tile + block * size * VALUE_BYTES;
        const char *spectrum = product->spectrum + block * LANES * VALUE_BYTES;
        value bins[LANES], twiddles[LANES];
        finish_block(product, size, block, values, bins, twiddles);
        UNROLLED
        for (int64_t i = 0; i < LANES; i++) {
            bins[i] = value_multiply(bins[i], value_load(spectrum + i * VALUE_BYTES));
        }
        struct access access = in_place((char *)bins, VALUE_BYTES, NULL);
        lane_butterfly(&access, INVERSE);
        UNROLLED
        for (int64_t lane = 1; lane < LANES; lane++) {
            bins[lane] = value_multiply_conjugate(bins[lane], twiddles[lane]);
        }
        transpose((const char *)bins, LANES, values, size);
    }
}

void OWN(multiply_along)(const struct product *product, char *tile, int64_t first, int64_t last,
                         char *offset) {
    const struct product own = *product;
    (void)offset;
    if (own.block == LANES) {
        multiply_blocks(&own, LANES, tile, first, last);
    } else {
        multiply_blocks(&own, own.block, tile, first, last);
    }
}
