/* Whether the first kernel of a transform loads its tiles itself, and whether the last stores them.
 * Each spares a copy, and the bits are the same. */
#ifndef SANGI_SWEEPS_ENDS_H
#define SANGI_SWEEPS_ENDS_H

#include "sweeps/schedule.h"

/* How many rows of the columns that kernel takes at once, or 0 to leave that side to a copy. */
int64_t fused_rows(const struct sweep *sweep, const struct recipe *recipe, bool is_source);

#endif
