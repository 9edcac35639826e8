/* Cooley-Tukey down the columns of a complex matrix, with the destination itself for a tile. */
#ifndef SANGI_SWEEPS_UNTILED_H
#define SANGI_SWEEPS_UNTILED_H

#include "sweeps/passes.h"

/* Transforms that many columns, which fill whole vectors, on the job's workers and with no scratch.
 * The transform's recipe must be one that may_run_untiled.
 *
 * In place the rows must be scrambled: row k holds element `transform->position[0][k]`. */
void untiled_run(const struct transform *transform, const struct view *source,
                 const struct view *destination, int64_t lanes, const struct job *job);

#endif
