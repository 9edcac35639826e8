/* The plan of a short-time transform, or of its inverse, as plain data.
 *
 * A few frames make a block, which is one run of an ordinary plan. A few blocks make a group, whose
 * spectra wait in scratch to be stored or summed together. For a sum, several groups make a chunk,
 * which has a partial sum of its own. None of that depends on the workers, so the bits do not. */
#ifndef SANGI_SIGNAL_FRAMES_PLAN_H
#define SANGI_SIGNAL_FRAMES_PLAN_H

#include "planner/loops.h"
#include "planner/recipe.h"
#include "signal/boundary.h"

/* Python fills these in. */
/* cffi: begin */
struct frames_signal {
    int64_t length, stride;
    int format;
    int rounds_mean; /* as in struct taper */
};

/* Frame i has the `length` samples from first + i hop on. It is padded to `padded` points, and
 * rotated left by `rotation` places within them. Nothing here is checked. */
struct frames_request {
    int precision; /* that is computed in */
    int parts;     /* of a sample */
    int is_onesided, is_inverse;
    int64_t first, length, hop, frames, padded, rotation;
    int fitted;   /* as in struct taper */
    int is_flat;  /* the window is one number, for all samples */
    int is_piece; /* of a longer run of frames, whose bits it must have */

    int signal_count; /* an inverse writes the first signal */
    struct frames_signal signals[2];
    enum boundary extension;
    int64_t extended; /* the samples that it adds at each end, 0 for _ZEROS; zeros lie beyond */

    enum outcome outcome;
    int is_summed;       /* the outcomes of all frames are added to one row of the spectra */
    int64_t summed_bins; /* that such a row has room for, which fill whole vectors */
    int64_t shift;       /* bin k goes to place k + shift, wrapping round */
    double edge_gain;    /* a factor for DC and Nyquist in a one-sided spectrum */
    int negates_zeros;   /* those bins of a two-sided spectrum get an imaginary part of -0 */
    int64_t bin_stride, frame_stride;
    int spectra_format;

    /* The channels, outermost first, with their strides in the two signals and in the spectra. */
    int loop_count;
    struct loop loops[64];
};
/* cffi: end */

enum { SPECTRA = 2 }; /* among the strides of a loop */

/* Some of the request's loops, innermost first, and how many channels they run over. */
struct channels {
    const struct loop *loops;
    int64_t count;
};

struct frames_plan {
    struct frames_request request; /* with its loops sorted into the next three lists */
    const struct machine *machine;
    const struct kernels *kernels;

    /* The batch is the dimensions along which all the signals vary. Along any other, one of two
     * signals is broadcast, so each channel of one is paired with each channel of the other. The
     * spectra of the signal with fewer such channels are kept in scratch, and those of the other
     * stream past them. With a single signal, none is kept and one streams. */
    struct channels batch, kept, streamed;
    int streamed_signal;
    bool may_be_twins;       /* the two signals are the same, if they start at the same address */
    bool is_batch_innermost; /* in the order of the units, since its channels share cache lines */

    struct view signals[2], spectra; /* how they lie, with no address */
    struct taper taper;              /* with no window */
    int64_t block, group, groups, chunks;
    int64_t chunk;      /* groups in one, or 1 if nothing is summed */
    int64_t units;      /* that workers take: a chunk or else a group, of one member of the batch */
    int64_t bins_pitch; /* of spectra in scratch */

    /* The offsets of a worker's buffers. The transform's own scratch follows them. */
    int64_t rows_at;     /* the frames of a block */
    int64_t spectra_at;  /* of a group, for each channel that is kept and then for one more */
    int64_t outcomes_at; /* of a group, with two signals */
    int64_t window_at;
    int64_t line_at; /* the samples of a group */
    int64_t scratch_bytes;

    bool looks_ahead;     /* during the transforms of a group */
    bool is_transposed;   /* the frames of the spectra lie closer together than their bins */
    struct area areas[2]; /* of a group: the samples that the one before lacks, and the spectra */
    double cost;
};

/* Completes a plan that is all zeros but for its machine and kernels. */
void choose_frames(struct frames_plan *plan, const struct frames_request *request);

#endif
