/* What the two directions of a short-time transform both do with a group of frames. */
#ifndef SANGI_SIGNAL_FRAME_GROUPS_H
#define SANGI_SIGNAL_FRAME_GROUPS_H

#include "api/prepared.h"
#include "signal/buffers.h"
#include "signal/frames.h"
#include "signal/workspace.h"
#include "system/atomic.h"

struct frames_call {
    struct shared_call shared;
    const struct frames_plan *plan;
    const struct prepared *prepared;
    const char *window;
    char *const *arrays;
    int64_t chunk_stride;
    struct interruption interruption;
    atomic *outcome; /* which stops every worker once it is not FRAMES_DONE */
};

/* A worker asks this before it takes on that many frames. False if the call is to stop. */
bool goes_on(const struct frames_call *call, int worker, int64_t frames);

struct group {
    int64_t frames;
    struct taper taper; /* with no window yet */
    char *samples;      /* of the first frame, as the taper describes them */
    char *spectra;      /* in scratch */
    const char *prefetched_samples, *prefetched_spectra; /* in the caller's arrays */
};

/* Windows and transforms the samples, block by block. An inverse transforms the spectra, windows
 * the frames, and adds them to the samples. */
void transform_group(const struct frames_call *call, int worker, struct group *group);

/* Moves that many frames' spectra between the caller's array and rows of scratch. */
void move_spectra(const struct frames_plan *plan, enum move move, char *theirs, char *rows,
                  int64_t frames);

/* Each runs the units [first, last) of a call: see analysis.c and synthesis.c. */
range_function analyse, synthesise;

#endif
