/* The kernels around the transforms of frames. A frame is a row of reals or of interleaved complex
 * numbers. */
#ifndef SANGI_KERNELS_FRAMES_INTERFACE_H
#define SANGI_KERNELS_FRAMES_INTERFACE_H

#include "kernels/common.h"

/* How overlapping frames of samples map to the rows that are transformed. Real j of a frame has
 * place j - rotation in its row, or `padded` later if that is negative. All three count reals. */
struct taper {
    const char *window; /* a factor for each real */
    int64_t length, padded, rotation;
    int64_t hop, pitch; /* from one frame to the next, among the samples and among the rows */
    int parts;
    int workers; /* that share the cutting of a long frame */
    int fitted;  /* terms of the trend that is taken out first: none, the mean, or also the slope */
    bool is_narrow;   /* the samples to cut are floats, and the rows doubles */
    bool rounds_mean; /* to a float, which leaves the same residue at DC as SciPy does */
};

/* Detrends and windows frames into rows. It does not write the rows' padding. */
typedef void cutting_kernel(const struct taper *taper, const char *samples, char *rows,
                            int64_t frames);

/* Windows rows and adds them to the samples, frame after frame. */
typedef void overlapping_kernel(const struct taper *taper, const char *rows, char *samples,
                                int64_t frames);

/* Python uses these names too, where the underscore marks them as private.
 * NOLINTBEGIN(bugprone-reserved-identifier) */
/* cffi: begin */
/* What is made of each bin x, or of x and the bin y of a second signal. */
enum outcome {
    _BINS,
    _MAGNITUDES,
    _POWERS,
    _CROSS_PRODUCTS, /* conj(x) y */
    _COHERENCES      /* only summed: a row of cross products, and one of each signal's powers */
};
/* cffi: end */
/* NOLINTEND(bugprone-reserved-identifier) */

static inline int outcome_parts(enum outcome outcome) {
    return outcome == _MAGNITUDES || outcome == _POWERS ? 1 : 2;
}

/* Rows of interleaved complex bins. The last split vector of each may be padded. */
struct spectra {
    enum outcome outcome;
    int64_t first, last; /* the split vectors to do; only a sum may start after 0 */
    int64_t frames, pitch;
    const char *x, *y;
    int64_t room; /* for that many bins in each row of _COHERENCES */
    bool adds;    /* to the sums that are there */
};

/* find_outcomes writes a row for each frame, at the same pitch, and may work in place. sum_outcomes
 * writes or adds the sum over the frames, as one row. */
typedef void outcome_kernel(const struct spectra *spectra, char *results);

#endif
