/* Moving sequences from one stride and format to another, and conjugating them on the way. */
#include "kernels/moves/formats.h"

enum { GROUP = 8 }; /* elements that share the loop's own instructions */

/* How elements are to be read and written. The members are constants wherever this is inlined. */
struct element {
    enum format format;
    int parts;
    bool conjugate;
    enum format written;
};

/* A sign is flipped in the integer registers, like the rest of the move. */
INLINE void move_element(struct element how, const char *source, char *destination) {
    if (how.written == NARROW_REAL) {
        for (int part = 0; part < how.parts; part++) {
            const real number = real_load(source + part * REAL_BYTES);
            put_number(how.written, destination + part * sizeof(float),
                       how.conjugate && part ? -number : number);
        }
    } else if (how.conjugate) {
        static const union {
            real parts[2];
            uint64_t words[sizeof(real) / 4];
        } sign = {{0, -(real)0}};
        UNROLLED
        for (size_t i = 0; i < sizeof(real) / 4; i++) {
            uint64_t word;
            memcpy(&word, source + i * sizeof word, sizeof word);
            word ^= sign.words[i];
            memcpy(destination + i * sizeof word, &word, sizeof word);
        }
    } else if (how.format == NATIVE_REAL) {
        memcpy(destination, source, (size_t)how.parts * sizeof(real));
    } else {
        for (int part = 0; part < how.parts; part++) {
            move_number(how.format, source + part * format_bytes(how.format, REAL_BYTES),
                        destination + part * REAL_BYTES);
        }
    }
}

INLINE void move_group(struct element how, const char *source, int64_t from_stride,
                       char *destination, int64_t to_stride) {
    UNROLLED
    for (int64_t i = 0; i < GROUP; i++, source += from_stride, destination += to_stride) {
        move_element(how, source, destination);
    }
}

/* From element j on. The sequences take turns, so that those that share cache lines fetch them
 * once. */
INLINE void copy_elements(struct element how, const struct view *from, const struct view *to,
                          int64_t j, int64_t sequences) {
    for (; j + GROUP <= from->count; j += GROUP) {
        for (int64_t sequence = 0; sequence < sequences; sequence++) {
            move_group(how, afresh(from->data + j * from->stride + sequence * from->pitch),
                       from->stride, afresh(to->data + j * to->stride + sequence * to->pitch),
                       to->stride);
        }
    }
    for (; j < from->count; j++) {
        const char *source = from->data + j * from->stride;
        char *destination = to->data + j * to->stride;
        for (int64_t sequence = 0; sequence < sequences; sequence++) {
            move_element(how, source + sequence * from->pitch, destination + sequence * to->pitch);
        }
    }
}

/* To contiguous rows, from ones that run either way. The source is read in the order of memory,
 * which the processor prefetches. The last vector overlaps. */
INLINE void copy_vectors(struct element how, bool backwards, const struct view *from,
                         const struct view *to, int64_t sequences) {
    const int64_t last = from->count - LANES;
    const vector sign = vector_broadcast(how.conjugate ? -1 : 1);
    for (int64_t sequence = 0; sequence < sequences; sequence++) {
        const char *row = from->data + sequence * from->pitch;
        for (int64_t next = 0; next < from->count; next += LANES) {
            const int64_t start = next < last ? next : last, j = backwards ? last - start : start;
            const char *source = row + (backwards ? j + LANES - 1 : j) * from->stride;
            char *destination = to->data + sequence * to->pitch +
                                j * how.parts * format_bytes(how.written, REAL_BYTES);
            if (how.parts == 1) {
                const vector a = take_vector(how.format, source);
                put_vector(how.written, destination, backwards ? vector_reverse(a) : a);
            } else if (!backwards && !how.conjugate) { /* the parts need not be told apart */
                const int64_t from_half = LANES * format_bytes(how.format, REAL_BYTES);
                const int64_t to_half = LANES * format_bytes(how.written, REAL_BYTES);
                put_vector(how.written, destination, take_vector(how.format, source));
                put_vector(how.written, destination + to_half,
                           take_vector(how.format, source + from_half));
            } else {
                split_complex z = take_interleaved(how.format, source, true);
                z.im = how.conjugate ? vector_multiply(z.im, sign) : z.im;
                put_interleaved(how.written, destination, backwards ? split_reverse(z) : z, true);
            }
        }
    }
}

/* LANES elements of BLOCK_LANES neighbouring channels, of which `width` are wanted. Joining goes
 * in ascending order, so that each element mends what the one before wrote beyond its channels. */
INLINE void transpose_channels(bool joins, char *channels, int64_t stride, char *rows,
                               int64_t pitch, int width) {
    vector square[LANES];
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        square[i] = i >= BLOCK_LANES ? square[0]
                    : joins          ? vector_load(rows + (i < width ? i : 0) * pitch)
                            : vector_load_blocks(channels + i * stride, BLOCK_LANES * stride);
    }
    transpose_groups(square, OF_NUMBERS, LANES);
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        if (joins) {
            vector_store_block(channels + i * stride, square[i % BLOCK_LANES], i / BLOCK_LANES);
        } else if (i < width && i < BLOCK_LANES) {
            vector_store(rows + i * pitch, square[i]);
        }
    }
}

/* Two channels with no gaps lie as complex numbers do. */
INLINE void transpose_stereo(bool joins, char *channels, char *rows, int64_t pitch) {
    if (joins) {
        split_store_interleaved(channels,
                                (split_complex){vector_load(rows), vector_load(rows + pitch)});
    } else {
        const split_complex z = split_load_interleaved(channels);
        vector_store(rows, z.re);
        vector_store(rows + pitch, z.im);
    }
}

