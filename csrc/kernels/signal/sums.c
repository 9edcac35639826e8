/* Sums of products: of taps and samples, and of two spectra.
 *
 * The lanes of a direct sum hold different results, so the order in which one result adds its terms
 * is the same for any number of lanes. */
#include "kernels/signal/products.h"

/* Loads or stores `width` vectors of results, which lie `step` reals apart. Their row has `left`
 * reals from the first of them on. */
INLINE void move_sums(bool loads, vector *sums, int width, char *results, int64_t step,
                      int64_t left) {
    UNROLLED
    for (int v = 0; v < width; v++) {
        char *address = results + v * step * REAL_BYTES;
        const int lanes = left == INT64_MAX ? LANES : filled_lanes(left - v * step);
        if (loads) {
            sums[v] = lanes == LANES ? vector_load(address) : vector_load_first(address, lanes);
        } else if (lanes == LANES) {
            vector_store(address, sums[v]);
        } else {
            vector_store_first(address, sums[v], lanes);
        }
    }
}

/* The same, with one test for the usual strip, which is whole. */
INLINE void move_strip(bool loads, vector *sums, int width, char *results, int64_t step,
                       int64_t left) {
    if (left >= (width - 1) * step + LANES) {
        move_sums(loads, sums, width, results, step, INT64_MAX);
    } else {
        move_sums(loads, sums, width, results, step, left);
    }
}

INLINE void clear(vector *sums, int count) {
    UNROLLED
    for (int i = 0; i < count; i++) {
        sums[i] = vector_zero();
    }
}

/* Adds zero times the sums to the total, which thus stays zero unless a sum is not finite. */
INLINE vector watch(vector total, const vector *sums, int width) {
    vector own = sums[0];
    UNROLLED
    for (int v = 1; v < width; v++) {
        own = vector_add(own, sums[v]);
    }
    return vector_multiply_add(own, vector_zero(), total);
}

INLINE bool are_finite(vector total) {
    real lanes[LANES];
    vector_store(lanes, total);
    bool is_finite = true;
    for (int lane = 0; lane < LANES; lane++) {
        is_finite &= lanes[lane] == 0;
    }
    return is_finite;
}

/* The results that are held in registers: `height` rows of `width` vectors. The members are
 * constants wherever this is inlined. */
struct strip {
    int height, width, parts;
    bool has_groups;
};

/* Adds `count` terms to each result. If there are several, they are first added to each other. Each
 * row of the strip multiplies the same samples by its own row of taps. */
INLINE void add_terms(const struct terms *terms, struct strip strip, int count, const char *samples,
                      const char *taps, vector sums[][STRIP]) {
    vector shared[4][STRIP];
    UNROLLED
    for (int i = 0; i < (strip.height > 1) * count * strip.width; i++) {
        shared[i % count][i / count] =
            vector_load_once(samples + i % count * terms->column_step + i / count * VECTOR_BYTES);
    }
    UNROLLED
    for (int r = 0; r < strip.height; r++, taps = afresh(taps) + terms->width * REAL_BYTES) {
        vector group[STRIP];
        UNROLLED
        for (int turn = 0; turn < count; turn++) {
            const int k = count > 1 && turn < 2 ? 1 - turn : turn; /* the first product is fused */
            const vector weight = weight_at(taps, k);
            UNROLLED
            for (int v = 0; v < strip.width; v++) {
                const char *address = samples + k * terms->column_step + v * VECTOR_BYTES;
                const vector x = strip.height > 1 ? shared[k][v] : vector_load(address);
                const bool starts = count > 1 && !turn;
                vector *sum = count > 1 ? &group[v] : &sums[r][v];
                if (strip.parts == 1) {
                    *sum = starts ? vector_multiply(weight, x) : add_product(weight, x, *sum);
                } else {
                    const vector term =
                        vector_add(vector_multiply(weight, x),
                                   vector_multiply(weight_at(taps - terms->tap_plane, k),
                                                   vector_load(address + terms->sample_plane)));
                    *sum = starts ? term : vector_add(*sum, term);
                }
            }
        }
        UNROLLED
        for (int v = 0; v < (count > 1) * strip.width; v++) {
            sums[r][v] = vector_add(sums[r][v], group[v]);
        }
    }
}

