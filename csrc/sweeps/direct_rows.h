/* What buffered rows share with those that are transformed where they lie. */
#ifndef SANGI_SWEEPS_DIRECT_ROWS_H
#define SANGI_SWEEPS_DIRECT_ROWS_H

#include "sweeps/sweep.h"

extern const struct strategy direct_rows;

/* Where it pays, has the sweep go in blocks of that many rows, and prefetch that many ahead. */
void look_ahead_by_rows(struct sweep *sweep, int64_t block, int64_t ahead);

#endif
