/* From tiles into the caller's layout, in natural order and scaled or twiddled on the way. */
#include "kernels/moves/formats.h"
#include "kernels/moves/lanes.h"

/* From this many reals on, a row shorter than a vector is stored under a mask. Only the widest
 * vectors have quick masked stores. */
enum { LEAST_MASKED_REALS = BLOCKS > 2 ? 6 : LANES };

/* What becomes of the split vectors. The format and the flags are constants wherever this is
 * inlined. */
struct finish {
    vector scale;
    const vector *gains; /* the scale and its negative */
    const uint32_t *position, *place;
    const char *fine;
    const real *coarse;
    enum format format;
    bool only_moves; /* a long double is far quicker to move than to multiply by one */
    bool permutes_complex, permutes, has_fine, has_coarse, conjugate;
};

INLINE int64_t number_bytes(const struct finish *finish) {
    return format_bytes(finish->format, REAL_BYTES);
}

/* Where a split vector or a real lies in every tile, and the factor of its last part. */
struct pick {
    int64_t offset;
    vector gain;
};

INLINE struct pick pick_real(const struct finish *finish, int64_t i) {
    if (finish->permutes || finish->permutes_complex) {
        const uint32_t place = finish->place[i];
        return (struct pick){(place & ~NEGATED) * VECTOR_BYTES, finish->gains[place / NEGATED]};
    }
    return (struct pick){vector_offset(finish->position, i), finish->scale};
}

INLINE struct pick pick_complex(const struct finish *finish, int64_t k) {
    if (finish->permutes_complex) {
        const struct pick second = pick_real(finish, 2 * k + 1);
        return (struct pick){second.offset - VECTOR_BYTES, second.gain};
    }
    return (struct pick){split_offset(finish->position, k), finish->scale};
}

INLINE vector finished_real(const char *tile, const struct finish *finish, int64_t i) {
    const struct pick pick = pick_real(finish, i);
    return vector_multiply(vector_load(tile + pick.offset), pick.gain);
}

INLINE split_complex finished_complex(const char *tile, const struct finish *finish, int64_t k) {
    if (finish->permutes) {
        return (split_complex){finished_real(tile, finish, 2 * k),
                               finished_real(tile, finish, 2 * k + 1)};
    }
    const struct pick pick = pick_complex(finish, k);
    const split_complex z = split_load(tile + pick.offset);
    if (!finish->has_fine) {
        return split_scale(z, finish->scale, pick.gain);
    }
    if (k == 0) {
        return z;
    }
    split_complex twiddle = split_load_root(finish->fine + (k - 1) * SPLIT_BYTES);
    if (finish->has_coarse) {
        twiddle = split_multiply(twiddle, split_broadcast_root(finish->coarse + 2 * (k - 1)));
    }
    return finish->conjugate ? split_multiply_conjugate(z, twiddle) : split_multiply(z, twiddle);
}

/* Whole tiles of neighbouring columns. */
INLINE void store_columns(const struct tiles *from, const struct view *to,
                          const struct finish *finish, int parts) {
    const int64_t whole = from->sequences / LANES, bytes = number_bytes(finish) * parts * LANES;
    struct pace pace = take_pace(from->lookahead, to->count, whole * parts * VECTOR_BYTES);
    for (int64_t k = 0; k < to->count; k++) {
        look_ahead(&pace);
        const struct pick pick = parts == 2 ? pick_complex(finish, k) : pick_real(finish, k);
        const char *source = from->data + pick.offset;
        char *destination = to->data + k * to->stride;
        if (to->ahead) {
            prefetch_run(destination, to->ahead, from->sequences * parts * number_bytes(finish));
        }
        for (int64_t tile = 0; tile < whole; tile++, source += from->pitch, destination += bytes) {
            if (parts == 1) {
                put_vector(finish->format, destination,
                           vector_multiply(vector_load(source), pick.gain));
                continue;
            }
            const split_complex z = split_scale(split_load(source), finish->scale, pick.gain);
            put_interleaved(finish->format, destination, z, from->mixed);
        }
    }
}

