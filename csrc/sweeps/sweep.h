/* Carrying a sweep out. Block by block, its sequences are loaded, padded, transformed and stored.
 * It serves both for the axes of an array and for the two halves of one long transform. */
#ifndef SANGI_SWEEPS_SWEEP_H
#define SANGI_SWEEPS_SWEEP_H

#include "sweeps/schedule.h"
#include "sweeps/twiddles.h"

/* The job with the count and the pitches of a sweep's rows, ALONG. */
struct job job_for_rows(const struct schedule *schedule, struct job job);

/* Runs on the job's workers. Its worker_scratch has the schedule's scratch_bytes for each. A sweep
 * that `is_twiddled` needs `twiddles`, and any other takes NULL. */
void sweep_run(const struct schedule *schedule, const struct transform *transform,
               const char *input, char *output, const struct job *job,
               const struct twiddle_table *twiddles);

#endif
