/* Cooley-Tukey down the columns of a matrix, with the destination itself for a tile. */
#ifndef SANGI_SWEEPS_UNTILED_H
#define SANGI_SWEEPS_UNTILED_H

#include "sweeps/passes.h"
#include "sweeps/schedule.h"

struct untiled {
    struct view source, destination;
    int64_t columns; /* which fill whole vectors */
    bool enters;     /* of real columns: the first pass loads them itself */
    struct trips trips;
};

/* On the job's workers, and with no scratch. The transform's recipe must be one that
 * may_run_untiled.
 *
 * In place the rows must be digit-reversed: row k holds element `transform->position[0][k]`. */
void untiled_run(const struct transform *transform, const struct untiled *untiled,
                 const struct job *job);

#endif
