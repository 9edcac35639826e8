/* From the caller's layout into tiles: neighbouring columns as they lie, contiguous rows by
 * transposition, and anything else number by number. Other formats are converted on the way. */
#include "kernels/moves/formats.h"
#include "kernels/moves/lanes.h"

INLINE void gather_vector(enum format format, const char *source, const struct lanes *lanes,
                          char *destination) {
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        move_number(format, source + lanes->offset[i], destination + i * REAL_BYTES);
    }
}

INLINE char *vector_at(char *tile, const uint32_t *place, int64_t i) {
    return tile + (place ? place[i] & ~NEGATED : i) * VECTOR_BYTES;
}

enum spacing { ADJACENT, ALTERNATE, APART }; /* of lanes, or of a row's elements */

/* Every other element. The second vector starts one element early, so that it ends with the last
 * wanted one, and nothing beyond that is read. */
INLINE vector alternate(vector first, vector second) {
#if LANES > 1
    vector_unzip(first, vector_swap_pairs(second), &first, &second);
#endif
    (void)second;
    return first;
}

INLINE vector take_alternate(enum format format, const char *source) {
    return alternate(take_vector(format, source),
                     take_vector(format, source + (LANES - 1) * format_bytes(format, REAL_BYTES)));
}

INLINE void load_element(enum format format, int parts, enum spacing spacing, const char *source,
                         const struct lanes *lanes, bool mixed, char *destination) {
    const int64_t bytes = format_bytes(format, REAL_BYTES);
    if (spacing == APART) {
        for (int part = 0; part < parts; part++) {
            gather_vector(format, source + part * bytes, lanes, destination + part * VECTOR_BYTES);
        }
    } else if (spacing == ALTERNATE && parts == 1) {
        vector_store(destination, take_alternate(format, source));
    } else if (spacing == ALTERNATE) {
        const split_complex a = take_interleaved(format, source, false);
        const split_complex b = take_interleaved(format, source + (LANES - 1) * 2 * bytes, false);
        split_store(destination, (split_complex){alternate(a.re, b.re), alternate(a.im, b.im)});
    } else if (parts == 1) {
        vector_store(destination, take_vector(format, source));
    } else {
        split_store(destination, take_interleaved(format, source, mixed));
    }
}

/* Whole tiles. They are the inner loop, so that memory is read in runs of several cache lines. */
INLINE void load_columns(enum format format, int parts, enum spacing spacing,
                         const struct view *from, const struct tiles *to) {
    const struct lanes lanes = even_lanes(NULL, from->pitch);
    const int64_t whole = to->sequences / LANES, run = to->sequences * from->pitch;
    struct pace pace = take_pace(to->lookahead, from->count, whole * parts * VECTOR_BYTES);
    for (int64_t j = 0; j < from->count; j++) {
        look_ahead(&pace);
        const char *source = from->data + j * from->stride;
        char *destination = vector_at(to->data, to->order.place, j * parts);
        if (from->ahead) {
            prefetch_run(source, from->ahead + (run < 0 ? run : 0), run < 0 ? -run : run);
        }
        for (int64_t tile = 0; tile < whole; tile++) {
            load_element(format, parts, spacing, afresh(source + tile * LANES * from->pitch),
                         &lanes, to->mixed, destination + tile * to->pitch);
        }
    }
}

INLINE void load_columns_of(enum format format, int parts, const struct view *from,
                            const struct tiles *to) {
    const int64_t bytes = parts * format_bytes(format, REAL_BYTES);
    if (fills_vectors(format) && from->pitch == bytes) {
        load_columns(format, parts, ADJACENT, from, to);
    } else if (fills_vectors(format) && from->pitch == 2 * bytes) {
        load_columns(format, parts, ALTERNATE, from, to);
    } else {
        load_columns(format, parts, APART, from, to);
    }
}

/* One tile of neighbouring columns, full or not. */
INLINE void load_run(const struct view *from, const struct lanes *lanes, const struct tiles *to,
                     int parts) {
    const int reals = lanes->count * parts;
    for (int64_t j = 0; j < from->count; j++) {
        const char *source = lanes->data + j * from->stride;
        char *tile = vector_at(to->data, to->order.place, j * parts);
        if (lanes->count == LANES) {
            load_element(NATIVE_REAL, parts, ADJACENT, source, lanes, false, tile);
        } else if (parts == 1) {
            vector_store(tile, vector_load_first(source, reals));
        } else {
            split_complex z;
            vector_unzip(vector_load_first(source, filled_lanes(reals)),
                         vector_load_first(source + VECTOR_BYTES, filled_lanes(reals - LANES)),
                         &z.re, &z.im);
            split_store(tile, z);
        }
    }
}

INLINE const char *real_source(enum format format, enum spacing spacing, const struct lanes *lanes,
                               int64_t i) {
    const int64_t step = (spacing == ALTERNATE ? 2 : 1) * format_bytes(format, REAL_BYTES);
    return afresh(lanes->data + i * step);
}

/* The `width` reals from `first` on, of each row. */
INLINE void load_square(enum format format, enum spacing spacing, const struct lanes *lanes,
                        const struct tiles *to, int64_t first, int width) {
    const char *source = real_source(format, spacing, lanes, first);
    vector rows[LANES];
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        const char *row = source + lanes->offset[i];
        rows[i] = spacing == ALTERNATE ? take_alternate(format, row)
                  : width == LANES     ? take_vector(format, row)
                                       : vector_load_first(row, width);
        prefetch_along_row(row);
    }
    vector_transpose(rows);
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        if (i < width) {
            vector_store(vector_at(to->data, to->order.place, first + i), rows[i]);
        }
    }
}

