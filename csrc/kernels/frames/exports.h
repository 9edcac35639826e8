/* What one build of this folder's kernels gives to table.c. */
#ifndef SANGI_KERNELS_FRAMES_EXPORTS_H
#define SANGI_KERNELS_FRAMES_EXPORTS_H

#include "kernels/build.h"
#include "kernels/frames/interface.h"

cutting_kernel OWN(cut_frames);
overlapping_kernel OWN(overlap_frames);
outcome_kernel OWN(find_outcomes), OWN(sum_outcomes);

#endif