/* A strip slides down the rows of samples, so each load serves every row of taps. After each step
 * its last row of results is complete and is stored, and the other rows move along by one. */
INLINE bool sum_strips(const struct terms *given, struct strip strip) {
    const struct terms terms = *given;
    const int64_t reals = (int64_t)strip.width * LANES, top = strip.height - 1,
                  rows = top ? terms.rows + top : 1;
    struct pace pace = take_pace(terms.lookahead, rows * vectors_for(terms.count, reals),
                                 strip.width * VECTOR_BYTES);
    vector total = vector_zero();
    for (int64_t start = 0; start < terms.count; start += reals) {
        const char *samples = terms.samples + start * REAL_BYTES;
        char *results = terms.results + start * REAL_BYTES;
        const int64_t left = terms.count - start;
        vector sums[STRIP][STRIP];
        UNROLLED
        for (int r = 0; r < strip.height; r++) {
            clear(sums[r], strip.width);
        }
        for (int64_t row = 0; row < rows; row++, samples += terms.row_step) {
            look_ahead(&pace);
            if (terms.adds && row < terms.rows) {
                move_strip(true, sums[0], strip.width, results + row * terms.result_pitch, LANES,
                           left);
            }
            int64_t k = 0;
            for (; strip.has_groups && k < terms.grouped; k += 4) {
                add_terms(&terms, strip, 4, samples + k * terms.column_step,
                          terms.taps + k * REAL_BYTES, sums);
            }
            for (; k < terms.width; k++) {
                add_terms(&terms, strip, 1, samples + k * terms.column_step,
                          terms.taps + k * REAL_BYTES, sums);
            }
            if (row >= top) {
                move_strip(false, sums[top], strip.width,
                           results + (row - top) * terms.result_pitch, LANES, left);
                total = watch(total, sums[top], strip.width);
            }
            UNROLLED
            for (int i = (int)top * strip.width - 1; i >= 0; i--) {
                sums[i / strip.width + 1][i % strip.width] = sums[i / strip.width][i % strip.width];
            }
            clear(sums[0], strip.width);
        }
    }
    return are_finite(total);
}

INLINE bool sum_in_order(const struct terms *terms, bool has_groups) {
#define SUM_IF_HEIGHT_IS(height_)                                                                  \
    if (terms->height == (height_) && (height_) <= most_tap_rows(REGISTERS)) {                     \
        return sum_strips(                                                                         \
            terms, (struct strip){height_, strip_width(REGISTERS, height_, 1), 1, has_groups});    \
    }
    SUM_IF_HEIGHT_IS(2)
    SUM_IF_HEIGHT_IS(3)
    SUM_IF_HEIGHT_IS(4)
    SUM_IF_HEIGHT_IS(5)
    SUM_IF_HEIGHT_IS(6)
    SUM_IF_HEIGHT_IS(7)
    return terms->parts == 1
               ? sum_strips(terms, (struct strip){1, strip_width(REGISTERS, 1, 1), 1, has_groups})
               : sum_strips(terms, (struct strip){1, strip_width(REGISTERS, 1, 2), 2, has_groups});
}

/* The loop for groups would push the sums of the other loop out of the registers. */
bool OWN(sum_in_order)(const struct terms *terms) {
    return terms->grouped ? sum_in_order(terms, true) : sum_in_order(terms, false);
}

/* One strip's rows of results. Down columns, each row meets the samples that its neighbour met one
 * tap before, so those slide through the registers, and a tap loads only two rows. */
