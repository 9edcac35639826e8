/* A plan together with what running it needs: its tables, and its schedules. */
#ifndef SANGI_DRIVER_PLAN_H
#define SANGI_DRIVER_PLAN_H

#include "driver/cache.h"
#include "driver/schedule.h"
#include "planner/plan.h"

/* A schedule depends on the tables, so a plan that borrows them learns it at its first run. */
struct ready_schedule {
    atomic written, claims;
    struct schedule schedule;
};

/* For one step. */
struct equipment {
    struct entry *entry;
    const struct transform *transform; /* NULL if borrowed at each execution */
    struct ready_schedule ready[2];    /* for one worker: between two arrays, and in place */
};

struct sangi_plan {
    struct arena arena; /* holds this structure too */
    const struct machine *machine;
    struct plan choices;
    struct equipment *equipment; /* for each step */
};

#endif
