/* Running a plan, of any kind and any number of dimensions. All that can fail is done before the
 * first step runs. */
#include <limits.h>

#include "driver/mirror.h"
#include "driver/plan.h"
#include "driver/private.h"
#include "planner/costs.h"
#include "system/compiler.h"
#include "system/os.h"

enum { STACK_SCRATCH = 40 << 10 }; /* spares small calls a trip to the cache */

static atomic thread_limit = {INT_MAX};

void limit_threads(int count) { atomic_write(&thread_limit, count); }

static int thread_count(const sangi_plan *plan, int workers) {
    workers = (int)smaller(workers, atomic_read(&thread_limit));
    if (workers == 1 || !plan->choices.is_worth_sharing) {
        return 1;
    }
    return (int)smaller(workers, plan->machine->cpus ? plan->machine->cpus : os_usable_cpus());
}

/* The first caller with one worker leaves its schedule in the plan, for all later ones. */
static const struct schedule *schedule_for(const sangi_plan *plan, int i,
                                           const struct transform *transform, int workers,
                                           bool in_place, struct schedule *local) {
    struct ready_schedule *ready = &plan->equipment[i].ready[in_place];
    if (workers == 1 && atomic_read(&ready->written)) {
        return &ready->schedule;
    }
    schedule_prepare(local, step_to_run(&plan->choices, i, in_place), transform, workers, in_place);
    if (workers == 1 && atomic_add(&ready->claims, 1) == 1) {
        ready->schedule = *local;
        atomic_write(&ready->written, 1);
    }
    return local;
}

static sangi_status run_steps(const sangi_plan *plan, const struct transform *const *transforms,
                              const char *input, char *output, int workers) {
    const bool in_place = input == output;
    struct schedule local;
    const struct schedule *schedule = NULL;
    int64_t bytes = 0;
    for (int i = plan->choices.step_count - 1; i >= 0; i--) {
        schedule = schedule_for(plan, i, transforms[i], workers, in_place, &local);
        bytes = larger(bytes, schedule->workers * schedule->worker_bytes);
    }
    bytes += plan->choices.temporary_bytes;
    char on_stack[STACK_SCRATCH + CACHE_LINE];
    struct entry *held = bytes > STACK_SCRATCH ? cache_take_scratch(bytes) : NULL;
    if (bytes > STACK_SCRATCH && !held) {
        return SANGI_OUT_OF_MEMORY;
    }
    char *scratch = held ? held->scratch : on_stack + -(uintptr_t)on_stack % CACHE_LINE;
    char *const arrays[] = {[INPUT] = (char *)input, [OUTPUT] = output, [TEMPORARY] = scratch};
    for (int i = 0; i < plan->choices.step_count; i++) {
        const struct step *step = step_to_run(&plan->choices, i, in_place);
        if (i > 0) {
            schedule = schedule_for(plan, i, transforms[i], workers, in_place, &local);
        }
        schedule_run(schedule, step, transforms[i], arrays[step->from], arrays[step->to],
                     scratch + plan->choices.temporary_bytes);
    }
    if (plan->choices.mirror) {
        mirror_run(plan->choices.mirror, output, workers);
    }
    if (held) {
        cache_return_scratch(held);
    }
    return SANGI_OK;
}

static const struct transform *borrow_tables(const sangi_plan *plan, int i) {
    const struct equipment *equipment = &plan->equipment[i];
    return equipment->transform ? equipment->transform
                                : cache_use_tables(equipment->entry, plan->choices.steps[i].recipe);
}

static void return_tables(const struct equipment *equipment) {
    if (!equipment->transform) {
        cache_release_tables(equipment->entry);
    }
}

static NOT_INLINE sangi_status check_and_run(const sangi_plan *plan, const char *input,
                                             char *output, int workers) {
    if (!plan || (plan->choices.step_count && (!input || !output))) {
        return SANGI_NULL_POINTER;
    }
    if (workers < 1) {
        return SANGI_BAD_OPTION;
    }
    if (plan->choices.step_count == 0) {
        return SANGI_OK;
    }
    if (input == output && !plan->choices.may_be_in_place) {
        return SANGI_OVERLAP;
    }
    const struct transform *transforms[SANGI_MAX_RANK];
    int ready = 0;
    for (; ready < plan->choices.step_count; ready++) {
        transforms[ready] = borrow_tables(plan, ready);
        if (!transforms[ready]) {
            break;
        }
    }
    workers = thread_count(plan, workers);
    const sangi_status status = ready == plan->choices.step_count
                                    ? run_steps(plan, transforms, input, output, workers)
                                    : SANGI_OUT_OF_MEMORY;
    while (ready--) {
        return_tables(&plan->equipment[ready]);
    }
    return status;
}

/* The whole plan is one call of its transform, on little scratch or none. */
static NOT_INLINE sangi_status run_directly(const sangi_plan *plan, const char *input,
                                            char *output) {
    const struct transform *transform = borrow_tables(plan, 0);
    if (!transform) {
        return SANGI_OUT_OF_MEMORY;
    }
    char on_stack[STACK_SCRATCH + CACHE_LINE];
    struct job job = plan->equipment->ready->schedule.job;
    job.scratch = on_stack + -(uintptr_t)on_stack % CACHE_LINE;
    job.worker_scratch = job.scratch + transform->scratch_bytes;
    transform->run(transform, input, output, &job);
    return_tables(plan->equipment);
    return SANGI_OK;
}

bool plan_is_worth_sharing(const sangi_plan *plan) { return plan->choices.is_worth_sharing; }
int64_t plan_bytes(const sangi_plan *plan) { return plan->arena.bytes; }
bool plan_is_brief(const sangi_plan *plan) { return plan->choices.cost < COST_HANDOVER; }

sangi_status sangi_execute(const sangi_plan *plan, const void *input, void *output, int workers) {
    if (plan && plan->choices.is_one_call && input && output && input != output && workers >= 1) {
        const struct ready_schedule *ready = plan->equipment->ready;
        const struct transform *held = plan->equipment->transform;
        if (atomic_read(&ready->written) && ready->schedule.all_at_once) {
            if (held && !ready->schedule.worker_bytes) {
                held->run(held, input, output, &ready->schedule.job);
                return SANGI_OK;
            }
            if (ready->schedule.worker_bytes <= STACK_SCRATCH) {
                return run_directly(plan, input, output);
            }
        }
    }
    return check_and_run(plan, input, output, workers);
}
