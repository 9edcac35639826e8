/* The pass between a real transform and the complex one of half its length. */
#include "kernels/pointwise/postprocess.h"

/* Only BACKWARDS has a scale. The others leave theirs to the complex transform. FULL_SPECTRUM
 * serves for either sign. */
enum way { FORWARDS, CONJUGATED, FULL_SPECTRUM, BACKWARDS };

INLINE struct bins treated(struct bins bins, split_complex root, enum way way,
                           split_complex gains) {
    if (way == BACKWARDS) {
        return postprocessd(scaled(bins, gains), root, true);
    }
    bins = postprocessd(bins, root, false);
    return way == FORWARDS ? bins : scaled(bins, gains);
}

INLINE split_complex gains_towards(enum way way, const struct rows *rows) {
    const split_complex gains = gains_for(rows);
    return way == BACKWARDS ? split_add(gains, gains) : gains;
}

/* `low` and `high` are the bytes to a vector of bins k, and to that of the bins half - k. The first
 * is the one that is not aligned, which costs least where it is reversed. */
INLINE struct bins take_bins(const char *input, int64_t low, int64_t high) {
    return (struct bins){split_load_reversed(input + low), split_load_mixed(input + high)};
}

INLINE struct bins conjugated(struct bins bins) {
    return scaled(bins, (split_complex){vector_broadcast(1), vector_broadcast(-1)});
}

/* The middle bin is in both vectors, so the conjugates are stored in the same order as the bins. */
INLINE void put_bins(char *output, int64_t low, int64_t high, struct bins bins, enum way way,
                     int64_t upper_half) {
    split_store_reversed(output + low, bins.low);
    split_store_mixed(output + high, bins.high);
    if (way == FULL_SPECTRUM) {
        bins = conjugated(bins);
        split_store_mixed(output + upper_half + high, bins.low);
        split_store_reversed(output + upper_half + low, bins.high);
    }
}

/* The first and last bins of the real sequence are real, and together are bin 0 of the complex
 * transform. */