INLINE void fold_rows(const struct terms *terms, struct strip strip, bool has_pairs) {
    const int64_t last = terms->width - 1, first = has_pairs ? last / 2 : last,
                  step = terms->column_step;
    const int64_t reals = (int64_t)strip.width * LANES, count = terms->count;
    const int top = strip.height - 1, size = strip.height * strip.width;
    const vector sign = vector_broadcast((real)terms->sign);
    struct pace pace = take_pace(terms->lookahead, vectors_for(count, reals), size * VECTOR_BYTES);
    for (int64_t start = 0; start < count; start += reals) {
        const char *samples = terms->samples + start * REAL_BYTES;
        vector sums[STRIP], lows[STRIP], highs[STRIP];
        look_ahead(&pace);
        UNROLLED
        for (int i = 0; i < size; i++) {
            const char *own = samples + i / strip.width * step + i % strip.width * VECTOR_BYTES;
            sums[i] =
                vector_multiply(weight_at(terms->taps, first), vector_load(own + first * step));
            lows[i] = vector_load(own);
            highs[i] = vector_load(own + last * step);
        }
        const char *low = samples + top * step, *high = samples + last * step;
        for (int64_t k = 0; k < first;) {
            UNROLLED /* the registers are rings, so that none has to move */
            for (int turn = 0; turn <= top; turn++, k++, low += step, high -= step) {
                if (k == first) {
                    break;
                }
                UNROLLED
                for (int64_t i = 0; i < size; i++) {
                    vector *x = &lows[(i + turn * strip.width) % size],
                           *y = &highs[(i + size - turn * strip.width) % size];
                    *x = i / strip.width == top ? vector_load(low + i % strip.width * VECTOR_BYTES)
                                                : *x;
                    *y = i < strip.width ? vector_load(high + i * VECTOR_BYTES) : *y;
                    sums[i] =
                        add_product(weight_at(terms->taps, k),
                                    has_pairs ? vector_multiply_add(sign, *y, *x) : *x, sums[i]);
                }
            }
        }
        UNROLLED
        for (int64_t r = 0; r <= top; r++) {
            move_strip(false, sums + r * strip.width, strip.width,
                       terms->results + r * terms->result_pitch + start * REAL_BYTES, LANES,
                       count - start);
        }
    }
}

bool OWN(sum_folded)(const struct terms *given) {
    const struct strip tall = {4, REGISTERS > 16 ? 2 : 1, 1, false}, flat = {1, STRIP, 1, false};
    for (struct terms terms = *given; terms.rows;) {
        const bool slides =
            terms.sign && terms.row_step == terms.column_step && terms.rows >= tall.height;
        if (slides) {
            fold_rows(&terms, tall, true);
        } else if (terms.sign) {
            fold_rows(&terms, flat, true);
        } else {
            fold_rows(&terms, flat, false);
        }
        const int64_t done = slides ? tall.height : 1;
        terms.rows -= done;
        terms.samples += done * terms.row_step;
        terms.results += done * terms.result_pitch;
    }
    return true;
}

enum { SHARING_TAPS = 6 }; /* that fit the registers beside a strip */

/* A polyphase component of the taps, which gives one partial sum, and the samples that it meets.
 * Both steps are in bytes. */
struct phase {
    const char *taps, *samples;
    int64_t tap_step, sample_step;
};

/* Adds that many taps to a partial sum, or `starts` the sum with them. The strip's vectors lie as
 * far apart as the samples of those taps do, so each load serves all the taps. */
INLINE void add_taps(int count, bool starts, struct phase phase, vector sums[STRIP]) {
    vector weights[SHARING_TAPS];
    UNROLLED
    for (int q = 0; q < count; q++) {
        weights[q] = weight_at(phase.taps + q * phase.tap_step, 0);
    }
    UNROLLED
    for (int i = 0; i < STRIP + count - 1; i++) {
        const vector sample = vector_load_once(phase.samples);
        phase.samples = afresh(phase.samples + phase.sample_step);
        UNROLLED
        for (int q = 0; q < count; q++) {
            if (i - q >= 0 && i - q < STRIP) {
                sums[i - q] = starts && !q ? vector_multiply(weights[q], sample)
                                           : vector_multiply_add(weights[q], sample, sums[i - q]);
            }
        }
    }
}

/* Sums the phase that starts at `tap`, which has `count` taps. */
INLINE void find_partial_sum(struct phase phase, int64_t tap, int64_t column_step, int64_t count,
                             vector sums[STRIP]) {
    phase.taps += tap * REAL_BYTES;
    phase.samples += tap * column_step;
    const int64_t odd = count <= SHARING_TAPS ? count : 1 + (count - 1) % SHARING_TAPS;
    if (odd == 1) {
        add_taps(1, true, phase, sums);
    } else if (odd == 2) {
        add_taps(2, true, phase, sums);
    } else if (odd == 3) {
        add_taps(3, true, phase, sums);
    } else if (odd == 4) {
        add_taps(4, true, phase, sums);
    } else if (odd == 5) {
        add_taps(5, true, phase, sums);
    } else if (odd == SHARING_TAPS) {
        add_taps(SHARING_TAPS, true, phase, sums);
    } else {
        clear(sums, STRIP);
    }
    for (int64_t done = odd; done < count; done += SHARING_TAPS) {
        add_taps(SHARING_TAPS, false,
                 (struct phase){phase.taps + done * phase.tap_step,
                                phase.samples + done * phase.sample_step, phase.tap_step,
                                phase.sample_step},
                 sums);
    }
}

