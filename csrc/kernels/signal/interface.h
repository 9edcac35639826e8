/* The kernels of linear convolution: into and out of a block, and sums term by term. */
#ifndef SANGI_KERNELS_SIGNAL_INTERFACE_H
#define SANGI_KERNELS_SIGNAL_INTERFACE_H

#include "kernels/common.h"

enum {
    STRIP = 8,          /* vectors of results that a direct sum holds in registers */
    MAX_TAP_GROUP = 6,  /* taps that it holds beside them */
    TERMS_AT_ONCE = 32, /* are summed apart, so that rounding errors grow slowly */
    MAX_DILATION = 4
};

/* Contiguous reals, of which only [first, last) are in memory. The others read as zero, and are not
 * written. So `data` itself, the address of real 0, need not be valid. */
struct reals {
    char *data;
    int64_t first, last;
};

/* A row whose neighbouring elements fill the lanes of consecutive values. */
struct twisting {
    struct reals parts[2];      /* real and imaginary; or the first alone has both, interleaved */
    const void *weights;        /* unless NULL, a root for each value: see transforms/cyclic.c */
    const struct scalar *scale; /* on the way out */
    bool is_interleaved;
};

/* Moves the values [first, last) of the row, into the tile or out of it. */
typedef void twisting_kernel(const struct twisting *row, char *tile, int64_t first, int64_t last);

/* Rows of reals. Only [first, last) of the rows [top, bottom) are in memory, from `data` on. */
struct patch {
    char *data;
    int64_t pitch, first, last, top, bottom;
};

/* Some terms of a direct sum. The taps are `height` rows of `width`: at most MAX_TAP_GROUP rows,
 * and TERMS_AT_ONCE taps. The results are cut into strips of STRIP vectors, and vector r gains
 *
 *     the sum over q and c of taps[q][c] times vector r + q of the samples, c dilation reals on.
 *
 * So one load serves several rows of taps. The vectors of a strip lie in consecutive rows, or else
 * follow each other in a single row. Then a row of taps must reach as far as a vector does. */
struct terms {
    const char *taps;
    int64_t tap_stride, tap_pitch, width, height;
    int64_t last_width; /* of the last row of taps, which may be shorter */
    int64_t dilation;
    bool crosses_rows;
    bool adds;                   /* to the results, which are otherwise not read */
    struct lookahead *lookahead; /* or NULL */
};

/* The results start at real 0 of row 0. False if one of them may not be finite. */
typedef bool terms_kernel(const struct terms *terms, const struct patch *samples,
                          const struct patch *results);

/* sum = a b, or sum += a b, for that many values. */
typedef void spectra_kernel(char *sum, const char *a, const char *b, int64_t values, bool adds);

#endif
