/* What the two directions of a short-time transform share while they run. */
#ifndef SANGI_SIGNAL_WORKSPACE_H
#define SANGI_SIGNAL_WORKSPACE_H

#include "api/prepared.h"
#include "signal/frames.h"
#include "system/atomic.h"

/* One worker's scratch. */
struct workspace {
    char *line;     /* the samples of a group */
    char *rows;     /* the frames of a block */
    char *spectra;  /* of a group */
    char *outcomes; /* of a group, with two signals */
    char *kept;     /* the spectra of a group, for each channel that is kept */
    char *scratch;  /* of the transform */
    struct lookahead lookahead;
    bool is_clean;    /* its padding has been zeroed */
    int64_t points;   /* since the clock was last read */
    int64_t asked_at; /* for an interruption, or 0 */
};

struct frames_call {
    const struct frames_plan *plan;
    struct prepared prepared;
    struct taper taper;
    char *arrays[3]; /* as the strides of a loop go */
    int64_t chunk_stride;
    int workers, channel_workers; /* that share the units, or else the channels of each */
    char *workspaces;
    int64_t workspace_bytes;
    struct interruption interruption;
    atomic *outcome; /* which stops every worker once it is not FRAMES_DONE */
};

struct workspace *take_workspace(const struct frames_call *call, int worker);

/* Before the work of that many frames on a workspace. */
bool goes_on(const struct frames_call *call, struct workspace *workspace, int64_t frames);

/* Transforms a block, which has that many frames. */
void transform_frames(const struct frames_call *call, struct workspace *workspace,
                      const char *input, char *output, int64_t frames, struct lookahead *lookahead);

/* Between the caller's spectra and the rows of a group, which are of the plan's outcome. */
void move_spectra(const struct frames_plan *plan, char *theirs, char *rows, int64_t frames);

/* For the transforms of a group: they prefetch the samples and the spectra that start there. */
struct lookahead *aim_workspace(const struct frames_plan *plan, struct workspace *workspace,
                                const char *samples, const char *spectra);

/* Turned spectra lie in a short run for each bin, which a lookahead cannot follow. So the block
 * that starts at `frame` prefetches its share of the bins, for that many frames. */
void prefetch_turned(const struct frames_plan *plan, const char *spectra, int64_t frames,
                     int64_t frame);

/* Gives the bins that are their own mirror images the request's edge_gain and zeros. */
void scale_edges(const struct frames_plan *plan, char *rows, int64_t frames);

/* The units [first, last) of a call: see analysis.c and synthesis.c. */
void analyse(const void *call, int64_t first, int64_t last, int worker);
void synthesise(const void *call, int64_t first, int64_t last, int worker);

#endif
