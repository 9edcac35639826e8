/* What every kind of kernel speaks of.
 *
 * A split vector is a vector of real parts and a vector of imaginary parts. A tile is an array of
 * split vectors in scratch memory. Strides, pitches and distances ahead are in bytes. */
#ifndef SANGI_KERNELS_COMMON_H
#define SANGI_KERNELS_COMMON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "kernels/lookahead.h"
#include "kernels/view.h"

enum { MAX_SPLIT_BYTES = 128 };

#define SQRT_TWO 1.41421356237309504880168872420969807857L

enum layout {
    ACROSS, /* a transform in each lane: an element is a vector */
    ALONG   /* one transform in a contiguous row: a vector holds neighbouring elements */
};

/* A constant, rounded once for each precision. */
struct scalar {
    float as_float;
    double as_double;
    long double as_long_double;
};

static inline struct scalar scalar_of(long double number) {
    return (struct scalar){(float)number, (double)number, number};
}

/* In a table of positions, a flag: a real there is to be negated, and a complex number conjugated.
 */
#define NEGATED 0x80000000U

/* A permutation of the reals of a sequence, on their way into or out of a tile. Of
 * complex elements it keeps the two parts together, and negates at most the second. */
struct order {
    const uint32_t *place; /* the vector that holds element i; NULL for no permutation */
    bool negates;          /* whether any has the flag */
};

/* Consecutive sequences, held in as many tiles as they fill. ALONG, each buffered row is a tile. */
struct tiles {
    char *data;
    int64_t pitch;
    int64_t sequences;
    const uint32_t *position; /* where element k lies; NULL for natural order */
    bool mixed; /* the lanes are as `lane_element` says; only for whole tiles of complex columns */
    struct order order;
    struct lookahead *lookahead; /* or NULL; loading and storing them is work for it too */
};

/* Neighbouring columns that fill whole tiles. The first kernel of a transform can load
 * them, and its last can store them, which spares a copy of the tiles on each side. */
struct fusion {
    const struct view *source, *destination; /* NULL where that side lies in the tiles */
    const struct scalar *scale;              /* of the destination */
};

/* How whole contiguous rows are to be treated. */
struct rows {
    const struct scalar *scale;
    bool conjugate; /* the input and the output, which gives the inverse transform */
    int64_t more;   /* rows after the first */
    int64_t input_pitch, output_pitch;
    struct lookahead *lookahead; /* or NULL */
};

#endif
