/* All that is decided about running one step: its workers, its blocks and its scratch. */
#ifndef SANGI_DRIVER_SCHEDULE_H
#define SANGI_DRIVER_SCHEDULE_H

#include "sweeps/sweep.h"

/* It has no pointer into the tables, so it outlasts their eviction. */
struct schedule {
    struct job job; /* but for its scratch */
    int workers;    /* that share the units; job.workers share one unit */
    int64_t units;  /* in the step's lanes: rows ALONG, and blocks of lanes ACROSS */
    int64_t worker_bytes;
    struct sweep sweep;               /* ACROSS */
    bool stages_input, stages_output; /* ALONG: rows go through scratch */
    bool shares_blocks; /* ALONG: job.workers take a block's rows apart, and store them together */
    int64_t staged_bytes, inputs_offset; /* from the staged results to the staged inputs */
    int64_t block_rows;                  /* the units that are run together; ACROSS it is 1 */
    bool all_at_once; /* ALONG: the transform takes a range of rows as they lie */
};

void schedule_prepare(struct schedule *schedule, const struct step *step,
                      const struct transform *transform, int workers, bool in_place);

/* Runs the step from one array to the other, with worker_bytes of scratch for each worker. */
void schedule_run(const struct schedule *schedule, const struct step *step,
                  const struct transform *transform, const char *input, char *output,
                  char *scratch);

#endif