/* Between interleaved real channels and rows. Returns the number of elements done. */
INLINE int64_t copy_channels(bool joins, const struct view *channels, const struct view *rows,
                             int64_t count, int64_t sequences) {
    const bool is_narrow = sequences < BLOCK_LANES; /* so that it reaches into the next element */
    if (LANES == 1 || channels->pitch != REAL_BYTES || rows->stride != REAL_BYTES ||
        rows->pitch == REAL_BYTES ||
        (is_narrow && (sequences == 1 || channels->stride != sequences * REAL_BYTES))) {
        return 0;
    }
    int64_t j = 0;
    for (; sequences == 2 && channels->stride == COMPLEX_BYTES && j + LANES <= count; j += LANES) {
        transpose_stereo(joins, channels->data + j * COMPLEX_BYTES, rows->data + j * REAL_BYTES,
                         rows->pitch);
    }
    for (; j + LANES + is_narrow <= count; j += LANES) {
        char *element = afresh(channels->data + j * channels->stride);
        char *start = rows->data + j * REAL_BYTES;
        if (is_narrow) {
            transpose_channels(joins, element, channels->stride, start, rows->pitch,
                               (int)sequences);
        }
        for (int64_t next = 0; !is_narrow && next < sequences; next += BLOCK_LANES) {
            const int64_t sequence =
                next < sequences - BLOCK_LANES ? next : sequences - BLOCK_LANES;
            transpose_channels(joins, afresh(element + sequence * REAL_BYTES), channels->stride,
                               start + sequence * rows->pitch, rows->pitch, BLOCK_LANES);
        }
    }
    return j;
}

/* Every other real, to rows. It reads the number after each, so it stops short of the last. */
INLINE int64_t copy_alternate(enum format format, const struct view *from, const struct view *to,
                              int64_t sequences) {
    int64_t j = 0;
    for (; j + LANES < from->count; j += LANES) {
        for (int64_t sequence = 0; sequence < sequences; sequence++) {
            const char *source = from->data + j * from->stride + sequence * from->pitch;
            vector even, odd;
            vector_unzip(take_vector(format, source),
                         take_vector(format, source + LANES * from->stride / 2), &even, &odd);
            vector_store(to->data + j * REAL_BYTES + sequence * to->pitch, even);
        }
    }
    return j;
}

INLINE void copy(struct element how, const struct view *source, const struct view *destination,
                 int64_t sequences) {
    const struct view from = *source, to = *destination;
    const int64_t bytes = how.parts * format_bytes(how.format, REAL_BYTES);
    const bool to_rows = LANES > 1 && fills_vectors(how.format) && from.count >= LANES &&
                         to.stride == how.parts * format_bytes(how.written, REAL_BYTES);
    if (to_rows && from.stride == bytes) {
        copy_vectors(how, false, &from, &to, sequences);
    } else if (to_rows && from.stride == -bytes) {
        copy_vectors(how, true, &from, &to, sequences);
    } else {
        int64_t done = 0;
        const bool writes_reals = how.parts == 1 && how.written == NATIVE_REAL;
        if (writes_reals && how.format == NATIVE_REAL) {
            done = copy_channels(false, &from, &to, from.count, sequences) +
                   copy_channels(true, &to, &from, from.count, sequences);
        }
        if (!done && writes_reals && to_rows && from.stride == 2 * bytes) {
            done = copy_alternate(how.format, &from, &to, sequences);
        }
        copy_elements(how, &from, &to, done, sequences);
    }
}

#define DEFINE_COPY(format)                                                                        \
    static NOT_INLINE void copy_##format(const struct view *source,                                \
                                         const struct view *destination, int64_t sequences) {      \
        if (source->parts == 2 && !holds_integers(format)) {                                       \
            copy((struct element){format, 2, false, NATIVE_REAL}, source, destination, sequences); \
        } else {                                                                                   \
            copy((struct element){format, 1, false, NATIVE_REAL}, source, destination, sequences); \
        }                                                                                          \
    }
DEFINE_COPY(NATIVE_REAL)
FOR_EACH_FOREIGN_FORMAT(DEFINE_COPY)

static NOT_INLINE void copy_to_floats(const struct view *source, const struct view *destination,
                                      int64_t sequences, bool conjugate) {
    if (conjugate) {
        copy((struct element){NATIVE_REAL, 2, true, NARROW_REAL}, source, destination, sequences);
    } else if (source->parts == 2) {
        copy((struct element){NATIVE_REAL, 2, false, NARROW_REAL}, source, destination, sequences);
    } else {
        copy((struct element){NATIVE_REAL, 1, false, NARROW_REAL}, source, destination, sequences);
    }
}

void OWN(copy)(const struct view *source, const struct view *destination, int64_t sequences,
               bool conjugate) {
#define LIST_COPY(format) [format] = copy_##format,
    static void (*const copies[])(const struct view *, const struct view *, int64_t) = {
        LIST_COPY(NATIVE_REAL) FOR_EACH_FOREIGN_FORMAT(LIST_COPY)};
    if (PRECISION == 64 && destination->format == NARROW_REAL) {
        copy_to_floats(source, destination, sequences, conjugate);
    } else if (conjugate) {
        copy((struct element){NATIVE_REAL, 2, true, NATIVE_REAL}, source, destination, sequences);
    } else {
        copies[source->format](source, destination, sequences);
    }
}