/* One tile of neighbouring columns, full or not. */
INLINE void store_run(const char *tile, const struct view *to, const struct lanes *lanes,
                      const struct finish *finish, int parts) {
    const int reals = lanes->count * parts;
    for (int64_t k = 0; k < to->count; k++) {
        char *destination = lanes->data + k * to->stride;
        if (parts == 1) {
            put_first(finish->format, destination, finished_real(tile, finish, k), reals);
            continue;
        }
        const split_complex interleaved = interleave(finished_complex(tile, finish, k));
        put_first(finish->format, destination, interleaved.re, filled_lanes(reals));
        put_first(finish->format, destination + LANES * number_bytes(finish), interleaved.im,
                  filled_lanes(reals - LANES));
    }
}

/* The last lane goes first, since those past it share its place. */
INLINE void scatter_element(const char *tile, const struct finish *finish, int64_t k, int parts,
                            char *destination, const struct lanes *lanes) {
    if (finish->only_moves) {
        for (int part = 0; part < parts; part++) {
            memcpy(destination + part * REAL_BYTES,
                   tile + pick_real(finish, k * parts + part).offset, sizeof(real));
        }
        return;
    }
    char numbers[sizeof(split_complex)];
    if (parts == 2) {
        put_interleaved(finish->format, numbers, finished_complex(tile, finish, k), true);
    } else {
        put_vector(finish->format, numbers, finished_real(tile, finish, k));
    }
    const char *source = afresh(numbers);
    UNROLLED
    for (int i = LANES - 1; i >= 0; i--) {
        memcpy(destination + lanes->offset[i],
               source + (parts == 2 ? 2 * lane_element(i) : i) * number_bytes(finish),
               (size_t)(parts * number_bytes(finish)));
    }
}

/* The `width` reals from `first` on. Both are even. */
INLINE void store_square(const char *tile, const struct finish *finish, int64_t first, int width,
                         const struct lanes *lanes) {
    vector rows[LANES + 1];
    UNROLLED
    for (int i = 0; i < LANES; i += 2) {
        const split_complex z =
            i < width ? finished_complex(tile, finish, (first >> 1) + i / 2) : split_zero();
        rows[i] = z.re;
        rows[i + 1] = z.im;
    }
    vector_transpose(rows);
    char *start = afresh(lanes->data + first * number_bytes(finish));
    UNROLLED
    for (int i = LANES - 1; i >= 0; i--) {
        if (width == LANES) {
            prefetch_along_row(start + lanes->offset[i]);
            put_vector(finish->format, start + lanes->offset[i], rows[i]);
        } else {
            vector_store_first(start + lanes->offset[i], rows[i], width);
        }
    }
}

INLINE void store_rows(const char *tile, const struct view *to, const struct lanes *lanes,
                       const struct finish *finish, struct lookahead *lookahead) {
    const int64_t reals = to->count * to->parts, last = (reals - LANES) & -2;
    int64_t i = 0;
    struct pace pace = pace_of_squares(lookahead, reals);
    for (; LANES > 1 && last >= 0 && (reals & -2) - i > FEW_REALS; i += LANES) {
        i = i < last ? i : last;
        look_ahead(&pace);
        store_square(tile, finish, i, LANES, lanes);
    }
    if (finish->format == NATIVE_REAL && !finish->has_fine && reals >= LEAST_MASKED_REALS &&
        reals < LANES) {
        i = reals & -2;
        store_square(tile, finish, 0, (int)i, lanes);
    }
    for (; i + 2 <= reals; i += 2) {
        scatter_element(tile, finish, i >> 1, 2, lanes->data + i * number_bytes(finish), lanes);
    }
    if (i < reals && !finish->has_fine) {
        scatter_element(tile, finish, i, 1, lanes->data + i * number_bytes(finish), lanes);
    }
}

