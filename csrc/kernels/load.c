/* From the caller's layout into tiles: neighbouring columns as they lie, contiguous rows by
 * transposition, and anything else number by number. */
#include "kernels/build.h"

INLINE void load_columns(const struct strip *from, const struct tiles *to, int parts) {
    const int64_t whole = to->lanes / LANES, rest = to->lanes % LANES * parts;
    const int64_t bytes = parts * VECTOR_BYTES;
    for (int64_t j = 0; j < from->count; j++) {
        const char *source = from->data + j * from->step;
        char *destination = to->data + j * bytes;
        if (from->ahead) {
            prefetch_bytes(source, from->ahead, to->lanes * parts * REAL_BYTES);
        }
        for (int64_t tile = 0; tile < whole; tile++, source += bytes, destination += to->pitch) {
            if (parts == 2) {
                value_store(destination,
                            to->mixed ? value_load_mixed(source) : value_load_pairs(source));
            } else {
                vector_store(destination, vector_load(source));
            }
        }
        if (rest && parts == 2) {
            value z;
            vector_unzip(vector_load_first(source, filled_lanes(rest)),
                         vector_load_first(source + VECTOR_BYTES, filled_lanes(rest - LANES)),
                         &z.re, &z.im);
            value_store(destination, z);
        } else if (rest) {
            vector_store(destination, vector_load_first(source, (int)rest));
        }
    }
}

INLINE void load_square(const struct strip *from, const char *source, char *destination, int lanes,
                        int width) {
    vector rows[LANES];
    UNROLLED
    for (int i = 0; i < LANES; i++, source += from->lane_step) {
        source = afresh(source);
        rows[i] = i >= lanes       ? vector_zero()
                  : width == LANES ? vector_load_once(source)
                                   : vector_load_first(source, width);
        prefetch_along_row(source, from->ahead);
    }
    vector_transpose(rows);
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        if (i < width) {
            vector_store(destination + i * VECTOR_BYTES, rows[i]);
        }
    }
}

/* A row of complex numbers transposes into values just as a row of reals does into vectors. */
INLINE void load_rows(const struct strip *from, const char *source, char *tile, int lanes) {
    const int64_t reals = from->count * from->parts;
    int64_t i = 0;
    for (; lanes == LANES && i + LANES <= reals; i += LANES) {
        load_square(from, source + i * REAL_BYTES, tile + i * VECTOR_BYTES, LANES, LANES);
    }
    for (; i < reals; i += LANES) {
        load_square(from, source + i * REAL_BYTES, tile + i * VECTOR_BYTES, lanes,
                    filled_lanes(reals - i));
    }
}

INLINE void load_scattered(const struct strip *from, const char *source, char *tile, int lanes) {
    for (int64_t j = 0; j < from->count; j++) {
        for (int part = 0; part < from->parts; part++, tile += VECTOR_BYTES) {
            const char *element = source + j * from->step + part * REAL_BYTES;
            vector_store(tile, vector_zero());
            for (int lane = 0; lane < lanes; lane++) {
                real_store(tile + lane * REAL_BYTES, real_load(element + lane * from->lane_step));
            }
        }
    }
}

void OWN(load)(const struct strip *source, const struct tiles *tiles) {
    const struct strip from = *source;
    const struct tiles to = *tiles;
    const int64_t element_bytes = from.parts * REAL_BYTES;
    if (from.lane_step == element_bytes) {
        if (from.parts == 2) {
            load_columns(&from, &to, 2);
        } else {
            load_columns(&from, &to, 1);
        }
        return;
    }
    for (int64_t lane = 0; lane < to.lanes; lane += LANES) {
        const char *first = from.data + lane * from.lane_step;
        char *tile = to.data + lane / LANES * to.pitch;
        if (from.step == element_bytes) {
            load_rows(&from, first, tile, filled_lanes(to.lanes - lane));
        } else {
            load_scattered(&from, first, tile, filled_lanes(to.lanes - lane));
        }
    }
}
