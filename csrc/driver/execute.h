/* One step of a plan, made ready to run. */
#ifndef SANGI_DRIVER_EXECUTE_H
#define SANGI_DRIVER_EXECUTE_H

#include "driver/plan.h"
#include "sweeps/sweep.h"

struct execution {
    const struct step *step;
    const struct transform *transform;
    const char *input;
    char *output;
    struct job job;
    int workers;   /* that share the units; job.workers share one unit */
    int64_t units; /* in the step's lanes */
    int64_t worker_bytes;
    struct sweep sweep;                /* ACROSS */
    int64_t input_bytes, output_bytes; /* ALONG: of the buffers for staging a row, if needed */
};

/* Sets all but the arrays and the scratch, and returns how many bytes of that are needed. */
int64_t execution_prepare(struct execution *run, const sangi_plan *plan, const struct step *step,
                          const struct transform *transform, int workers, bool in_place);

#endif
