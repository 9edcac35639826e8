/* A plan together with its tables. */
#ifndef SANGI_API_PLAN_H
#define SANGI_API_PLAN_H

#include "api/cache.h"
#include "arrays/plan.h"
#include "sweeps/transform.h"

/* For one step. */
struct tables {
    struct entry *entry;
    const struct transform *transform; /* NULL if borrowed at each execution */
};

struct sangi_plan {
    struct arena arena; /* holds this structure too */
    const struct machine *machine;
    struct plan choices;
    struct tables *tables;
    struct job job; /* of a plan that is one call, but for its scratch */
};

/* NULL when out of memory. */
static inline const struct transform *borrow_tables(const sangi_plan *plan, int step) {
    const struct tables *tables = &plan->tables[step];
    return tables->transform ? tables->transform
                             : cache_use_tables(tables->entry, plan->choices.steps[step].recipe);
}

static inline void return_tables(const sangi_plan *plan, int step) {
    if (!plan->tables[step].transform) {
        cache_release_tables(plan->tables[step].entry);
    }
}

static inline struct job job_of(const struct step *step) {
    struct job job = plain_job(step->kind);
    job.orthogonalize = step->orthogonalize;
    job.rows.scale = &step->scale;
    return job;
}

#endif
