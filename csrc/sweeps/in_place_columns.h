/* Cooley-Tukey down the columns of a matrix, whose passes work in place in the rows of the
 * destination, and not in tiles. The source may be another array. */
#ifndef SANGI_SWEEPS_IN_PLACE_COLUMNS_H
#define SANGI_SWEEPS_IN_PLACE_COLUMNS_H

#include "sweeps/sweep.h"

extern const struct strategy in_place_columns;

/* Its two trips as sweeps of their own. The first does only the visit's `band`, and starts at that
 * band's first row. The sweep of each must be given its `band_passes`. */
extern const struct strategy column_band, column_combs;

/* Whether the transform and the destination allow it, whatever the source is. */
bool can_run_in_place(const struct sweep *sweep);

/* Whether complex columns gain enough by this strategy to repay reordering or copying their rows.
 */
bool pays_without_tiles(const struct sweep *sweep);

#endif