/* A row of complex numbers transposes into split vectors just as a row of reals does into vectors.
 */
INLINE void load_rows(enum format format, enum spacing spacing, const struct view *from,
                      const struct lanes *lanes, const struct tiles *to) {
    const int64_t reals = from->count * from->parts;
    int64_t i = 0;
    struct pace pace = pace_of_squares(to->lookahead, reals);
    for (; reals >= LANES && reals - i > FEW_REALS; i += LANES) {
        look_ahead(&pace);
        i = i < reals - LANES ? i : reals - LANES;
        load_square(format, spacing, lanes, to, i, LANES);
    }
#ifdef HAS_MASKS
    if (format == NATIVE_REAL && spacing != ALTERNATE && reals - i > FEW_REALS) {
        load_square(format, spacing, lanes, to, 0, (int)reals);
        return;
    }
#endif
    for (; i < reals; i++) {
        gather_vector(format, real_source(format, spacing, lanes, i), lanes,
                      vector_at(to->data, to->order.place, i));
    }
}

INLINE void load_tile(enum format format, const struct view *from, const struct lanes *lanes,
                      const struct tiles *to) {
    const int64_t bytes = format_bytes(format, REAL_BYTES);
    if (format == NATIVE_REAL && lanes->is_even && from->pitch == from->parts * bytes) {
        if (from->parts == 2) {
            load_run(from, lanes, to, 2);
        } else {
            load_run(from, lanes, to, 1);
        }
    } else if (fills_vectors(format) && from->stride == from->parts * bytes) {
        load_rows(format, ADJACENT, from, lanes, to);
    } else if (LANES > 1 && fills_vectors(format) && from->parts == 1 &&
               from->stride == 2 * bytes) {
        load_rows(format, ALTERNATE, from, lanes, to);
    } else if (fills_vectors(format) && lanes->is_even && lanes->count == LANES &&
               from->parts == 1 && from->pitch == bytes) {
        for (int64_t j = 0; j < from->count; j++) {
            load_element(format, 1, ADJACENT, lanes->data + j * from->stride, lanes, false,
                         vector_at(to->data, to->order.place, j));
        }
    } else {
        struct pace pace = take_pace(to->lookahead, from->count, from->parts * SPLIT_BYTES);
        for (int64_t j = 0; j < from->count; j++) {
            const char *source = afresh(lanes->data + j * from->stride);
            look_ahead(&pace);
            char *destination = vector_at(to->data, to->order.place, j * from->parts);
            gather_vector(format, source, lanes, destination);
            if (from->parts == 2) {
                gather_vector(format, afresh(source + bytes), lanes, destination + VECTOR_BYTES);
            }
        }
    }
}

INLINE void load(enum format format, const struct view *source, const struct tiles *tiles) {
    const struct view from = *source;
    struct tiles to = *tiles;
    const int64_t bytes = from.parts * format_bytes(format, REAL_BYTES);
    int64_t done = 0;
    if (lies_in_columns(&from)) {
        done = to.sequences / LANES;
        if (done && from.parts == 2 && !holds_integers(format)) {
            load_columns_of(format, 2, &from, &to);
        } else if (done) {
            load_columns_of(format, 1, &from, &to);
        }
        to.data += done * to.pitch;
    } else if (format == NATIVE_REAL && from.stride == bytes && !from.channels) {
        /* The commonest rows are spared the walk, at the price of a second copy of their code. */
        for (; done < to.sequences / LANES; done++, to.data += to.pitch) {
            const struct lanes lanes =
                even_lanes(from.data + done * LANES * from.pitch, from.pitch);
            load_rows(format, ADJACENT, &from, &lanes, &to);
        }
    }
    for (struct walk walk = start_walk(&from, done, to.sequences); walk.left > 0;
         to.data += to.pitch) {
        const struct lanes lanes = next_lanes(&from, &walk);
        load_tile(format, &from, &lanes, &to);
    }
}

static void negate_flagged(const struct tiles *tiles, int64_t count) {
    const uint32_t *place = tiles->order.place;
    for (int64_t tile = 0; tile * LANES < tiles->sequences; tile++) {
        char *data = tiles->data + tile * tiles->pitch;
        for (int64_t i = 0; i < count; i++) {
            if (place[i] & NEGATED) {
                char *address = vector_at(data, place, i);
                vector_store(address, vector_multiply(vector_load(address), vector_broadcast(-1)));
            }
        }
    }
}

#define DEFINE_LOAD(format)                                                                        \
    static NOT_INLINE void load_##format(const struct view *source, const struct tiles *tiles) {   \
        load(format, source, tiles);                                                               \
    }
DEFINE_LOAD(NATIVE_REAL)
FOR_EACH_FOREIGN_FORMAT(DEFINE_LOAD)

void OWN(load)(const struct view *source, const struct tiles *tiles) {
#define LIST_LOAD(format) [format] = load_##format,
    static void (*const loads[])(const struct view *, const struct tiles *) = {
        LIST_LOAD(NATIVE_REAL) FOR_EACH_FOREIGN_FORMAT(LIST_LOAD)};
    loads[source->format](source, tiles);
    if (tiles->order.negates) {
        negate_flagged(tiles, source->count);
    }
}
