/* What one build of this folder's kernels gives to table.c. */
#ifndef SANGI_KERNELS_MOVES_EXPORTS_H
#define SANGI_KERNELS_MOVES_EXPORTS_H

#include "kernels/build.h"
#include "kernels/moves/interface.h"

gather_kernel OWN(gather_across), OWN(gather_along);
void OWN(load)(const struct view *source, const struct tiles *tiles);
void OWN(store)(const struct tiles *tiles, const struct view *destination,
                const struct scalar *scale);
void OWN(store_twiddled)(const struct tiles *tile, const struct view *destination,
                         const struct twiddles *twiddles);
void OWN(copy)(const struct view *source, const struct view *destination, int64_t sequences,
               bool conjugate);

#endif
