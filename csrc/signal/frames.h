/* Short-time transforms and their inverses, which are planned once and run many times. They are for
 * the Python extension, which has checked every argument. */
#ifndef SANGI_SIGNAL_FRAMES_H
#define SANGI_SIGNAL_FRAMES_H

#include "signal/frames_plan.h"

struct framer {
    struct frames_plan plan;
    sangi_plan *transform; /* of one block */
};

/* NULL if it is too large for the memory. */
struct framer *framer_create(const struct frames_request *request);
void framer_destroy(struct framer *framer);

/* A summed request gives this many partial sums, which the caller adds up. */
int64_t framer_chunks(const struct framer *framer);

/* `is_wanted` is called on the calling thread, about ten times a second. */
struct interruption {
    bool (*is_wanted)(void *context);
    void *context;
};

enum frames_outcome { FRAMES_DONE, FRAMES_NOT_FINITE, FRAMES_INTERRUPTED, FRAMES_OUT_OF_MEMORY };

/* The arrays are the two signals and the spectra. The window has reals of the request's precision.
 * Each partial sum lies `chunk_stride` after the one before. The call stops early if the transform
 * of a frame is not finite. */
enum frames_outcome framer_run(const struct framer *framer, const char *window,
                               char *const arrays[3], int64_t chunk_stride, int workers,
                               struct interruption interruption);

#endif
