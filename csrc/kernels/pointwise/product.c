/* The middle of a convolution, between its DIF and its DIT passes.
 *
 * ALONG, lane l has held the elements l, l + LANES, ... of one sequence, so a last radix-LANES
 * butterfly across the lanes is still due. It is done, and undone, around the product.
 */
#include "kernels/butterflies/in_place.h"
#include "kernels/pointwise/exports.h"

#define lane_butterfly JOIN(butterfly, LANES)

/* Adding to every result is adding to product 0, and bin 0 is the sum of the inputs. So the offset
 * costs no pass of its own. `sum` is a copy of that bin, of that many reals. */
INLINE void exchange_offset(const struct product *product, const char *sum, char *products,
                            char *offset, int64_t reals) {
    for (int64_t at = 0; offset && at < reals * REAL_BYTES; at += REAL_BYTES) {
        const real number = real_load(offset + at);
        real_store(products + at, real_load(products + at) + number);
        real_store(offset + at, real_load(sum + at) * product->headroom + number);
    }
}

void OWN(multiply_across)(const struct product *product, const char *bins, char *products,
                          int64_t first, int64_t last, char *offset) {
    const real *spectrum = (const real *)product->spectrum;
    const uint32_t *position = product->position;
    const split_complex sum = split_load(bins + split_offset(position, first));
    for (int64_t k = first; k < last; k++) {
        split_store(products + k * SPLIT_BYTES,
                    split_multiply(split_load(bins + split_offset(position, k)),
                                   split_broadcast(spectrum + 2 * k)));
    }
    exchange_offset(product, (const char *)&sum, products, first ? NULL : offset, 2 * LANES);
}

void OWN(multiply_bins)(const struct product *product, const char *bins, char *products,
                        int64_t first, int64_t last, char *offset) {
    const char *spectrum = product->spectrum;
    const real sum[2] = {real_load(bins), real_load(bins + REAL_BYTES)};
    int64_t at = first * COMPLEX_BYTES;
    for (; at + SPLIT_BYTES <= last * COMPLEX_BYTES; at += SPLIT_BYTES) {
        split_store_mixed(products + at, split_multiply(split_load_mixed(bins + at),
                                                        split_load_mixed(spectrum + at)));
    }
    for (; at < last * COMPLEX_BYTES; at += COMPLEX_BYTES) {
        const real bin[2] = {real_load(bins + at), real_load(bins + at + REAL_BYTES)};
        const split_complex z =
            split_multiply(split_broadcast(bin), split_broadcast((const real *)(spectrum + at)));
        real_store(products + at, vector_first(z.re));
        real_store(products + at + REAL_BYTES, vector_first(z.im));
    }
    exchange_offset(product, (const char *)sum, products, first ? NULL : offset, 2);
}

/* Transposes the real parts, then the imaginary ones, so that half as many registers are live. */
INLINE void transpose(const char *source, int64_t sources, char *destination,
                      int64_t destinations) {
    UNROLLED
    for (int64_t part = 0; part < SPLIT_BYTES; part += VECTOR_BYTES) {
        vector rows[LANES];
        UNROLLED
        for (int64_t i = 0; i < LANES; i++) {
            rows[i] =
                i < sources ? vector_load_once(source + i * SPLIT_BYTES + part) : vector_zero();
        }
        vector_transpose(rows);
        UNROLLED
        for (int64_t i = 0; i < LANES; i++) {
            if (i < destinations) {
                vector_store(destination + i * SPLIT_BYTES + part, rows[i]);
            }
        }
    }
}

INLINE void find_twiddles(const struct product *product, int64_t block,
                          split_complex twiddles[LANES]) {
    if (product->period) {
        const char *table = product->fine + block % product->period * LANES * SPLIT_BYTES;
        UNROLLED
        for (int64_t lane = 1; lane < LANES; lane++) {
            twiddles[lane] = split_load_root(table + lane * SPLIT_BYTES);
        }
        return;
    }
    const real *coarse = (const real *)product->coarse + block * 2 * LANES;
    UNROLLED
    for (int64_t lane = 1; lane < LANES; lane++) {
        twiddles[lane] = split_multiply(split_load_root(product->fine + lane * SPLIT_BYTES),
                                        split_broadcast_root(coarse + 2 * lane));
    }
}

/* The blocks [first, last), of `size` split vectors. `stage` is a constant wherever this is
 * inlined, and so is `size` if it fills the lanes. */
INLINE void multiply_blocks(const struct product *product, enum stage stage, int64_t size,
                            char *tile, int64_t first, int64_t last) {
    struct pace pace = take_pace(stage == THERE_AND_BACK ? product->lookahead : NULL,
                                 2 * (last - first), LANES * SPLIT_BYTES);
    for (int64_t block = first; block < last; block++) {
        char *vectors = tile + block * product->block * SPLIT_BYTES;
        char *spectrum = product->spectrum + block * LANES * SPLIT_BYTES;
        split_complex bins[LANES], twiddles[LANES];
        struct access access = {
            .source = (char *)bins, .destination = (char *)bins, .stride = SPLIT_BYTES};
        look_ahead(&pace);
        if (stage != FROM_SPECTRUM) {
            transpose(vectors, size, (char *)bins, LANES);
        }
        find_twiddles(product, block, twiddles);
        if (stage != FROM_SPECTRUM) {
            UNROLLED
            for (int64_t lane = 1; lane < LANES; lane++) {
                bins[lane] = split_multiply(bins[lane], twiddles[lane]);
            }
            access.destination = stage == TO_SPECTRUM ? spectrum : access.destination;
            lane_butterfly(&access, FORWARD);
        }
        if (stage == TO_SPECTRUM) {
            continue;
        }
        UNROLLED
        for (int64_t i = 0; i < LANES; i++) {
            const split_complex factor = split_load(spectrum + i * SPLIT_BYTES);
            bins[i] = stage == FROM_SPECTRUM ? factor : split_multiply(bins[i], factor);
        }
        look_ahead(&pace);
        lane_butterfly(&access, INVERSE);
        UNROLLED
        for (int64_t lane = 1; lane < LANES; lane++) {
            bins[lane] = split_multiply_conjugate(bins[lane], twiddles[lane]);
        }
        transpose((const char *)bins, LANES, vectors, size);
    }
}

/* Only a filter goes FROM_SPECTRUM, and its blocks fill the lanes. */
static NOT_INLINE void multiply_sized(const struct product *product, int64_t size, char *tile,
                                      int64_t first, int64_t last) {
    const struct product own = *product;
    if (own.stage == FROM_SPECTRUM) {
        multiply_blocks(&own, FROM_SPECTRUM, LANES, tile, first, last);
    } else if (own.stage == TO_SPECTRUM) {
        multiply_blocks(&own, TO_SPECTRUM, size, tile, first, last);
    } else if (size == LANES) {
        multiply_blocks(&own, THERE_AND_BACK, LANES, tile, first, last);
    } else {
        multiply_blocks(&own, THERE_AND_BACK, size, tile, first, last);
    }
}

void OWN(multiply_along)(const struct product *product, const char *bins, char *tile, int64_t first,
                         int64_t last, char *offset) {
    const int64_t size = product->block, whole = last / size;
    (void)bins, (void)offset; /* it works in place; a Rader ALONG uses multiply_bins instead */
    multiply_sized(product, size, tile, first / size, whole);
    if (whole * size < last) {
        multiply_sized(product, last - whole * size, tile, whole, whole + 1);
    }
}
