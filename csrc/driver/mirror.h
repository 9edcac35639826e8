/* The symmetry of the spectrum of real input in several dimensions: bin -k, in every transformed
 * one, is the conjugate of bin k. With one dimension, the step itself sees to that. */
#ifndef SANGI_DRIVER_MIRROR_H
#define SANGI_DRIVER_MIRROR_H

#include "kernels/kernels.h"

struct mirror_dimension {
    int64_t length, step;
    enum {
        REPEATED,  /* an index is its own image, as in a batch */
        REFLECTED, /* the image of index k is length - k */
        HALVED     /* likewise, but only the indices past the middle are written */
    } role;
    int axis; /* its place in the request, which unlike its step does not vary with the layout */
};

struct mirror {
    const struct kernels *kernels; /* of the output's precision */
    bool is_whole;                 /* the output has all the bins, and not only half */
    int rank;
    struct mirror_dimension dimensions[]; /* outermost first; one is HALVED */
};

/* Makes the symmetry exact among the bins that the output has room for. Of a half spectrum it only
 * makes real the bins that are their own images. */
void mirror_run(const struct mirror *mirror, char *output, int workers);

#endif