INLINE void ends_along(const struct postprocessing *own, const char *input, char *output,
                       enum way way, real scale) {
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
INLINE void along(const struct postprocessing *own, const char *input, char *output,
                  const struct rows *rows, enum way way, struct pace *pace) {
    const int64_t complex_bytes = 2 * REAL_BYTES, first = own->first, last = own->last - 1;
    const int64_t sum = (own->half - LANES + 1) * complex_bytes,
                  upper_half = own->half * complex_bytes;
    const int64_t final = (1 + vector_start(last, own->half >> 1, LANES)) * complex_bytes;
    if (first == 0) {
        ends_along(own, input, output, way, way == BACKWARDS ? real_of(rows->scale) : 1);
    }
    if (first > last) {
        return;
    }
    const split_complex gains = gains_towards(way, rows);
    look_ahead(pace);
    const char *roots = own->roots;
    const struct bins final_bins =
        treated(take_bins(input, final, sum - final),
                split_load_root(own->roots + last * SPLIT_BYTES), way, gains);
    for (int64_t low = complex_bytes + first * SPLIT_BYTES, high = sum - low; low < final;
         low += SPLIT_BYTES, high -= SPLIT_BYTES) {
        look_ahead(pace);
        put_bins(output, low, high,
                 treated(take_bins(input, low, high),
                         split_load_root(roots + (low - complex_bytes)), way, gains),
                 way, upper_half);
    }
    put_bins(output, final, sum - final, final_bins, way, upper_half);
}

/* ACROSS, from bins k and half - k on one side to those on the other. */
INLINE struct bins treated_across(const struct postprocessing *own, int64_t k, bool is_zero,
                                  struct bins bins, enum way way, split_complex gains) {
    if (!is_zero) {
        return treated(bins, split_broadcast_root((const real *)own->roots + 2 * (k - 1)), way,
                       gains);
    }
    const vector first = bins.low.re, second = way == BACKWARDS ? bins.high.re : bins.low.im;
    const split_complex ends = {vector_add(first, second), vector_subtract(first, second)};
    return (struct bins){{ends.re, way == BACKWARDS ? ends.im : vector_zero()},
                         {ends.im, vector_zero()}};
}

INLINE void in_tiles(const struct postprocessing *own, int64_t k, bool is_zero, char *tile,
                     const struct rows *rows, enum way way, split_complex gains) {
    char *low = tile + split_offset(own->position, k);
    char *high = tile + split_offset(own->position, own->half - k);
    for (int64_t i = 0; i <= rows->more;
         i++, low += rows->output_pitch, high += rows->output_pitch) {
        const struct bins from = {split_load(low),
                                  split_load(!is_zero || way == BACKWARDS ? high : low)};
        const struct bins bins = treated_across(own, k, is_zero, from, way, gains);
        split_store(low, bins.low);
        split_store(high, bins.high);
    }
}

INLINE int64_t offset_of_bin(const struct postprocessing *own, int64_t k) {
    return (own->position ? own->position[k] : k) * own->stride;
}

INLINE void from_columns(const struct postprocessing *own, int64_t k, bool is_zero,
                         const struct view *from, char *tile, const struct rows *rows,
                         split_complex gains, struct pace *pace) {
    look_ahead(pace);
    const char *low = from->data + k * from->stride;
    const char *high = from->data + (own->half - k) * from->stride;
    for (int64_t i = 0; i <= rows->more; i++, tile += rows->output_pitch) {
        const int64_t shift = i * SPLIT_BYTES;
        const struct bins bins = treated_across(own, k, is_zero,
                                                (struct bins){split_load_interleaved(low + shift),
                                                              split_load_interleaved(high + shift)},
                                                BACKWARDS, gains);
        split_store(tile + k * SPLIT_BYTES, bins.low);
        split_store(tile + (own->half - k) * SPLIT_BYTES, bins.high);
    }
}

/* Bins 0 and half are real, so they take no sign. */
INLINE void to_columns(const struct postprocessing *own, int64_t k, bool is_zero,
                       const struct view *to, const char *tile, const struct rows *rows,
                       split_complex gains, bool is_full_spectrum, struct pace *pace) {
    look_ahead(pace);
    const char *first = tile + offset_of_bin(own, k);
    const char *second = is_zero ? first : tile + offset_of_bin(own, own->half - k);
    char *low = to->data + k * to->stride, *high = to->data + (own->half - k) * to->stride;
    const int64_t upper_half = own->half * to->stride;
    gains.im = is_zero ? gains.re : gains.im;
    for (int64_t i = 0; i <= rows->more; i++, low += SPLIT_BYTES, high += SPLIT_BYTES) {
        const int64_t shift = i * rows->output_pitch;
        struct bins bins = {split_load(first + shift), split_load(second + shift)};
        bins = scaled(treated_across(own, k, is_zero, bins, FORWARDS, gains), gains);
        split_store_interleaved(low, bins.low);
        split_store_interleaved(high, bins.high);
        if (is_full_spectrum && !is_zero) {
            bins = conjugated(bins);
            split_store_interleaved(high + upper_half, bins.low);
            split_store_interleaved(low + upper_half, bins.high);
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

INLINE void across(const struct postprocessing *postprocessing, char *tile,
                   const struct rows *given, enum way way) {
    const struct postprocessing own = *postprocessing;
    const struct rows rows = *given;
    const split_complex gains = gains_towards(way, &rows);
    FOR_EACH_BIN(own, 0, 1, in_tiles, tile, &rows, way, gains);
}

static NOT_INLINE void along_forwards(const struct postprocessing *postprocessing,
                                      const char *input, char *output, const struct rows *rows) {
    struct pace pace =
        take_pace(rows->lookahead, postprocessing->last - postprocessing->first, 2 * SPLIT_BYTES);
    along(postprocessing, input, output, rows, FORWARDS, &pace);
}

static NOT_INLINE void along_any(const struct postprocessing *postprocessing, const char *input,
                                 char *output, const struct rows *rows) {
    struct pace pace = take_pace(rows->lookahead,
                                 (rows->more + 1) * (postprocessing->last - postprocessing->first),
                                 2 * SPLIT_BYTES);
    for (int64_t row = 0; row <= rows->more; row++) {
        const char *from = input + row * rows->input_pitch;
        char *to = output + row * rows->output_pitch;
        if (postprocessing->backwards) {
            along(postprocessing, from, to, rows, BACKWARDS, &pace);
        } else if (postprocessing->is_full_spectrum) {
            along(postprocessing, from, to, rows, FULL_SPECTRUM, &pace);
        } else if (rows->conjugate) {
            along(postprocessing, from, to, rows, CONJUGATED, &pace);
        } else {
            along(postprocessing, from, to, rows, FORWARDS, &pace);
        }
    }
}

/* A lone short row would spend as long on setting up the loop over rows as on its bins. */
void OWN(postprocess_along)(const struct postprocessing *postprocessing, const char *input,
                            char *output, const struct rows *rows) {
    const bool is_usual = !postprocessing->backwards && !postprocessing->is_full_spectrum &&
                          !rows->conjugate && !rows->more;
    (is_usual ? along_forwards : along_any)(postprocessing, input, output, rows);
}

void OWN(postprocess_across)(const struct postprocessing *postprocessing, const char *input,
                             char *tile, const struct rows *rows) {
    (void)input;
    if (postprocessing->backwards) {
        across(postprocessing, tile, rows, BACKWARDS);
    } else if (rows->conjugate) {
        across(postprocessing, tile, rows, CONJUGATED);
    } else {
        across(postprocessing, tile, rows, FORWARDS);
    }
}

void OWN(postprocess_columns)(const struct postprocessing *postprocessing,
                              const struct fusion *fusion, char *tile, const struct rows *given) {
    const struct postprocessing own = *postprocessing;
    const struct view view = own.backwards ? *fusion->source : *fusion->destination;
    struct rows rows = *given;
    rows.scale = own.backwards ? rows.scale : fusion->scale;
    const split_complex gains = gains_towards(own.backwards ? BACKWARDS : FORWARDS, &rows);
    struct pace pace =
        take_pace(rows.lookahead, own.half / 2 / own.step + 1, 2 * (rows.more + 1) * SPLIT_BYTES);
    if (own.backwards) {
        FOR_EACH_BIN(own, 0, 1, from_columns, &view, tile, &rows, gains, &pace);
    } else if (view.count > own.half + 1) {
        FOR_EACH_BIN(own, own.first, own.step, to_columns, &view, tile, &rows, gains, true, &pace);
    } else {
        FOR_EACH_BIN(own, own.first, own.step, to_columns, &view, tile, &rows, gains, false, &pace);
    }
}
