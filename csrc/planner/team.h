/* How workers share any job. The choice never affects the result's bits. */
#ifndef SANGI_PLANNER_TEAM_H
#define SANGI_PLANNER_TEAM_H

#include "system/machine.h"
#include "system/memory.h"

/* `outer` workers each take whole units of work, or else `inner` workers share each unit. */
struct team {
    int outer, inner;
};

enum { UNITS_TO_BALANCE = 4 }; /* for each worker, from which on a remainder costs little */

static inline bool leaves_idle(int workers, int64_t units) {
    return units < (int64_t)UNITS_TO_BALANCE * workers && units % workers;
}

/* How many of those workers a job of that many cycles repays. */
static inline int useful_workers(const struct machine *machine, int workers, double cost) {
    const double useful = cost / (double)machine->thread_cycles;
    return useful >= workers ? workers : useful >= 1 ? (int)useful : 1;
}

/* For a job of that many cycles. If its units `are_divisible`, a few large ones are shared, rather
 * than leave workers idle. */
static inline struct team choose_team(const struct machine *machine, int workers, double cost,
                                      int64_t units, bool are_divisible) {
    workers = useful_workers(machine, workers, cost);
    return are_divisible && leaves_idle(workers, units) &&
                   useful_workers(machine, workers, cost / (double)units) == workers
               ? (struct team){1, workers}
               : (struct team){(int)smaller(workers, units), 1};
}

#endif
