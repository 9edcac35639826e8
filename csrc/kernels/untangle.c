/* Between the spectrum of a real sequence and that of the same numbers read as pairs.
 *
 * With a and b the bins k and half - k on one side, and t = c (a - conj b), the bins on the other
 * side are conj b + t and conj(a - t). Forwards c is (1 - i root^k) / 2. Backwards it is the
 * conjugate, and the bins are doubled.
 */
#include "kernels/phases.h"

struct bins {
    value low, high;
};

/* `plain` is the forward transform, which leaves its scale to the complex one. */
INLINE struct bins untangled(value a, value b, value c, bool plain, value gains) {
    if (!plain) {
        a = value_scale(a, gains.re, gains.im);
        b = value_scale(b, gains.re, gains.im);
    }
    const value difference = {vector_subtract(a.re, b.re), vector_add(a.im, b.im)};
    const value t = plain ? value_multiply(difference, c) : value_multiply_conjugate(difference, c);
    return (struct bins){{vector_add(b.re, t.re), vector_subtract(t.im, b.im)},
                         {vector_subtract(a.re, t.re), vector_subtract(t.im, a.im)}};
}

INLINE value gains_towards(const struct untangling *own, const struct rows *rows) {
    const value gains = gains_for(rows);
    return own->backwards ? value_add(gains, gains) : gains;
}

INLINE struct bins take_bins(const struct untangling *own, const char *input, int64_t k, int64_t i,
                             bool plain, value gains) {
    const char *mirror = input + (own->half - k - LANES + 1) * 2 * REAL_BYTES;
    return untangled(value_load_mixed(input + k * 2 * REAL_BYTES),
                     value_reverse(value_load_mixed(mirror)),
                     value_load(own->roots + i * VALUE_BYTES), plain, gains);
}

INLINE void put_bins(const struct untangling *own, char *output, int64_t k, struct bins bins) {
    value_store_mixed(output + k * 2 * REAL_BYTES, bins.low);
    value_store_mixed(output + (own->half - k - LANES + 1) * 2 * REAL_BYTES,
                      value_reverse(bins.high));
}

/* The first and last bins of the real sequence are real, and together are bin 0 of the pairs. */
INLINE void ends_along(const struct untangling *own, const char *input, char *output, real scale) {
    const int64_t end = own->half * 2 * REAL_BYTES, second = own->backwards ? end : REAL_BYTES;
    const real a = real_load(input) * scale, b = real_load(input + second) * scale;
    real_store(output, a + b);
    real_store(output + (own->backwards ? REAL_BYTES : end), a - b);
    if (!own->backwards) {
        real_store(output + REAL_BYTES, 0);
        real_store(output + end + REAL_BYTES, 0);
    }
}

/* The last vector may overlap the one before it, so it is read first and written last. */
INLINE void along(const struct untangling *untangling, const char *input, char *output,
                  const struct rows *rows, bool plain) {
    struct untangling own = *untangling;
    own.backwards &= !plain;
    const value gains = gains_towards(&own, rows);
    const int64_t ahead = own.backwards ? rows->input_ahead : rows->output_ahead;
    const int64_t last = own.last - 1, last_bin = 1 + vector_start(last, own.half >> 1);
    for (int64_t more = rows->more;; more--) {
        if (own.first == 0) {
            ends_along(&own, input, output, plain ? 1 : real_of(rows->scale));
        }
        if (own.first <= last) {
            const struct bins final = take_bins(&own, input, last_bin, last, plain, gains);
            for (int64_t i = own.first, k = 1 + i * LANES; i < last; i++, k += LANES) {
                if (ahead) {
                    prefetch_bytes(own.backwards ? input : output, ahead + 2 * i * VALUE_BYTES,
                                   2 * VALUE_BYTES);
                }
                put_bins(&own, output, k, take_bins(&own, input, k, i, plain, gains));
            }
            put_bins(&own, output, last_bin, final);
        }
        if (!more) {
            return;
        }
        input += rows->input_pitch;
        output += rows->output_pitch;
    }
}

INLINE void across(const struct untangling *untangling, char *tile, const struct rows *rows,
                   bool plain) {
    const struct untangling own = *untangling;
    const int64_t span = rows->more * rows->output_pitch,
                  pitch = rows->more ? rows->output_pitch : 1;
    const value gains = gains_towards(&own, rows);
    for (int64_t k = 0; k <= own.half / 2; k++) {
        char *low = tile + value_offset(own.position, k);
        char *high = tile + value_offset(own.position, own.half - k);
        for (int64_t shift = 0; k == 0 && shift <= span; shift += pitch) {
            const vector second =
                vector_load(own.backwards ? high + shift : low + shift + VECTOR_BYTES);
            const vector first = vector_load(low + shift);
            const value ends = {vector_add(first, second), vector_subtract(first, second)};
            value_store(low + shift, (value){ends.re, own.backwards ? ends.im : vector_zero()});
            value_store(high + shift, (value){ends.im, vector_zero()});
        }
        for (int64_t shift = 0; k > 0 && shift <= span; shift += pitch) {
            const struct bins bins =
                untangled(value_load(low + shift), value_load(high + shift),
                          value_broadcast((const real *)own.roots + 2 * (k - 1)), plain, gains);
            value_store(low + shift, bins.low);
            value_store(high + shift, bins.high);
        }
    }
}

void OWN(untangle_along)(const struct untangling *untangling, const char *input, char *output,
                         const struct rows *rows) {
    if (untangling->backwards || rows->conjugate) {
        along(untangling, input, output, rows, false);
    } else {
        along(untangling, input, output, rows, true);
    }
}

void OWN(untangle_across)(const struct untangling *untangling, const char *input, char *tile,
                          const struct rows *rows) {
    (void)input;
    if (untangling->backwards || rows->conjugate) {
        across(untangling, tile, rows, false);
    } else {
        across(untangling, tile, rows, true);
    }
}
