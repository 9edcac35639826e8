/* Sequences as they lie in the caller's memory. Strides and distances ahead are in bytes. */
#ifndef SANGI_KERNELS_VIEW_H
#define SANGI_KERNELS_VIEW_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_COLUMN_BYTES = 32 };

/* How the numbers of an array are stored. Signed integers are odd. An output is NATIVE_REAL or
 * NARROW_REAL. */
enum format {
    NATIVE_REAL,
    SIGNED_8,
    UNSIGNED_8,
    SIGNED_16,
    UNSIGNED_16,
    SIGNED_32,
    UNSIGNED_32,
    SIGNED_64,
    UNSIGNED_64,
    NARROW_REAL,       /* a float, in a transform that is computed in double */
    SWAPPED_REAL = 16, /* in the other byte order; also a flag for the rest */
    SWAPPED_SIGNED_16 = SWAPPED_REAL | SIGNED_16,
    SWAPPED_UNSIGNED_16,
    SWAPPED_SIGNED_32,
    SWAPPED_UNSIGNED_32,
    SWAPPED_SIGNED_64,
    SWAPPED_UNSIGNED_64,
    SWAPPED_NARROW_REAL
};

static inline bool holds_integers(enum format format) {
    const int unswapped = (int)format & ~SWAPPED_REAL;
    return unswapped != NATIVE_REAL && unswapped != NARROW_REAL;
}

static inline int64_t format_bytes(enum format format, int64_t real_bytes) {
    const int unswapped = (int)format & ~SWAPPED_REAL;
    return holds_integers(format)     ? (int64_t)1 << (unswapped - 1) / 2
           : unswapped == NARROW_REAL ? (int64_t)sizeof(float)
                                      : real_bytes;
}

/* Evenly spaced sequences in memory. */
struct view {
    char *data;
    int64_t count;  /* elements in a sequence */
    int64_t stride; /* from an element to the next */
    int64_t pitch;  /* from a sequence to the next */
    int64_t ahead;  /* bytes from an element to the one to prefetch, or 0 */
    int parts;      /* 1 for real elements, 2 for complex */
    enum format format;
    /* Unless 0, the sequences come in groups of this many, as the colours in a row of pixels do.
     * Only the loads and stores of tiles take such a view. */
    int64_t channels;
    int64_t group_stride;
    int64_t first_channel; /* of the sequence at `data` */
};

static inline struct view view_of(char *data, int64_t count, int64_t stride, int64_t pitch,
                                  int parts) {
    return (struct view){data, count, stride, pitch, 0, parts, NATIVE_REAL, 0, 0, 0};
}

/* Whether the sequences lie side by side, close enough to share cache lines. */
static inline bool lies_in_columns(const struct view *view) {
    const int64_t apart = view->pitch < 0 ? -view->pitch : view->pitch;
    return !view->channels && apart <= MAX_COLUMN_BYTES &&
           (apart < view->stride || apart < -view->stride);
}

#endif