INLINE void add_sums(vector sums[STRIP], const vector more[STRIP]) {
    UNROLLED
    for (int r = 0; r < STRIP; r++) {
        sums[r] = vector_add(more[r], sums[r]);
    }
}

/* Sums that many taps. The partial sums are found two at a time, in bit-reversed order. Two sums of
 * one level are joined as soon as both exist, in the way that a binary counter carries. */
INLINE void join_partial_sums(const struct terms *terms, struct phase phase, int64_t taps,
                              vector sums[STRIP]) {
    static const uint8_t reversed[] = {0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30,
                                       1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31};
    const int levels = terms->levels;
    const int64_t half = (int64_t)1 << (levels - 1), each = taps >> levels,
                  extra = taps & (2 * half - 1);
    vector other[STRIP], waiting[MAX_LEVELS][STRIP];
    for (int turn = 0;; turn++) {
        const int64_t tap = reversed[turn] >> (MAX_LEVELS - levels);
        find_partial_sum(phase, tap, terms->column_step, each + (tap < extra), other);
        find_partial_sum(phase, tap + half, terms->column_step, each + (tap + half < extra), sums);
        add_sums(sums, other);
        int level = 0;
        for (; turn >> level & 1; level++) {
            add_sums(sums, waiting[level]);
        }
        if (turn + 1 == half) {
            return;
        }
        UNROLLED
        for (int r = 0; r < STRIP; r++) {
            waiting[level][r] = sums[r];
        }
    }
}

bool OWN(sum_pairwise)(const struct terms *given) {
    const struct terms terms = *given;
    const int64_t partials = (int64_t)1 << terms.levels,
                  pitch = partials * terms.column_step / REAL_BYTES;
    struct pace pace = take_pace(terms.lookahead, vectors_for(terms.count, (int64_t)STRIP * LANES),
                                 STRIP * VECTOR_BYTES);
    vector total = vector_zero();
    for (int64_t start = 0; start < terms.count; start += STRIP * pitch) {
        int64_t first = 0, last = terms.width; /* of the taps that meet samples other than zero */
        if (terms.first > start + STRIP * pitch) {
            first = ((terms.first - start) / pitch - STRIP) * partials;
        }
        if (terms.last < start + terms.width * terms.column_step / REAL_BYTES) {
            last = vectors_for(terms.last - start, terms.column_step / REAL_BYTES);
        }
        for (int64_t at = start; at < start + pitch && at < terms.count; at += LANES) {
            const struct phase phase = {terms.taps + first * REAL_BYTES,
                                        terms.samples + at * REAL_BYTES + first * terms.column_step,
                                        partials * REAL_BYTES, pitch * REAL_BYTES};
            char *results = terms.results + at * REAL_BYTES;
            vector sums[STRIP], had[STRIP];
            look_ahead(&pace);
            join_partial_sums(&terms, phase, last > first ? last - first : 0, sums);
            if (terms.adds) {
                move_strip(true, had, STRIP, results, pitch, terms.count - at);
                add_sums(sums, had);
            }
            move_strip(false, sums, STRIP, results, pitch, terms.count - at);
            total = watch(total, sums, STRIP);
        }
    }
    return are_finite(total);
}

void OWN(multiply_spectra)(char *sum, const char *a, const char *b, int64_t vectors, bool adds) {
    for (int64_t at = 0; at < vectors * SPLIT_BYTES; at += SPLIT_BYTES) {
        const split_complex product = split_multiply(split_load(a + at), split_load(b + at));
        split_store(sum + at, adds ? split_add(product, split_load(sum + at)) : product);
    }
}
