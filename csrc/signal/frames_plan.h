/* The plan of a short-time transform, or of its inverse, as plain data.
 *
 * A few frames make a block, which is one run of an ordinary plan. A few blocks make a group, whose
 * spectra wait in scratch to be stored or summed together. The groups of a sum make chunks, each
 * with a sum of its own. None of that depends on the workers, so neither do the bits. */
#ifndef SANGI_SIGNAL_FRAMES_PLAN_H
#define SANGI_SIGNAL_FRAMES_PLAN_H

#include "planner/recipe.h"

/* Python fills these in, and the underscores mark them as private there.
 * NOLINTBEGIN(bugprone-reserved-identifier) */
/* cffi: begin */
enum extension { _ZEROS, _EDGE, _EVEN, _ODD }; /* as the modes of numpy.pad */

struct frames_signal {
    int64_t length, stride;
    int format;
    int rounds_mean; /* as in struct taper */
};

/* A dimension of channels. Its strides are those of the two signals, and of the spectra. */
struct frames_loop {
    int64_t count, strides[3];
};

/* Frame i has the `length` samples from first + i hop on. It is padded to `padded` points, and
 * starts `rotation` places early in them, wrapping round. Nothing here is checked. */
struct frames_request {
    int precision, parts; /* of the work, and of a sample */
    int is_onesided, is_inverse;
    int64_t first, length, hop, frames, padded, rotation;
    int fitted;   /* as in struct taper */
    int is_piece; /* of a longer run of frames, whose bits it must have */

    int signal_count; /* an inverse writes the first */
    struct frames_signal signals[2];
    enum extension extension; /* of at most that many samples at each end; zeros lie beyond */
    int64_t extended;

    enum outcome outcome;
    int is_summed;       /* into rows of the spectra, to which it adds */
    int64_t summed_bins; /* that those have room for, which fill whole values */
    int64_t shift;       /* bin k has place k + shift, wrapping round */
    double edge_gain;    /* of the bins of a one-sided spectrum that are their own mirror images */
    int negates_zeros;   /* those bins of a two-sided one get an imaginary part of -0 */
    int64_t bin_stride, frame_stride;
    int spectra_format;

    int loop_count;
    struct frames_loop loops[64];
};
/* cffi: end */
/* NOLINTEND(bugprone-reserved-identifier) */

enum { SPECTRA = 2 }; /* among the strides of a loop */

/* Some of the loops, innermost first. */
struct channels {
    const struct frames_loop *loops;
    int rank;
    int64_t count;
};

struct frames_plan {
    struct frames_request request; /* whose loops are sorted into the next three */
    const struct machine *machine;
    const struct kernels *kernels;

    /* Each member has the channels along which only one signal varies. The spectra of one signal's
     * are kept, while the other's pass by one at a time. With a single signal, none is kept. */
    struct channels members, kept, passing;
    int passing_signal;
    bool may_be_twins;  /* the two signals have the same channels, if they start at one address */
    bool members_first; /* in the order of the units, since they share cache lines */

    int64_t bins, block, group, groups, chunks;
    int64_t units;                    /* that workers take: a chunk of a member, or else a group */
    int64_t row_pitch, bins_pitch;    /* of frames in scratch, before and after the transform */
    int64_t window_bytes, line_bytes; /* a line has the samples of a group */
    bool looks_ahead;                 /* during the transforms of a group */
    bool prefetches_turned; /* spectra, whose frames lie closer together than their bins */
    struct area areas[2];   /* of a group: the samples that the one before lacks, and the spectra */
    double cost;
};

/* False when out of memory. The plan has its request, machine and kernels. */
bool choose_frames(struct frames_plan *plan, struct arena *arena);

/* Of at most that many workers, how many share the units, the channels of each, and each transform.
 */
struct frames_team {
    int units, channels, transform;
};
struct frames_team choose_frames_team(const struct frames_plan *plan, int workers);

/* Where that one of the channels lies in an array. */
static inline int64_t channel_offset(const struct channels *channels, int64_t channel, int array) {
    int64_t offset = 0;
    for (const struct frames_loop *loop = channels->loops; channel; channel /= loop++->count) {
        offset += channel % loop->count * loop->strides[array];
    }
    return offset;
}

#endif
