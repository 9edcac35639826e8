/* The kernels of linear convolution: into and out of a block, and sums term by term. */
#ifndef SANGI_KERNELS_SIGNAL_INTERFACE_H
#define SANGI_KERNELS_SIGNAL_INTERFACE_H

#include "kernels/common.h"

enum {
    STRIP = 8,     /* vectors of results that a sum by halves holds in registers */
    MAX_LEVELS = 6 /* of its halves */
};

/* What a sum in order can hold in that many registers: rows of taps, and vectors of results for
 * each. */
static ALWAYS_INLINE int most_tap_rows(int registers) { return registers > 16 ? 7 : 5; }
static ALWAYS_INLINE int strip_width(int registers, int64_t height, int parts) {
    return height == 1 ? registers / 4 / parts : height < 4 ? 3 : 2;
}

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

/* Some terms of a direct sum, whose taps are `height` contiguous rows of `width`. Real i of row r
 * of the results gains
 *
 *     the sum over j and k of taps[j][k] times real i from samples + (r + j) row_step + k
 * column_step.
 *
 * The kernels read samples beyond those of the last result, up to the end of its strip. */
struct terms {
    const char *taps, *samples;
    char *results;
    int64_t height, width, row_step, column_step;
    int64_t rows, count, result_pitch; /* of results; for one row of taps, a kernel does one row */
    bool adds;                         /* to the results, which are otherwise not read */
    struct lookahead *lookahead;       /* or NULL */

    /* With two parts, each term also has the product of the tap `tap_plane` bytes before its own
     * and the sample `sample_plane` bytes after. */
    int parts;
    int64_t tap_plane, sample_plane;

    /* In order: the first `grouped` terms of each row are summed four at a time. */
    int64_t grouped;

    /* By halves: there are 2^levels partial sums, by the tap's index modulo that, and as many steps
     * span whole vectors. Only the reals [first, last) of the samples can be other than zero. */
    int levels;
    int64_t first, last;
};

/* False if a result may not be finite.
 *
 * In order, each result is one running sum over the taps as they lie.
 *
 * By halves, one real row of taps gives partial sums s, which for four are joined as (s0 + s2) +
 * (s1 + s3). Any rotation of them gives the same bits, so an autocorrelation is exactly symmetric.
 */
typedef bool terms_kernel(const struct terms *terms);

/* sum = a b, or sum += a b, for that many values. */
typedef void spectra_kernel(char *sum, const char *a, const char *b, int64_t values, bool adds);

#endif
