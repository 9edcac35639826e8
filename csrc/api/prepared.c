#include "api/prepared.h"

#include "api/plan.h"

bool prepare(struct prepared *prepared, const sangi_plan *plan, int workers, bool is_in_place) {
    const struct plan *choices = &plan->choices;
    prepared->plan = plan;
    prepared->workers = workers;
    prepared->nodes = is_in_place ? choices->nodes_in_place : choices->nodes;
    prepared->scratch_bytes = choices->temporary_bytes + nodes_scratch(prepared->nodes, workers);
    for (prepared->held = 0; prepared->held < choices->step_count; prepared->held++) {
        prepared->transforms[prepared->held] = borrow_tables(plan, prepared->held, workers);
        if (!prepared->transforms[prepared->held]) {
            return false;
        }
    }
    return true;
}

void prepared_run(const struct prepared *prepared, const char *input, char *output, char *scratch,
                  struct lookahead *lookahead) {
    const struct execution execution = {
        {[INPUT] = (char *)input, [OUTPUT] = output, [TEMPORARY] = scratch},
        prepared->transforms,
        scratch + prepared->plan->choices.temporary_bytes,
        prepared->workers,
        prepared->workers == 1 ? lookahead : NULL,
        0};
    run_nodes(prepared->nodes, &execution);
}

void prepared_release(struct prepared *prepared) {
    while (prepared->held) {
        return_tables(prepared->plan, --prepared->held);
    }
}
