/* A linear convolution that is planned once and run many times. */
#ifndef SANGI_SIGNAL_CONVOLVE_H
#define SANGI_SIGNAL_CONVOLVE_H

#include "api/cache.h"
#include "signal/linear_plan.h"

struct convolver {
    struct arena arena;      /* holds this structure too */
    struct linear_plan plan; /* of no blocks, if there are no results */
    int table_count;
    struct entry *tables[]; /* the cache's entries for the recipes of the first extents */
};

/* Only real inputs may have a format other than NATIVE_REAL. On failure, *convolver is NULL. */
sangi_status convolver_create(struct convolver **convolver, sangi_precision precision,
                              struct linear_request request);

/* It fails only for want of memory. In float and double, *is_finite becomes false if a result may
 * not be finite. */
sangi_status convolver_run(const struct convolver *convolver, const char *signal, const char *taps,
                           char *output, int workers, bool *is_finite);

void convolver_destroy(struct convolver *convolver);

#endif
