#include "api/prepared.h"

#include "api/plan.h"
#include "arrays/mirror.h"
#include "sweeps/sweep.h"
#include "system/threads.h"

static bool is_done_in_planes(const struct prepared *prepared, int index) {
    return prepared->planes && index < (prepared->planes->bands ? 1 : PLANE_STEPS);
}

/* For what the planes leave of a step. The plan has the schedules for one worker. Work for several
 * takes far longer than scheduling. */
static const struct schedule *schedule_of(const struct prepared *prepared, int index,
                                          struct schedule *shared) {
    const struct step *step = &prepared->plan->choices.steps[index];
    const struct schedule *alone = &step->schedules[prepared->is_in_place];
    if (prepared->planes && index < PLANE_STEPS) {
        alone = &prepared->planes->combs;
    }
    if (prepared->workers == 1) {
        return alone;
    }
    *shared = choose_schedule(&alone->sweep, step->recipe, prepared->workers);
    return shared;
}

static int64_t plane_scratch(const struct planes *planes) {
    return round_up(larger(planes->schedules[0].scratch_bytes, planes->schedules[1].scratch_bytes),
                    CACHE_LINE);
}

bool prepare(struct prepared *prepared, const sangi_plan *plan, int workers, bool is_in_place) {
    prepared->plan = plan;
    prepared->workers = workers;
    prepared->is_in_place = is_in_place;
    prepared->planes =
        !is_in_place && suits_planes(plan->choices.planes, workers) ? plan->choices.planes : NULL;
    int64_t bytes = prepared->planes ? workers * plane_scratch(prepared->planes) : 0;
    for (prepared->held = 0; prepared->held < plan->choices.step_count; prepared->held++) {
        const int i = prepared->held;
        if (!is_done_in_planes(prepared, i)) {
            struct schedule shared;
            const struct schedule *schedule = schedule_of(prepared, i, &shared);
            bytes = larger(bytes, schedule->workers * schedule->scratch_bytes);
        }
        prepared->transforms[i] = borrow_tables(plan, i);
        if (!prepared->transforms[i]) {
            return false;
        }
    }
    prepared->scratch_bytes = plan->choices.temporary_bytes + bytes;
    return true;
}

struct call {
    const struct prepared *prepared;
    const char *source;
    char *destination, *scratch;
};

static void run_planes(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct prepared *prepared = call->prepared;
    const struct planes *planes = prepared->planes;
    for (int64_t plane = first; plane < last; plane++) {
        const char *source = call->source + loop_offset(planes->loops, plane, SOURCE);
        char *destination = call->destination + loop_offset(planes->loops, plane, DESTINATION);
        for (int i = 0; i < PLANE_STEPS; i++) {
            struct job job = job_of(&prepared->plan->choices.steps[i]);
            job.workers = 1;
            job.worker_scratch = call->scratch + worker * plane_scratch(planes);
            struct schedule schedule = planes->schedules[i];
            schedule.sweep.trips.band = planes->bands ? plane % planes->bands : 0;
            sweep_run(&schedule, prepared->transforms[i], i ? destination : source, destination,
                      &job, NULL);
        }
    }
}

void prepared_run(const struct prepared *prepared, const char *input, char *output, char *scratch,
                  struct lookahead *lookahead) {
    const struct plan *plan = &prepared->plan->choices;
    char *const arrays[] = {[INPUT] = (char *)input, [OUTPUT] = output, [TEMPORARY] = scratch};
    if (prepared->planes) {
        const struct call call = {prepared, input, arrays[plan->steps->to],
                                  scratch + plan->temporary_bytes};
        threads_run(prepared->workers, prepared->planes->count, run_planes, &call);
    }
    for (int i = 0; i < plan->step_count; i++) {
        if (is_done_in_planes(prepared, i)) {
            continue;
        }
        const struct step *step = &plan->steps[i];
        struct schedule shared;
        const struct schedule *schedule = schedule_of(prepared, i, &shared);
        struct job job = job_of(step);
        job.workers = schedule->workers;
        job.worker_scratch = scratch + plan->temporary_bytes;
        job.rows.lookahead = prepared->workers == 1 ? lookahead : NULL;
        sweep_run(schedule, prepared->transforms[i], arrays[step->from], arrays[step->to], &job,
                  NULL);
    }
    if (plan->mirror) {
        mirror_run(plan->mirror, output, prepared->workers);
    }
}

void prepared_release(struct prepared *prepared) {
    while (prepared->held) {
        return_tables(prepared->plan, --prepared->held);
    }
}
