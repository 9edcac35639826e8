/* The tables of a convolution whose taps the caller brings. It is run by passes/convolution.h. */
#ifndef SANGI_TRANSFORMS_CYCLIC_H
#define SANGI_TRANSFORMS_CYCLIC_H

#include "passes/convolution.h"

struct cyclic {
    struct transform base; /* which has no `run` */
    struct convolution convolution;
    const void *weights; /* for load_weighted and store_weighted; NULL unless it is RIGHT_ANGLE */
};

#endif
