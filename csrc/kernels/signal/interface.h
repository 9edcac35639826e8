/* The kernels of linear filters: moves into and out of a block, direct sums, and filters with a
 * channel in each lane. */
#ifndef SANGI_KERNELS_SIGNAL_INTERFACE_H
#define SANGI_KERNELS_SIGNAL_INTERFACE_H

#include "kernels/common.h"

/* A strip is the results that a direct sum holds in registers. */
enum {
    STRIP = 8,     /* vectors in the strip of a pairwise sum */
    MAX_LEVELS = 6 /* of a pairwise sum's tree */
};

/* What a sum in order can hold in that many registers: rows of taps, and vectors of results for
 * each row. */
static ALWAYS_INLINE int most_tap_rows(int registers) { return registers > 16 ? 7 : 5; }
static ALWAYS_INLINE int strip_width(int registers, int64_t height, int parts) {
    return height == 1 ? registers / 4 / parts : height < 4 ? 3 : 2;
}

/* A row of contiguous reals, of which only [first, last) are in memory, starting at `data`. The
 * others read as zero, and are not written. */
struct reals {
    char *data;
    int64_t first, last;
};

/* A row of the caller's. In a block, its neighbouring elements fill the lanes of consecutive
 * split vectors. */
struct weighting {
    struct reals parts[2];      /* real and imaginary; or the first alone has both, interleaved */
    const void *weights;        /* NULL, or a root for each vector: see transforms/cyclic.c */
    const struct scalar *scale; /* of what is stored */
    bool is_interleaved;
};

/* Moves the split vectors [first, last) of the row, into the tile or out of it. */
typedef void weighting_kernel(const struct weighting *row, char *tile, int64_t first, int64_t last);

/* Some terms of a direct sum, whose taps are `height` contiguous rows of `width`. Real i of row r
 * of the results is the sum over j and k of
 *
 *     taps[j][k] times real i from the address samples + (r + j) row_step + k column_step.
 *
 * The kernels read samples beyond those of the last result, up to the end of its strip. */
struct terms {
    const char *taps, *samples;
    char *results;
    int64_t height, width, row_step, column_step;
    int64_t rows, count,
        result_pitch; /* of results; with one row of taps only a folded sum does several */
    bool adds;        /* to the results, which are otherwise not read */
    struct lookahead *lookahead; /* or NULL */

    /* Complex numbers are split into planes, which lie these many bytes apart. A kernel computes
     * one plane of results. With two parts, each term of a sum in order also has the product of the
     * tap one plane before its own and the sample one plane after. */
    int parts;
    int64_t tap_plane, sample_plane, result_plane;

    /* In order: the first `grouped` terms of each row are summed four at a time. */
    int64_t grouped;

    /* Folded: the samples of taps k and width - 1 - k are first added, with this sign between them.
     * If it is 0, they are not paired. */
    bool is_folded;
    int sign;

    /* Pairwise: there are 2^levels partial sums, by the tap's index modulo that number, and that
     * many column steps span whole vectors. Samples outside the reals [first, last) are zero. */
    int levels;
    int64_t first, last;
};

/* False if a result may not be finite.
 *
 * In order, each result is one running sum over the taps as they lie.
 *
 * Folded, one real row of taps starts from its middle term, or from its last if there are no pairs.
 * The others follow from the first on, as in ndimage. It does not watch its results.
 *
 * Pairwise, one real row of taps gives partial sums s, of which four are joined as (s0 + s2) + (s1
 * + s3). Any rotation of them gives the same bits, so an autocorrelation is exactly symmetric. */
typedef bool terms_kernel(const struct terms *terms);

/* sum = a b, or sum += a b, for that many split vectors. */
typedef void spectra_kernel(char *sum, const char *a, const char *b, int64_t vectors, bool adds);

enum {
    TOGETHER = 4
}; /* results that a resampler sums at once; it writes a multiple of this many */

/* A resampler has a row of taps for each of its phases, and result i is the sum over k of
 *
 *     taps[t % rows][k] times sample t / rows + k,    where t = phase + i down.
 *
 * The two others have a row for each section, in transposed direct form II: the numerator, and then
 * the negated denominator. They round as SciPy's `sosfilt` and `lfilter` do.
 *
 * The underscores mark these as private in Python. NOLINTBEGIN(bugprone-reserved-identifier) */
/* cffi: begin */
enum structure { _RESAMPLER, _BIQUADS, _ONE_SECTION };
enum { _MAX_ORDER = 12 }; /* of _ONE_SECTION */
/* cffi: end */
/* NOLINTEND(bugprone-reserved-identifier) */

/* A filter with the same coefficients for every channel. They are a matrix in C order. */
struct channel_filter {
    enum structure structure;
    const char *coefficients;
    int64_t rows, columns;
    int parts, coefficient_parts; /* only a resampler's may be 2 */
    int64_t down, phase;
};

/* Computes `count` results for one tile of complex channels, or up to two of real ones. Each of the
 * three buffers has the sequences and the pitch of `samples`, and room for two tiles. */
typedef void channels_kernel(const struct channel_filter *filter, const struct tiles *samples,
                             char *results, char *state, int64_t count);

#endif
