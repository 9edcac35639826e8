/* Sums of products: of taps and samples, and of two spectra. */
#include "kernels/signal/reals.h"

/* The most samples that a strip needs, in whole vectors for each row. */
enum { MAX_SAMPLES = (STRIP + MAX_TAP_GROUP) * 2 * LANES + STRIP * TERMS_AT_ONCE * MAX_DILATION };

/* The vectors of one strip: `rows` of `reals`, from `data` on and `pitch` apart. */
struct strip {
    char *data;
    int64_t pitch, rows, reals;
};

static struct reals row_of(const struct patch *patch, int64_t row) {
    if (row < patch->top || row >= patch->bottom) {
        return (struct reals){NULL, 0, 0};
    }
    const int64_t offset = (row - patch->top) * patch->pitch - patch->first * REAL_BYTES;
    return (struct reals){(char *)beyond(patch->data, offset), patch->first, patch->last};
}

/* A strip at an edge goes by way of a buffer, in which it has its zeros. */
static NOT_INLINE void move_edge(const struct patch *patch, int64_t start,
                                 const struct strip *strip, bool loads) {
    for (int64_t i = 0; i < strip->rows; i++) {
        const struct reals row = row_of(patch, i);
        char *buffer = strip->data + i * strip->pitch;
        for (int64_t j = 0; j < strip->reals; j += LANES) {
            if (loads) {
                vector_store(buffer + j * REAL_BYTES, take(&row, start + j));
            } else {
                put(&row, start + j, vector_load(buffer + j * REAL_BYTES));
            }
        }
    }
}

/* The members are constants wherever this is inlined. */
struct shape {
    int height;
    bool crosses_rows;
};

/* The next vector of a strip. Along a row, its distance becomes part of the instruction. */
INLINE char *next_in_strip(const char *address, struct shape shape, int64_t pitch) {
    return shape.crosses_rows ? afresh(address) + pitch : (char *)address + VECTOR_BYTES;
}

/* The columns [first, last) of the taps. */
INLINE void sum_columns(const struct terms *terms, int64_t first, int64_t last, struct shape shape,
                        const char *samples, int64_t pitch, vector sums[STRIP]) {
    const int height = shape.height;
    const char *taps = terms->taps + first * terms->tap_stride;
    for (int64_t c = first; height && c < last; c++, taps += terms->tap_stride) {
        vector weights[MAX_TAP_GROUP];
        UNROLLED
        for (int q = 0; q < height; q++) {
            weights[q] = vector_broadcast(real_load(taps + q * terms->tap_pitch));
        }
        const char *row = afresh(samples + c * terms->dilation * REAL_BYTES);
        UNROLLED
        for (int i = 0; i < STRIP + height - 1; i++, row = next_in_strip(row, shape, pitch)) {
            const vector sample = vector_load_once(row);
            UNROLLED
            for (int q = 0; q < height; q++) {
                if (i - q >= 0 && i - q < STRIP) {
                    sums[i - q] = vector_multiply_add(weights[q], sample, sums[i - q]);
                }
            }
        }
    }
}

/* That many strips, which lie whole in memory. Their terms are summed apart from what the results
 * hold, so long sums lose few digits. What is returned stays zero while all is finite. */
INLINE vector sum_strips(const struct terms *terms, struct shape shape, int64_t count,
                         const struct strip *samples, const struct strip *results) {
    const struct terms own = *terms;
    const struct strip from = *samples, to = *results;
    const struct shape lower = {shape.height - 1, shape.crosses_rows};
    struct pace pace =
        take_pace(shape.crosses_rows ? NULL : own.lookahead, count, STRIP * VECTOR_BYTES);
    vector check = vector_zero();
    for (int64_t at = 0; at < count * to.reals * REAL_BYTES; at += to.reals * REAL_BYTES) {
        vector sums[STRIP], total = vector_zero();
        UNROLLED
        for (int r = 0; r < STRIP; r++) {
            sums[r] = vector_zero();
        }
        look_ahead(&pace);
        sum_columns(&own, 0, own.last_width, shape, from.data + at, from.pitch, sums);
        sum_columns(&own, own.last_width, own.width, lower, from.data + at, from.pitch, sums);
        char *row = to.data + at;
        UNROLLED
        for (int r = 0; r < STRIP; r++, row = next_in_strip(row, shape, to.pitch)) {
            const vector sum = own.adds ? vector_add(sums[r], vector_load(row)) : sums[r];
            vector_store(row, sum);
            total = r ? vector_add(total, sum) : sum;
        }
        check = vector_multiply_add(total, vector_zero(), check);
    }
    return check;
}

