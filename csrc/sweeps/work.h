/* The one way to put work before and after a transform, in either layout, while the data is in the
 * cache. A window is such work, and so are the twiddles between the two sweeps of a long row. */
#ifndef SANGI_SWEEPS_WORK_H
#define SANGI_SWEEPS_WORK_H

#include "sweeps/transform.h"

/* Some sequences of a sweep, while they are in the cache. */
struct block {
    struct tiles tiles;              /* where they are: staged rows ALONG, and tiles ACROSS */
    struct view source, destination; /* from the first of them on */
    int64_t first;                   /* its number in this repeat */
    int worker;                      /* no two threads have the same at once */
};

typedef void work_function(const void *context, const struct block *block);

/* What a caller does to each block besides the transform, in a sweep that `has_work`. Either
 * function may be NULL. ALONG the results have been scaled by then, and ACROSS not yet. */
struct work {
    const void *context;
    work_function *before, *after;
    bool replaces_store; /* so that only `after` writes to the destination, if anything does */
};

#endif
