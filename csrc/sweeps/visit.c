#include "sweeps/visit.h"

#include "sweeps/aim.h"

/* Where no repeat is to follow, the memory beyond this one is the best guess for rows. */
void aim_at(const struct visit *visit, int64_t sequence, const struct visit *next) {
    const struct schedule *schedule = visit->schedule;
    const struct view *views[] = {&schedule->sweep.source, &schedule->sweep.destination};
    const char *const own[] = {visit->input, visit->output};
    const char *starts[] = {next ? next->input : NULL, next ? next->output : NULL};
    for (int i = 0; i < 2; i++) {
        if (schedule->are_shares[i]) {
            const int64_t share = (sequence - 1) / schedule->block;
            starts[i] = next ? beyond(starts[i], share * schedule->areas[i].bytes) : NULL;
        } else if (!next || sequence < schedule->sweep.sequences) {
            starts[i] = starting_at(*views[i], own[i], sequence).data;
        }
    }
    aim(visit->job.rows.lookahead, schedule->areas, starts[0], starts[1]);
}

void extrapolate_work(const struct visit *visit, int64_t sequences) {
    struct lookahead *lookahead = visit->job.rows.lookahead;
    const int64_t whole = smaller(visit->schedule->block, visit->schedule->sweep.sequences);
    if (sequences < whole) {
        lookahead->work = lookahead->work * whole / sequences;
    }
}
