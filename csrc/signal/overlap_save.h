/* One block of a linear convolution, by transforms. */
#ifndef SANGI_SIGNAL_OVERLAP_SAVE_H
#define SANGI_SIGNAL_OVERLAP_SAVE_H

#include "passes/transform.h"
#include "signal/boxes.h"

/* `transforms` has one for each axis. Unless the block `has_new_taps`, the scratch still has their
 * spectra. `next` is the block after it, or NULL, and `lookahead` is the worker's own. False if the
 * results are not finite. */
bool transform_block(const struct linear_plan *plan, const struct transform *const *transforms,
                     const struct boxes *boxes, const struct boxes *next,
                     struct lookahead *lookahead, bool has_new_taps, char *scratch, int workers);

#endif
