/* The kernels that move numbers between arrays and tiles, and that permute them. */
#ifndef SANGI_KERNELS_MOVES_INTERFACE_H
#define SANGI_KERNELS_MOVES_INTERFACE_H

#include "kernels/common.h"

/* Factors for each split vector of a tile but the first: a vector, times a number common to the
 * lanes if given. */
struct twiddles {
    const char *fine;
    const char *coarse;
    bool conjugate;
};

/* Element i of the destination is element index[i] of the source. */
struct permutation {
    const char *source;
    const uint32_t *index;
    char *destination;
    const uint32_t
        *position; /* ACROSS, of reals: where complex element k lies; NULL for natural order */
    int64_t more_tiles, pitch; /* ACROSS */
    float gain;                /* an exact factor; ALONG it must be 1 if `backwards` */
    bool reals;
    bool backwards; /* ALONG, of complex elements: the destination runs down */
    bool conjugate; /* ACROSS, of complex elements */
};

typedef void gather_kernel(const struct permutation *permutation, int64_t first, int64_t last);

#endif