INLINE vector sum_of_height(const struct terms *terms, int height, int64_t count,
                            const struct strip *samples, const struct strip *results) {
    return terms->crosses_rows
               ? sum_strips(terms, (struct shape){height, true}, count, samples, results)
               : sum_strips(terms, (struct shape){height, false}, count, samples, results);
}

static NOT_INLINE void sum_whole(const struct terms *terms, int64_t count,
                                 const struct strip *samples, const struct strip *results,
                                 real check[LANES]) {
    const int64_t height = terms->height;
    const vector found = height == 1   ? sum_of_height(terms, 1, count, samples, results)
                         : height == 2 ? sum_of_height(terms, 2, count, samples, results)
                         : height == 3 ? sum_of_height(terms, 3, count, samples, results)
                         : height == 4 ? sum_of_height(terms, 4, count, samples, results)
                         : height == 5
                             ? sum_of_height(terms, 5, count, samples, results)
                             : sum_of_height(terms, MAX_TAP_GROUP, count, samples, results);
    vector_store(check, vector_add(found, vector_load(check)));
}

/* Places the strip at real `start` of the patch, and returns how many from there on lie whole in
 * it, `step` reals apart. If none does, it is placed in the buffer. */
INLINE int64_t place_strip(struct strip *strip, const struct patch *patch, int64_t start,
                           int64_t step, real *buffer) {
    const int64_t room = patch->last - start - strip->reals;
    if (patch->top > 0 || patch->bottom < strip->rows || start < patch->first || room < 0) {
        strip->data = (char *)buffer;
        strip->pitch = vectors_for(strip->reals, LANES) * VECTOR_BYTES;
        return 0;
    }
    strip->data = patch->data - patch->top * patch->pitch + (start - patch->first) * REAL_BYTES;
    strip->pitch = patch->pitch;
    return 1 + room / step;
}

bool OWN(sum_terms)(const struct terms *terms, const struct patch *samples,
                    const struct patch *results) {
    const int64_t vectors = STRIP + terms->height - 1;
    const int64_t step = terms->crosses_rows ? LANES : STRIP * LANES;
    struct strip from = {NULL, 0, vectors, LANES + (terms->width - 1) * terms->dilation};
    struct strip to = {NULL, 0, terms->crosses_rows ? STRIP : 1, step};
    if (!terms->crosses_rows) {
        from.rows = 1;
        from.reals = vectors * LANES + (terms->last_width - 1) * terms->dilation;
    }
    vector sample_buffer[MAX_SAMPLES / LANES], result_buffer[STRIP];
    real check[LANES] = {0};
    for (int64_t start = 0, count; start < results->last; start += count * step) {
        const int64_t whole_samples =
            place_strip(&from, samples, start, step, (real *)sample_buffer);
        const int64_t whole_results = place_strip(&to, results, start, step, (real *)result_buffer);
        count = whole_samples < whole_results ? whole_samples : whole_results;
        count += !count;
        if (terms->adds && (start + from.reals <= samples->first || start >= samples->last)) {
            continue; /* all of its terms are zero */
        }
        if (!whole_samples) {
            move_edge(samples, start, &from, true);
        }
        if (!whole_results && terms->adds) {
            move_edge(results, start, &to, true);
        }
        sum_whole(terms, count, &from, &to, check);
        if (!whole_results) {
            move_edge(results, start, &to, false);
        }
    }
    bool is_finite = true;
    for (int lane = 0; lane < LANES; lane++) {
        is_finite &= check[lane] == 0;
    }
    return is_finite;
}

void OWN(multiply_spectra)(char *sum, const char *a, const char *b, int64_t values, bool adds) {
    for (int64_t at = 0; at < values * VALUE_BYTES; at += VALUE_BYTES) {
        const value product = value_multiply(value_load(a + at), value_load(b + at));
        value_store(sum + at, adds ? value_add(product, value_load(sum + at)) : product);
    }
}
