#include "sweeps/visit.h"

#include "sweeps/aim.h"

/* Where no repeat is to follow, the memory beyond this one is the best guess for rows. */
void aim_at(const struct visit *visit, int64_t sequence, const struct visit *next) {
    const struct schedule *schedule = visit->schedule;
    const bool is_next = next && sequence >= schedule->sweep.sequences;
    aim(visit->job.rows.lookahead, schedule->areas,
        is_next ? next->input : starting_at(schedule->sweep.source, visit->input, sequence).data,
        is_next ? next->output
                : starting_at(schedule->sweep.destination, visit->output, sequence).data);
}

void extrapolate_work(const struct visit *visit, int64_t sequences) {
    struct lookahead *lookahead = visit->job.rows.lookahead;
    const int64_t whole = smaller(visit->schedule->block, visit->schedule->sweep.sequences);
    if (sequences < whole) {
        lookahead->work = lookahead->work * whole / sequences;
    }
}
