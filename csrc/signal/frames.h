/* Short-time transforms and their inverses, which are planned once and run many times. They are for
 * the Python extension, which has checked every argument. */
#ifndef SANGI_SIGNAL_FRAMES_H
#define SANGI_SIGNAL_FRAMES_H

#include "planner/frames.h"

struct framer {
    struct arena arena; /* holds this structure too */
    struct frames_plan plan;
    sangi_plan *transform; /* of one block */
};

/* NULL if it is too large for the memory. */
struct framer *framer_create(const struct frames_request *request);
void framer_destroy(struct framer *framer);

/* The sums are this many arrays. */
int64_t framer_chunks(const struct framer *framer);

/* The window has reals of the precision of the work. The sums of a chunk lie `chunk_stride` after
 * those of the one before. Returns 1, or 0 if a slope was not finite, or -1 when out of memory. */
int framer_run(const struct framer *framer, uintptr_t window, uintptr_t x, uintptr_t y,
               uintptr_t spectra, int64_t chunk_stride, int workers);

#endif
