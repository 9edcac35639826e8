#include "sweeps/sweep.h"

#include "sweeps/visit.h"
#include "system/threads.h"

struct job job_for_rows(const struct schedule *schedule, struct job job) {
    const struct view *source = &schedule->sweep.source,
                      *destination = &schedule->sweep.destination;
    job.rows.more = schedule->all_at_once ? schedule->units - 1 : 0;
    job.rows.input_pitch = schedule->buffers_input ? schedule->pitch : source->pitch;
    job.rows.output_pitch = schedule->buffers_output ? schedule->pitch : destination->pitch;
    return job;
}

static void go_to(struct visit *visit, const struct visit *origin, int64_t repeat) {
    const struct loop *loops = origin->schedule->sweep.loops;
    visit->input = origin->input + loop_offset(loops, repeat, SOURCE);
    visit->output = origin->output + loop_offset(loops, repeat, DESTINATION);
}

static void run_units(const void *context, int64_t first, int64_t last, int worker) {
    const struct visit *origin = context;
    const struct schedule *schedule = origin->schedule;
    const int64_t units = schedule->units;
    struct visit visit = *origin, next;
    visit.job.scratch =
        visit.job.worker_scratch + worker * schedule->scratch_bytes + schedule->front_bytes;
    visit.job.worker_scratch = visit.job.scratch + visit.transform->needs.scratch_bytes;
    struct lookahead lookahead;
    if (schedule->looks_ahead) {
        lookahead.work = 0;
        lookahead.is_near = schedule->looks_near;
        visit.job.rows.lookahead = &lookahead;
    }
    int64_t repeat = first ? first / units : 0;
    for (int64_t start = repeat * units; start < last; start += units) {
        const int64_t begin = larger(0, first - start), end = smaller(units, last - start);
        const bool looks_across = schedule->looks_ahead && start + units < last;
        go_to(&visit, origin, repeat++);
        if (looks_across) {
            go_to(&next, origin, repeat);
        }
        if (visit.transform->layout == ALONG) {
            visit_rows(&visit, begin, end, looks_across ? &next : NULL);
        }
        for (int64_t unit = begin; visit.transform->layout == ACROSS && unit < end; unit++) {
            visit_tiles(&visit, unit, start + unit == first, looks_across ? &next : NULL);
        }
    }
}

void sweep_run(const struct schedule *schedule, const struct transform *transform,
               const char *input, char *output, const struct job *job,
               const struct twiddle_table *twiddles) {
    struct visit origin = {
        schedule, transform, twiddles,
        input,    output,    transform->layout == ALONG ? job_for_rows(schedule, *job) : *job};
    origin.job.workers = schedule->inner_workers;
    threads_run(job->workers, schedule->units * schedule->sweep.repeats, run_units, &origin);
}
