/* The pass between a real transform and the complex one of half its length. */
#include "kernels/pointwise/untangle.h"

/* Only BACKWARDS has a scale. The others leave theirs to the complex transform. MIRRORED serves
 * for either sign. */
enum way { FORWARDS, CONJUGATED, MIRRORED, BACKWARDS };

INLINE struct bins treated(struct bins bins, value root, enum way way, value gains) {
    if (way == BACKWARDS) {
        return untangled(scaled(bins, gains), root, true);
    }
    bins = untangled(bins, root, false);
    return way == FORWARDS ? bins : scaled(bins, gains);
}

INLINE value gains_towards(enum way way, const struct rows *rows) {
    const value gains = gains_for(rows);
    return way == BACKWARDS ? value_add(gains, gains) : gains;
}

/* `low` and `high` are the bytes to a vector of bins, and to its mirror image. The first is the one
 * that is not aligned, which costs least where it is reversed. */
INLINE struct bins take_bins(const char *input, int64_t low, int64_t high) {
    return (struct bins){value_load_reversed(input + low), value_load_mixed(input + high)};
}

INLINE struct bins conjugated(struct bins bins) {
    return scaled(bins, (value){vector_broadcast(1), vector_broadcast(-1)});
}

/* The middle bin is in both vectors, so the images are stored in the same order as the bins. */
INLINE void put_bins(char *output, int64_t low, int64_t high, struct bins bins, enum way way,
                     int64_t images) {
    value_store_reversed(output + low, bins.low);
    value_store_mixed(output + high, bins.high);
    if (way == MIRRORED) {
        bins = conjugated(bins);
        value_store_mixed(output + images + high, bins.low);
        value_store_reversed(output + images + low, bins.high);
    }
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

/* The last vector may overlap the one before it, so it is read first and written last. */
INLINE void along(const struct untangling *own, const char *input, char *output,
                  const struct rows *rows, enum way way, struct pace *pace) {
    const int64_t pair_bytes = 2 * REAL_BYTES, first = own->first, last = own->last - 1;
    const int64_t sum = (own->half - LANES + 1) * pair_bytes, images = own->half * pair_bytes;
    const int64_t final = (1 + vector_start(last, own->half >> 1, LANES)) * pair_bytes;
    if (first == 0) {
        ends_along(own, input, output, way, way == BACKWARDS ? real_of(rows->scale) : 1);
    }
    if (first > last) {
        return;
    }
    const value gains = gains_towards(way, rows);
    look_ahead(pace);
    const char *roots = own->roots;
    const struct bins final_bins =
        treated(take_bins(input, final, sum - final),
                value_load_root(own->roots + last * VALUE_BYTES), way, gains);
    for (int64_t low = pair_bytes + first * VALUE_BYTES, high = sum - low; low < final;
         low += VALUE_BYTES, high -= VALUE_BYTES) {
        look_ahead(pace);
        put_bins(output, low, high,
                 treated(take_bins(input, low, high), value_load_root(roots + (low - pair_bytes)),
                         way, gains),
                 way, images);
    }
    put_bins(output, final, sum - final, final_bins, way, images);
}

/* ACROSS, from bins k and half - k on one side to those on the other. */
INLINE struct bins treated_across(const struct untangling *own, int64_t k, bool is_zero,
                                  struct bins bins, enum way way, value gains) {
    if (!is_zero) {
        return treated(bins, value_broadcast_root((const real *)own->roots + 2 * (k - 1)), way,
                       gains);
    }
    const vector first = bins.low.re, second = way == BACKWARDS ? bins.high.re : bins.low.im;
    const value ends = {vector_add(first, second), vector_subtract(first, second)};
    return (struct bins){{ends.re, way == BACKWARDS ? ends.im : vector_zero()},
                         {ends.im, vector_zero()}};
}

INLINE void in_tiles(const struct untangling *own, int64_t k, bool is_zero, char *tile,
                     const struct rows *rows, enum way way, value gains) {
    char *low = tile + value_offset(own->position, k);
    char *high = tile + value_offset(own->position, own->half - k);
    for (int64_t i = 0; i <= rows->more;
         i++, low += rows->output_pitch, high += rows->output_pitch) {
        const struct bins from = {value_load(low),
                                  value_load(!is_zero || way == BACKWARDS ? high : low)};
        const struct bins bins = treated_across(own, k, is_zero, from, way, gains);
        value_store(low, bins.low);
        value_store(high, bins.high);
    }
}

INLINE void prefetch_bins(const char *low, const char *high, int64_t ahead, int64_t tile,
                          const struct rows *rows) {
    if (ahead) {
        prefetch_share(low, ahead, VALUE_BYTES, tile, rows->more + 1);
        prefetch_share(high, -ahead, VALUE_BYTES, tile, rows->more + 1);
    }
}

INLINE int64_t offset_of_bin(const struct untangling *own, int64_t k) {
    return (own->position ? own->position[k] : k) * own->stride;
}

INLINE void from_columns(const struct untangling *own, int64_t k, bool is_zero,
                         const struct view *from, char *tile, const struct rows *rows, value gains,
                         struct pace *pace) {
    look_ahead(pace);
    const char *low = from->data + k * from->stride;
    const char *high = from->data + (own->half - k) * from->stride;
    for (int64_t i = 0; i <= rows->more; i++, tile += rows->output_pitch) {
        const int64_t shift = i * VALUE_BYTES;
        prefetch_bins(low + shift, high + shift, from->ahead, i, rows);
        const struct bins bins = treated_across(
            own, k, is_zero,
            (struct bins){value_load_pairs(low + shift), value_load_pairs(high + shift)}, BACKWARDS,
            gains);
        value_store(tile + k * VALUE_BYTES, bins.low);
        value_store(tile + (own->half - k) * VALUE_BYTES, bins.high);
    }
}

/* Bins 0 and half are real, so they take no sign. */
INLINE void to_columns(const struct untangling *own, int64_t k, bool is_zero, const struct view *to,
                       const char *tile, const struct rows *rows, value gains, bool mirrors,
                       struct pace *pace) {
    look_ahead(pace);
    const char *first = tile + offset_of_bin(own, k);
    const char *second = is_zero ? first : tile + offset_of_bin(own, own->half - k);
    char *low = to->data + k * to->stride, *high = to->data + (own->half - k) * to->stride;
    const int64_t images = own->half * to->stride;
    gains.im = is_zero ? gains.re : gains.im;
    for (int64_t i = 0; i <= rows->more; i++, low += VALUE_BYTES, high += VALUE_BYTES) {
        const int64_t shift = i * rows->output_pitch;
        struct bins bins = {value_load(first + shift), value_load(second + shift)};
        bins = scaled(treated_across(own, k, is_zero, bins, FORWARDS, gains), gains);
        prefetch_bins(low, high, to->ahead, i, rows);
        value_store_pairs(low, bins.low);
        value_store_pairs(high, bins.high);
        if (mirrors && !is_zero) {
            bins = conjugated(bins);
            prefetch_bins(low + images, high + images, to->ahead, i, rows);
            value_store_pairs(high + images, bins.low);
            value_store_pairs(low + images, bins.high);
        }
    }
}

/* Bin 0 stands apart, so that the loop over the others has no branch for it. */
#define FOR_EACH_BIN(own, first, step, body, ...)                                                  \
    do {                                                                                           \
        if (!(first)) {                                                                            \
            body(&(own), 0, true, __VA_ARGS__);                                                    \
        }                                                                                          \
        for (int64_t k = (first) ? (first) : (step); k <= (own).half / 2; k += (step)) {           \
            body(&(own), k, false, __VA_ARGS__);                                                   \
        }                                                                                          \
    } while (0)

INLINE void across(const struct untangling *untangling, char *tile, const struct rows *given,
                   enum way way) {
    const struct untangling own = *untangling;
    const struct rows rows = *given;
    const value gains = gains_towards(way, &rows);
    FOR_EACH_BIN(own, 0, 1, in_tiles, tile, &rows, way, gains);
}

static NOT_INLINE void along_forwards(const struct untangling *untangling, const char *input,
                                      char *output, const struct rows *rows) {
    struct pace pace =
        take_pace(rows->lookahead, untangling->last - untangling->first, 2 * VALUE_BYTES);
    along(untangling, input, output, rows, FORWARDS, &pace);
}

static NOT_INLINE void along_any(const struct untangling *untangling, const char *input,
                                 char *output, const struct rows *rows) {
    struct pace pace =
        take_pace(rows->lookahead, (rows->more + 1) * (untangling->last - untangling->first),
                  2 * VALUE_BYTES);
    for (int64_t row = 0; row <= rows->more; row++) {
        const char *from = input + row * rows->input_pitch;
        char *to = output + row * rows->output_pitch;
        if (untangling->backwards) {
            along(untangling, from, to, rows, BACKWARDS, &pace);
        } else if (untangling->mirrors) {
            along(untangling, from, to, rows, MIRRORED, &pace);
        } else if (rows->conjugate) {
            along(untangling, from, to, rows, CONJUGATED, &pace);
        } else {
            along(untangling, from, to, rows, FORWARDS, &pace);
        }
    }
}

/* A lone short row would spend as long on setting up the loop over rows as on its bins. */
void OWN(untangle_along)(const struct untangling *untangling, const char *input, char *output,
                         const struct rows *rows) {
    const bool is_usual =
        !untangling->backwards && !untangling->mirrors && !rows->conjugate && !rows->more;
    (is_usual ? along_forwards : along_any)(untangling, input, output, rows);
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

void OWN(untangle_columns)(const struct untangling *untangling, const struct ends *ends, char *tile,
                           const struct rows *given) {
    const struct untangling own = *untangling;
    const struct view view = own.backwards ? *ends->source : *ends->destination;
    struct rows rows = *given;
    rows.scale = own.backwards ? rows.scale : ends->scale;
    const value gains = gains_towards(own.backwards ? BACKWARDS : FORWARDS, &rows);
    struct pace pace =
        take_pace(rows.lookahead, own.half / 2 / own.step + 1, 2 * (rows.more + 1) * VALUE_BYTES);
    if (own.backwards) {
        FOR_EACH_BIN(own, 0, 1, from_columns, &view, tile, &rows, gains, &pace);
    } else if (view.count > own.half + 1) {
        FOR_EACH_BIN(own, own.first, own.step, to_columns, &view, tile, &rows, gains, true, &pace);
    } else {
        FOR_EACH_BIN(own, own.first, own.step, to_columns, &view, tile, &rows, gains, false, &pace);
    }
}
