/* The step between a real transform and the complex one of half its length. */
#include "kernels/untangle.h"

#include "kernels/phases.h"

/* FORWARDS leaves its scale to the complex transform. */
enum way { FORWARDS, CONJUGATED, BACKWARDS };

INLINE struct bins treated(struct bins bins, value root, enum way way, value gains) {
    if (way == BACKWARDS) {
        return untangled(scaled(bins, gains), root, true);
    }
    bins = untangled(bins, root, false);
    return way == CONJUGATED ? scaled(bins, gains) : bins;
}

INLINE value gains_towards(enum way way, const struct rows *rows) {
    const value gains = gains_for(rows);
    return way == BACKWARDS ? value_add(gains, gains) : gains;
}

INLINE struct bins take_bins(const struct untangling *own, const char *input, int64_t k) {
    const char *mirror = input + (own->half - k - LANES + 1) * 2 * REAL_BYTES;
    return (struct bins){value_load_mixed(input + k * 2 * REAL_BYTES),
                         value_reverse(value_load_mixed(mirror))};
}

INLINE void put_bins(const struct untangling *own, char *output, int64_t k, struct bins bins) {
    value_store_mixed(output + k * 2 * REAL_BYTES, bins.low);
    value_store_mixed(output + (own->half - k - LANES + 1) * 2 * REAL_BYTES,
                      value_reverse(bins.high));
}

/* The first and last bins of the real sequence are real, and together are bin 0 of the pairs. */
INLINE void ends_along(const struct untangling *own, const char *input, char *output, enum way way,
                       real scale) {
    const int64_t end = own->half * 2 * REAL_BYTES, second = way == BACKWARDS ? end : REAL_BYTES;
    const real a = real_load(input) * scale, b = real_load(input + second) * scale;
    real_store(output, a + b);
    real_store(output + (way == BACKWARDS ? REAL_BYTES : end), a - b);
    if (way != BACKWARDS) {
        real_store(output + REAL_BYTES, 0);
        real_store(output + end + REAL_BYTES, 0);
    }
}

/* Each vector is read before the one before it is written. That shortens the chain of operations
 * that wait for each other, and lets the last vector overlap. */
INLINE void along(const struct untangling *untangling, const char *input, char *output,
                  const struct rows *rows, enum way way) {
    const struct untangling own = *untangling;
    const value gains = gains_towards(way, rows);
    const int64_t ahead = way == BACKWARDS ? rows->input_ahead : rows->output_ahead;
    const int64_t last = own.last - 1, last_bin = 1 + vector_start(last, own.half >> 1);
    for (int64_t more = rows->more;; more--) {
        if (own.first == 0) {
            ends_along(&own, input, output, way, way == FORWARDS ? 1 : real_of(rows->scale));
        }
        if (own.first <= last) {
            struct bins bins =
                take_bins(&own, input, own.first < last ? 1 + own.first * LANES : last_bin);
            for (int64_t i = own.first, k = 1 + i * LANES; i < last; i++, k += LANES) {
                if (ahead) {
                    prefetch_bytes(way == BACKWARDS ? input : output, ahead + 2 * i * VALUE_BYTES,
                                   2 * VALUE_BYTES);
                }
                const struct bins next =
                    take_bins(&own, input, k + LANES < last_bin ? k + LANES : last_bin);
                put_bins(&own, output, k,
                         treated(bins, value_load(own.roots + i * VALUE_BYTES), way, gains));
                bins = next;
            }
            put_bins(&own, output, last_bin,
                     treated(bins, value_load(own.roots + last * VALUE_BYTES), way, gains));
        }
        if (!more) {
            return;
        }
        input += rows->input_pitch;
        output += rows->output_pitch;
    }
}

INLINE void across(const struct untangling *untangling, char *tile, const struct rows *rows,
                   enum way way) {
    const struct untangling own = *untangling;
    const int64_t span = rows->more * rows->output_pitch,
                  pitch = rows->more ? rows->output_pitch : 1;
    const value gains = gains_towards(way, rows);
    for (int64_t k = 0; k <= own.half / 2; k++) {
        char *low = tile + value_offset(own.position, k);
        char *high = tile + value_offset(own.position, own.half - k);
        for (int64_t shift = 0; k == 0 && shift <= span; shift += pitch) {
            const vector second =
                vector_load(way == BACKWARDS ? high + shift : low + shift + VECTOR_BYTES);
            const vector first = vector_load(low + shift);
            const value ends = {vector_add(first, second), vector_subtract(first, second)};
            value_store(low + shift, (value){ends.re, way == BACKWARDS ? ends.im : vector_zero()});
            value_store(high + shift, (value){ends.im, vector_zero()});
        }
        for (int64_t shift = 0; k > 0 && shift <= span; shift += pitch) {
            const struct bins bins =
                treated((struct bins){value_load(low + shift), value_load(high + shift)},
                        value_broadcast((const real *)own.roots + 2 * (k - 1)), way, gains);
            value_store(low + shift, bins.low);
            value_store(high + shift, bins.high);
        }
    }
}

void OWN(untangle_along)(const struct untangling *untangling, const char *input, char *output,
                         const struct rows *rows) {
    if (untangling->backwards) {
        along(untangling, input, output, rows, BACKWARDS);
    } else if (rows->conjugate) {
        along(untangling, input, output, rows, CONJUGATED);
    } else {
        along(untangling, input, output, rows, FORWARDS);
    }
}

void OWN(untangle_across)(const struct untangling *untangling, const char *input, char *tile,
                          const struct rows *rows) {
    (void)input;
    if (untangling->backwards) {
        across(untangling, tile, rows, BACKWARDS);
    } else if (rows->conjugate) {
        across(untangling, tile, rows, CONJUGATED);
    } else {
        across(untangling, tile, rows, FORWARDS);
    }
}
