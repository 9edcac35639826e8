/* From tiles into the caller's layout, in natural order and scaled or twiddled on the way. */
#include "kernels/build.h"

INLINE void store_columns(const struct tiles *from, const struct strip *to, vector scale,
                          int parts) {
    const int64_t whole = from->lanes / LANES, rest = from->lanes % LANES * parts;
    const int64_t bytes = parts * VECTOR_BYTES;
    for (int64_t k = 0; k < to->count; k++) {
        const char *source = from->data + vector_offset(from->position, k * parts);
        char *destination = to->data + k * to->step;
        if (to->ahead) {
            prefetch_bytes(destination, to->ahead, from->lanes * parts * REAL_BYTES);
        }
        for (int64_t tile = 0; tile < whole; tile++, source += from->pitch, destination += bytes) {
            if (parts == 2 && from->mixed) {
                value_store_mixed(destination, value_scale(value_load(source), scale, scale));
            } else if (parts == 2) {
                value_store_pairs(destination, value_scale(value_load(source), scale, scale));
            } else {
                vector_store(destination, vector_multiply(vector_load(source), scale));
            }
        }
        if (rest && parts == 2) {
            value z = value_scale(value_load(source), scale, scale);
            vector low, high;
            vector_zip(z.re, z.im, &low, &high);
            vector_store_first(destination, low, filled_lanes(rest));
            vector_store_first(destination + VECTOR_BYTES, high, filled_lanes(rest - LANES));
        } else if (rest) {
            vector_store_first(destination, vector_multiply(vector_load(source), scale), (int)rest);
        }
    }
}

/* What the values are multiplied by. The flags are constants wherever this is inlined. */
struct factors {
    vector scale;
    const char *fine;
    const real *coarse;
    bool has_fine, has_coarse, conjugate;
};

INLINE value finished_value(const char *tile, const uint32_t *position, int64_t k,
                            const struct factors *factors) {
    value z = value_load(tile + value_offset(position, k));
    if (!factors->has_fine) {
        return value_scale(z, factors->scale, factors->scale);
    }
    value twiddle = value_load(factors->fine + k * VALUE_BYTES);
    if (factors->has_coarse) {
        twiddle = value_multiply(twiddle, value_broadcast(factors->coarse + 2 * k));
    }
    return factors->conjugate ? value_multiply_conjugate(z, twiddle) : value_multiply(z, twiddle);
}

/* The `width` reals from `first` on, of each of `lanes` rows. */
INLINE void store_square(const char *tile, const uint32_t *position, const struct strip *to,
                         const struct factors *factors, int64_t first, int lanes, int width) {
    vector rows[LANES];
    UNROLLED
    for (int i = 0; i < LANES; i += 2) {
        value z = i < width ? finished_value(tile, position, (first >> 1) + i / 2, factors)
                            : value_zero();
        rows[i] = LANES == 1 && (first & 1) ? z.im : z.re;
        if (i + 1 < LANES) {
            rows[i + 1] = z.im;
        }
    }
    vector_transpose(rows);
    char *row = to->data + first * REAL_BYTES;
    UNROLLED
    for (int i = 0; i < LANES; i++, row += to->lane_step) {
        row = afresh(row);
        prefetch_along_row(row, to->ahead);
        if (i < lanes && width == LANES) {
            vector_store(row, rows[i]);
        } else if (i < lanes) {
            vector_store_first(row, rows[i], width);
        }
    }
}

INLINE void store_rows(const char *tile, const uint32_t *position, const struct strip *to,
                       const struct factors *factors, int lanes) {
    const int64_t reals = to->count * to->parts;
    int64_t i = 0;
    for (; lanes == LANES && i + LANES <= reals; i += LANES) {
        store_square(tile, position, to, factors, i, LANES, LANES);
    }
    for (; i < reals; i += LANES) {
        store_square(tile, position, to, factors, i, lanes, filled_lanes(reals - i));
    }
}

INLINE void store_scattered(const char *tile, const uint32_t *position, const struct strip *to,
                            real scale, int lanes) {
    for (int64_t k = 0; k < to->count; k++) {
        for (int part = 0; part < to->parts; part++) {
            const char *source = tile + vector_offset(position, k * to->parts + part);
            char *element = to->data + k * to->step + part * REAL_BYTES;
            for (int lane = 0; lane < lanes; lane++) {
                real_store(element + lane * to->lane_step,
                           real_load(source + lane * REAL_BYTES) * scale);
            }
        }
    }
}

void OWN(store)(const struct tiles *tiles, const struct strip *destination,
                const struct scalar *scale) {
    const struct tiles from = *tiles;
    const struct factors factors = {.scale = vector_broadcast(real_of(scale))};
    struct strip to = *destination;
    const int64_t element_bytes = to.parts * REAL_BYTES;
    if (to.lane_step == element_bytes) {
        if (to.parts == 2) {
            store_columns(&from, &to, factors.scale, 2);
        } else {
            store_columns(&from, &to, factors.scale, 1);
        }
        return;
    }
    for (int64_t lane = 0; lane < from.lanes; lane += LANES) {
        const char *tile = from.data + lane / LANES * from.pitch;
        const int lanes = filled_lanes(from.lanes - lane);
        to.data = destination->data + lane * to.lane_step;
        if (to.step == element_bytes) {
            store_rows(tile, from.position, &to, &factors, lanes);
        } else {
            store_scattered(tile, from.position, &to, real_of(scale), lanes);
        }
    }
}

INLINE void store_rows_by(const struct tiles *tile, const struct strip *destination,
                          const struct twiddles *twiddles, bool has_coarse, bool conjugate) {
    const struct strip to = *destination;
    const struct factors factors = {.fine = twiddles->fine,
                                    .coarse = (const real *)twiddles->coarse,
                                    .has_fine = true,
                                    .has_coarse = has_coarse,
                                    .conjugate = conjugate};
    store_rows(tile->data, tile->position, &to, &factors, (int)tile->lanes);
}

void OWN(store_twiddled)(const struct tiles *tile, const struct strip *destination,
                         const struct twiddles *twiddles) {
    if (twiddles->coarse && twiddles->conjugate) {
        store_rows_by(tile, destination, twiddles, true, true);
    } else if (twiddles->coarse) {
        store_rows_by(tile, destination, twiddles, true, false);
    } else if (twiddles->conjugate) {
        store_rows_by(tile, destination, twiddles, false, true);
    } else {
        store_rows_by(tile, destination, twiddles, false, false);
    }
}
