/* A plan together with its tables. */
#ifndef SANGI_API_PLAN_H
#define SANGI_API_PLAN_H

#include "api/cache.h"
#include "arrays/plan.h"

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
};

/* NULL when out of memory. */
static inline const struct transform *borrow_tables(const sangi_plan *plan, int step, int workers) {
    const struct tables *tables = &plan->tables[step];
    return tables->transform
               ? tables->transform
               : cache_use_tables(tables->entry, plan->choices.recipes[step], workers);
}

static inline void return_tables(const sangi_plan *plan, int step) {
    if (!plan->tables[step].transform) {
        cache_release_tables(plan->tables[step].entry);
    }
}

#endif
