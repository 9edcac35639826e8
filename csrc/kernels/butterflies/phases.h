/* The first phase of a row, which opens it, and the last, which closes it. */
#ifndef SANGI_KERNELS_BUTTERFLIES_PHASES_H
#define SANGI_KERNELS_BUTTERFLIES_PHASES_H

#include "kernels/butterflies/access.h"

enum { COMMON_OPENINGS = 16 * 3 * 5, COMMON_CLOSINGS = 16 * 9 * 5 * 7 }; /* see skips_gains */

/* An opening that loads this much in a turn looks ahead in two bursts. One long burst would compete
 * with those loads. */
enum { LONG_TURN_BYTES = 2048 };

INLINE void turn_part(const value *bins, bool imaginary, vector square[LANES]) {
    UNROLLED
    for (int lane = 0; lane < LANES; lane++) {
        square[lane] = imaginary ? bins[lane_element(lane)].im : bins[lane_element(lane)].re;
    }
    vector_transpose(square);
}

INLINE void store_part(const vector square[LANES], char *const rows[LANES], int64_t offset) {
    UNROLLED
    for (int lane = 0; lane < LANES; lane++) {
        vector_store(rows[lane_element(lane)] + offset, square[lane]);
    }
}

/* Transposes vector i of the bins, and gives each column's row its values. The parts are stored
 * swapped, so that the passes that merge, being inverse, go forwards.
 *
 * One part at a time needs half the registers. But rows that are far apart can share a set of the
 * cache, and evict each other's lines between the parts, so those get `whole_values`. */
INLINE void turn_vector(const value *bins, int64_t radix, int64_t i, char *const rows[LANES],
                        bool whole_values) {
    vector first[LANES], second[LANES];
    turn_part(bins + vector_start(i, radix, LANES), true, first);
    if (!whole_values) {
        store_part(first, rows, i * VALUE_BYTES);
    }
    turn_part(bins + vector_start(i, radix, LANES), false, second);
    if (!whole_values) {
        store_part(second, rows, i * VALUE_BYTES + VECTOR_BYTES);
        return;
    }
    UNROLLED
    for (int lane = 0; lane < LANES; lane++) {
        value_store(rows[lane_element(lane)] + i * VALUE_BYTES, (value){first[lane], second[lane]});
    }
}

INLINE void open_columns(butterfly_function *butterfly, int64_t radix, enum variant variant,
                         const struct opening *opening, const char *input, char *work,
                         const struct rows *rows) {
    const struct opening own = *opening;
    value bins[MAX_DIRECT_RADIX];
    struct access access = {.gains.im = vector_broadcast(rows->conjugate ? -1 : 1),
                            .source_stride = own.stride,
                            .fine = own.fine,
                            .twiddles = own.coarse,
                            .radix = radix,
                            .matrix = own.matrix,
                            .bins = bins};
    const int64_t last = own.columns - LANES;
    const int64_t bursts = radix * VALUE_BYTES < LONG_TURN_BYTES ? 1 : 2;
    struct pace pace = take_pace(rows->lookahead, bursts * vectors_for(own.columns, LANES),
                                 radix * VALUE_BYTES / bursts);
    for (int64_t next = 0; next < own.columns; next += LANES) {
        const int64_t column = next < last ? next : last;
        access.source = afresh(input + column * 2 * REAL_BYTES);
        look_ahead(&pace);
        for (int i = 0; variant & TWIDDLE_AFTER && own.is_distant && i < LANES; i++) {
            prefetch_bytes(work, own.position[column + COLUMNS_AHEAD + i],
                           vectors_for(radix, LANES) * VALUE_BYTES);
        }
        for (int64_t j = 0; variant & TWIDDLE_AFTER && own.ahead && j < radix; j++) {
            prefetch(beyond(access.source, j * own.stride + own.ahead));
        }
        access.destination = LANES == 1 ? work + own.position[column] : NULL;
        butterfly(&access, variant | OPENING | (LANES == 1 ? ONE_COLUMN : 0));
        if (bursts > 1) {
            look_ahead(&pace);
        }
        char *starts[LANES];
        UNROLLED
        for (int i = 0; i < LANES; i++) {
            starts[i] = work + own.position[column + i];
        }
        const int64_t vectors = LANES == 1 ? 0 : vectors_for(radix, LANES);
        const bool whole_values = VALUE_BYTES <= CACHE_LINE_BYTES && variant & GAINS &&
                                  (variant & TWIDDLE_AFTER || radix == LANES);
        const int64_t unrolled = variant & ANY_RADIX ? 0 : vectors;
        UNROLLED
        for (int64_t i = 0; i < unrolled; i++) {
            turn_vector(bins, radix, i, starts, whole_values);
        }
        for (int64_t i = unrolled; variant & ANY_RADIX && i < vectors; i++) {
            turn_vector(bins, radix, i, starts, whole_values);
        }
        access.fine += (radix - 1) * VALUE_BYTES;
    }
}

INLINE void close_rows(butterfly_function *butterfly, int64_t radix, enum variant variant,
                       const struct closing *closing, const char *work, char *output,
                       const struct rows *rows) {
    const struct closing own = *closing;
    const int64_t row_bytes = own.width * 2 * REAL_BYTES;
    const int64_t values = vectors_for(own.width, LANES);
    struct pace pace =
        take_pace(rows->lookahead, (own.last - own.first) * values, radix * VALUE_BYTES);
    struct access access = {.gains = gains_for(rows),
                            .source_stride = own.pass.span * values * VALUE_BYTES,
                            .destination_stride = own.pass.span * row_bytes,
                            .radix = radix,
                            .matrix = own.pass.matrix};
    work += own.first * values * VALUE_BYTES;
    for (int64_t row = own.first; row < own.last; row++) {
        char *start = output + row * row_bytes, *last = start + row_bytes - VALUE_BYTES;
        access.twiddles = (const real *)own.pass.twiddles + 2 * (radix - 1) * row;
        for (int64_t i = 0; i < values; i++, work += VALUE_BYTES, start += VALUE_BYTES) {
            look_ahead(&pace);
            access.source = afresh(work);
            access.destination = afresh(start < last ? start : last);
            butterfly(&access, variant | TWIDDLE_BEFORE | CLOSING);
        }
    }
}

/* These two choose the variant.
 *
 * GAINS does two things to an opening. It multiplies by the signs, and it can have turn_vector
 * store whole values. An opening with crowded rows needs only the second. It takes GAINS, and
 * multiplies by one, because a variant of its own would be one more copy of every butterfly. */
INLINE void open_row(butterfly_function *butterfly, int64_t radix, const struct opening *opening,
                     const char *input, char *work, const struct rows *rows) {
    if (opening->coarse) {
        open_columns(butterfly, radix, TWIDDLE_AFTER | GAINS, opening, input, work, rows);
    } else if (radix <= MAX_GENERATED_RADIX &&
               skips_gains(radix, COMMON_OPENINGS,
                           !rows->conjugate && !opening->stores_whole_values)) {
        open_columns(butterfly, radix, PLAIN, opening, input, work, rows);
    } else {
        open_columns(butterfly, radix, GAINS, opening, input, work, rows);
    }
}

INLINE void close_row(butterfly_function *butterfly, int64_t radix, const struct closing *closing,
                      const char *work, char *output, const struct rows *rows) {
    if (skips_gains(radix, COMMON_CLOSINGS, has_unit_gains(rows))) {
        close_rows(butterfly, radix, PLAIN, closing, work, output, rows);
    } else {
        close_rows(butterfly, radix, GAINS, closing, work, output, rows);
    }
}

#endif