INLINE void store(enum format format, const struct tiles *tiles, const struct view *destination,
                  const struct scalar *scale, int parts, bool rearranges) {
    const struct tiles from = *tiles;
    struct view to = *destination;
    const vector gains[] = {vector_broadcast(real_of(scale)), vector_broadcast(-real_of(scale))};
    const struct finish finish = {.scale = gains[0],
                                  .gains = gains,
                                  .position = from.position,
                                  .place = from.order.place,
                                  .format = format,
                                  .only_moves =
                                      PRECISION > 64 && real_of(scale) == 1 && !from.order.negates,
                                  .permutes_complex = rearranges && parts == 2,
                                  .permutes = rearranges && parts == 1};
    const bool are_neighbours = to.pitch == parts * number_bytes(&finish);
    const bool are_rows = to.stride == parts * number_bytes(&finish);
    int64_t done = 0;
    to.parts = parts;
    if (are_neighbours && !to.channels && from.sequences >= LANES) {
        done = from.sequences / LANES;
        store_columns(&from, &to, &finish, parts);
    } else if (format == NATIVE_REAL && !rearranges && are_rows && !to.channels) {
        for (; done < from.sequences / LANES; done++) {
            const struct lanes lanes = even_lanes(to.data + done * LANES * to.pitch, to.pitch);
            store_rows(from.data + done * from.pitch, &to, &lanes, &finish, from.lookahead);
        }
    }
    for (struct walk walk = start_walk(&to, done, from.sequences); walk.left > 0; done++) {
        const struct lanes lanes = next_lanes(&to, &walk);
        const char *tile = from.data + done * from.pitch;
        if (are_neighbours && lanes.is_even) {
            store_run(tile, &to, &lanes, &finish, parts);
        } else if (are_rows) {
            store_rows(tile, &to, &lanes, &finish, from.lookahead);
        } else {
            struct pace pace = take_pace(from.lookahead, to.count, parts * SPLIT_BYTES);
            for (int64_t k = 0; k < to.count; k++) {
                look_ahead(&pace);
                scatter_element(tile, &finish, k, parts, afresh(lanes.data + k * to.stride),
                                &lanes);
            }
        }
    }
}

INLINE void store_as(enum format format, const struct tiles *tiles, const struct view *destination,
                     const struct scalar *scale) {
    if (destination->parts == 2 && tiles->order.place) {
        store(format, tiles, destination, scale, 2, true);
    } else if (destination->parts == 2) {
        store(format, tiles, destination, scale, 2, false);
    } else if (tiles->order.place) {
        store(format, tiles, destination, scale, 1, true);
    } else {
        store(format, tiles, destination, scale, 1, false);
    }
}

static NOT_INLINE void store_floats(const struct tiles *tiles, const struct view *destination,
                                    const struct scalar *scale) {
    store_as(NARROW_REAL, tiles, destination, scale);
}

void OWN(store)(const struct tiles *tiles, const struct view *destination,
                const struct scalar *scale) {
    if (PRECISION == 64 && destination->format == NARROW_REAL) {
        store_floats(tiles, destination, scale);
    } else {
        store_as(NATIVE_REAL, tiles, destination, scale);
    }
}

INLINE void store_rows_by(const struct tiles *tile, const struct view *destination,
                          const struct twiddles *twiddles, bool has_coarse, bool conjugate) {
    const struct view to = *destination;
    const struct finish finish = {.position = tile->position,
                                  .fine = twiddles->fine,
                                  .coarse = (const real *)twiddles->coarse,
                                  .has_fine = true,
                                  .has_coarse = has_coarse,
                                  .conjugate = conjugate};
    struct walk walk = start_walk(&to, 0, tile->sequences);
    const struct lanes lanes = next_lanes(&to, &walk);
    store_rows(tile->data, &to, &lanes, &finish, NULL);
}

void OWN(store_twiddled)(const struct tiles *tile, const struct view *destination,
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
