/* Whether the first two steps run plane by plane, so that the second finds its data in the cache.
 */
#ifndef SANGI_ARRAYS_PLANES_H
#define SANGI_ARRAYS_PLANES_H

#include "arrays/step.h"

enum { PLANE_STEPS = 2 };

struct planes {
    const struct loop *loops; /* over the planes, from the first step's source to its destination */
    int64_t count;
    struct schedule schedules[PLANE_STEPS]; /* of one plane, for one worker */
    /* Unless 0, a plane too large for the cache goes as this many bands of its rows. The second
     * step is untiled, and has its combs left to do. */
    int64_t bands;
    struct schedule combs;
};

/* For the axes of a call between two arrays, of which the second works in place. *planes stays NULL
 * unless they gain by it. False when out of memory. */
bool choose_planes(const struct planes **planes, const struct axis *axes, struct arena *arena);

/* Each worker takes whole planes, so too few would leave some idle. */
static inline bool suits_planes(const struct planes *planes, int workers) {
    return planes && (planes->count >= 4 * (int64_t)workers || planes->count % workers == 0);
}

#endif
