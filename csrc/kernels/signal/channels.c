/* Filters with a channel in each lane. Each lane does what SciPy does for one channel, in the same
 * order, so it has the same bits. */
#include "kernels/signal/products.h"

/* Two tiles of reals go together as the parts of a complex one do, and share the loads of taps. */
INLINE void resample(bool has_complex_taps, struct channel_filter filter, const struct tiles *tiles,
                     char *results, int64_t count) {
    const int64_t step = filter.parts * VECTOR_BYTES, width = filter.columns << has_complex_taps;
    const int64_t apart = filter.parts == 2 ? VECTOR_BYTES : tiles->pitch;
    const int64_t whole = filter.down / filter.rows * step, rest = filter.down % filter.rows;
    const char *next = tiles->data;
    for (int64_t i = 0; i < count; i += TOGETHER) {
        const char *samples[TOGETHER], *taps[TOGETHER];
        split_complex sums[TOGETHER];
        UNROLLED
        for (int r = 0; r < TOGETHER; r++) {
            const bool carries = filter.phase + rest >= filter.rows;
            samples[r] = next;
            taps[r] = filter.coefficients + filter.phase * width * REAL_BYTES;
            sums[r] = split_zero();
            next += whole + carries * step;
            filter.phase += rest - carries * filter.rows;
        }
        for (int64_t k = 0, at = 0; k < width; k += 1 + has_complex_taps, at += step) {
            UNROLLED
            for (int r = 0; r < TOGETHER; r++) {
                const vector re = vector_load(samples[r] + at),
                             im = vector_load(samples[r] + at + apart);
                const vector tap = weight_at(taps[r], k);
                if (has_complex_taps) {
                    const vector other = weight_at(taps[r], k + 1);
                    sums[r].re =
                        vector_add(sums[r].re, vector_subtract(vector_multiply(re, tap),
                                                               vector_multiply(im, other)));
                    sums[r].im = vector_add(sums[r].im, vector_add(vector_multiply(re, other),
                                                                   vector_multiply(im, tap)));
                } else {
                    sums[r] = (split_complex){add_product(tap, re, sums[r].re),
                                              add_product(tap, im, sums[r].im)};
                }
            }
        }
        UNROLLED
        for (int r = 0; r < TOGETHER; r++, results += step) {
            vector_store(results, sums[r].re);
            vector_store(results + apart, sums[r].im);
        }
    }
}

enum { MOST_BIQUADS = 4 }; /* whose state fits the registers */

/* Takes one sample through a section, and updates its state. Adding -0 changes no number. */
INLINE vector advance(bool is_biquad, int order, const vector *row, vector *state, vector x) {
    const vector y = add_product(row[0], x, state[0]);
    UNROLLED
    for (int k = 1; k <= order; k++) {
        const vector b = row[k], a = row[order + 1 + k];
        const vector later = k < order ? state[k] : vector_broadcast(-(real)0);
        state[k - 1] = is_biquad ? vector_add(add_product(b, x, vector_multiply(a, y)), later)
                                 : add_product(a, y, add_product(b, x, later));
    }
    return y;
}

/* Each sample waits for the one before, so the state stays in registers. A small one leaves room
 * for both tiles, which then fill each other's waits. */
INLINE void recur(bool is_biquad, int sections, int order, const char *rows, struct tiles from,
                  char *results, char *state, int64_t count) {
    const int size = sections * order, ways = LANES > 1 && size <= MOST_BIQUADS ? 2 : 1;
    vector weights[2 * _MAX_ORDER + 2];
    UNROLLED
    for (int i = 0; i < 2 * (size + sections); i++) {
        weights[i] = weight_at(rows, i);
    }
    for (int64_t tile = 0; tile * LANES < from.sequences; tile += ways) {
        vector held[2][_MAX_ORDER];
        UNROLLED
        for (int i = 0; i < ways * size; i++) {
            held[i / size][i % size] =
                vector_load(state + (tile + i / size) * from.pitch + i % size * VECTOR_BYTES);
        }
        for (int64_t j = 0; j < count; j++) {
            UNROLLED
            for (int way = 0; way < ways; way++) {
                const int64_t at = (tile + way) * from.pitch + j * VECTOR_BYTES;
                vector x = vector_load(from.data + at);
                UNROLLED
                for (int64_t s = 0; s < sections; s++) {
                    x = advance(is_biquad, order, weights + 2 * s * (order + 1),
                                held[way] + s * order, x);
                }
                vector_store(results + at, x);
            }
        }
        UNROLLED
        for (int i = 0; i < ways * size; i++) {
            vector_store(state + (tile + i / size) * from.pitch + i % size * VECTOR_BYTES,
                         held[i / size][i % size]);
        }
    }
}

void OWN(filter_channels)(const struct channel_filter *filter, const struct tiles *samples,
                          char *results, char *state, int64_t count) {
    if (filter->coefficient_parts == 2) {
        resample(true, *filter, samples, results, count);
    } else if (filter->structure == _RESAMPLER) {
        resample(false, *filter, samples, results, count);
    }
    struct tiles from = *samples;
    for (int64_t done = 0; filter->structure != _RESAMPLER && done < filter->rows;
         done += MOST_BIQUADS) {
        const int64_t size =
            filter->structure == _BIQUADS ? filter->rows - done : filter->columns / 2 - 1;
        const char *rows = filter->coefficients + done * filter->columns * REAL_BYTES;
#define RECUR_IF_SIZE_IS(n)                                                                        \
    if (filter->structure == _ONE_SECTION && size == (n)) {                                        \
        recur(false, 1, n, rows, from, results, state, count);                                     \
    } else if (filter->structure == _BIQUADS &&                                                    \
               (size < MOST_BIQUADS ? size : MOST_BIQUADS) == (n) && (n) <= MOST_BIQUADS) {        \
        recur(true, n, 2, rows, from, results, state + done * SPLIT_BYTES, count);                 \
    }
#define RECUR_FOR_FOUR_SIZES(n)                                                                    \
    RECUR_IF_SIZE_IS(n)                                                                            \
    RECUR_IF_SIZE_IS((n) + 1) RECUR_IF_SIZE_IS((n) + 2) RECUR_IF_SIZE_IS((n) + 3)
        RECUR_FOR_FOUR_SIZES(1)
        RECUR_FOR_FOUR_SIZES(5)
        RECUR_FOR_FOUR_SIZES(9)
        from.data = results;
    }
}
