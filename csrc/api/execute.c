/* Running a plan for sangi.h's callers, who bring no scratch. All that can fail is done before the
 * first step runs. */
#include <limits.h>

#include "api/blocks.h"
#include "api/plan.h"
#include "api/prepared.h"
#include "api/private.h"
#include "planner/costs.h"

enum { STACK_SCRATCH = 40 << 10 }; /* bytes; spares small calls the cache's lock */

static atomic thread_limit = {INT_MAX};

void limit_threads(int count) { atomic_write(&thread_limit, count); }

int usable_threads(const struct machine *machine, int workers) {
    workers = (int)smaller(workers, atomic_read(&thread_limit));
    return workers == 1 ? 1
                        : (int)smaller(workers, machine->cpus ? machine->cpus : os_usable_cpus());
}

bool with_scratch(int64_t bytes, void (*run)(void *context, char *scratch), void *context) {
    if (bytes <= STACK_SCRATCH) {
        char on_stack[STACK_SCRATCH + CACHE_LINE];
        run(context, on_a_line(on_stack));
        return true;
    }
    if (bytes > MODEST_BYTES) { /* which is kept only for a loop, as a result is */
        char *block = block_allocate((size_t)bytes);
        if (block) {
            run(context, block);
            block_free(block);
        }
        return block != NULL;
    }
    struct entry *entry = cache_take_scratch(bytes);
    if (entry) {
        run(context, entry->scratch);
        cache_return_scratch(entry);
    }
    return entry != NULL;
}

struct call {
    struct prepared prepared;
    const char *input;
    char *output;
};

static void run_prepared(void *context, char *scratch) {
    const struct call *call = context;
    prepared_run(&call->prepared, call->input, call->output, scratch, NULL);
}

static NOT_INLINE sangi_status check_and_run(const sangi_plan *plan, const char *input,
                                             char *output, int workers) {
    if (!plan || (plan->choices.step_count && (!input || !output))) {
        return SANGI_NULL_POINTER;
    }
    if (workers < 1) {
        return SANGI_BAD_OPTION;
    }
    if (plan->choices.step_count && input == output && !plan->choices.nodes_in_place) {
        return SANGI_OVERLAP;
    }
    struct call call;
    call.input = input;
    call.output = output;
    workers = usable_threads(plan->machine, plan->choices.is_worth_sharing ? workers : 1);
    const bool has_run = prepare(&call.prepared, plan, workers, input == output) &&
                         with_scratch(call.prepared.scratch_bytes, run_prepared, &call);
    prepared_release(&call.prepared);
    return has_run ? SANGI_OK : SANGI_OUT_OF_MEMORY;
}

/* The whole plan is one call of its transform, on little scratch or none. */
static NOT_INLINE sangi_status run_directly(const sangi_plan *plan, const char *input,
                                            char *output) {
    const struct transform *transform = borrow_tables(plan, 0, 1);
    if (!transform) {
        return SANGI_OUT_OF_MEMORY;
    }
    char on_stack[STACK_SCRATCH + CACHE_LINE];
    struct job job = plan->choices.single_call->job;
    job.scratch = on_a_line(on_stack);
    job.worker_scratch = job.scratch + transform->needs.scratch_bytes;
    transform->run(transform, input, output, &job);
    return_tables(plan, 0);
    return SANGI_OK;
}

bool plan_is_worth_sharing(const sangi_plan *plan) { return plan->choices.is_worth_sharing; }
int64_t plan_bytes(const sangi_plan *plan) { return plan->arena.bytes; }
bool plan_is_brief(const sangi_plan *plan) { return plan->choices.cost < COST_HANDOVER; }

sangi_status sangi_execute(const sangi_plan *plan, const void *input, void *output, int workers) {
    if (plan && plan->choices.single_call && input && output && input != output && workers >= 1) {
        const struct transform *held = plan->tables->transform;
        if (held && !held->needs.scratch_bytes && !held->needs.worker_bytes) {
            held->run(held, input, output, &plan->choices.single_call->job);
            return SANGI_OK;
        }
        const struct needs *needs = &plan->choices.recipes[0]->needs;
        if (needs->scratch_bytes + needs->worker_bytes <= STACK_SCRATCH) {
            return run_directly(plan, input, output);
        }
    }
    return check_and_run(plan, input, output, workers);
}
