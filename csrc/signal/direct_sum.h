/* One block of a linear convolution, term by term. */
#ifndef SANGI_SIGNAL_DIRECT_SUM_H
#define SANGI_SIGNAL_DIRECT_SUM_H

#include "signal/boxes.h"

/* Unless the block `has_new_taps`, the scratch still has them. It must start as finite numbers.
 * `next` is the block after it, or NULL, and `lookahead` is the worker's own. False if a result may
 * not be finite. */
bool sum_block(const struct linear_plan *plan, const struct boxes *boxes, const struct boxes *next,
               struct lookahead *lookahead, bool has_new_taps, char *scratch);

/* Computes every part of some results, whose imaginary parts lie `result_plane` bytes after the
 * real ones. The taps are as `lay_taps` leaves them. False if a result may not be finite. */
bool sum_terms(const struct kernels *kernels, const struct terms *terms, int64_t result_plane);

/* Complex taps take three planes: the negated imaginary parts, the real ones, and the imaginary
 * ones. Given the last two, of which `real_parts` is the first, this fills the plane before them.
 */
void lay_taps(const struct kernels *kernels, char *real_parts, int64_t plane, int64_t count,
              bool conjugate);

/* Between elements and the planes of their parts, which are `plane` bytes apart. */
void split_parts(const struct kernels *kernels, struct view elements, char *planes, int64_t plane);
void join_parts(const struct kernels *kernels, const char *planes, int64_t plane,
                struct view elements);

#endif
