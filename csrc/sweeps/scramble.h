/* Puts the rows of a matrix in digit-reversed order, in place, for an untiled sweep. */
#ifndef SANGI_SWEEPS_SCRAMBLE_H
#define SANGI_SWEEPS_SCRAMBLE_H

#include "sweeps/transform.h"

/* Row k gets what row `transform->position[0][k]` had, or zeros if `rows` ends before that one. It
 * moves that many complex columns, and needs no scratch. */
void scramble_rows(const struct transform *transform, const struct view *rows, int64_t columns,
                   int workers);

#endif
