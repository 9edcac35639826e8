#include "sweeps/sweep.h"

#include "passes/pointwise.h"
#include "sweeps/lookahead.h"
#include "system/threads.h"

void plan_sweep(struct sweep *sweep) {
    sweep->unit = sweep->group = 1;
    sweep->prefetches_near = machine_of(sweep)->prefetches_near;
    sweep->strategy->plan(sweep);
}

static int64_t count_units(const struct sweep *sweep) {
    return divide_up(sweep->sequences, sweep->unit) * sweep->repeats;
}

struct team sweep_team(const struct sweep *sweep, int workers) {
    if (workers == 1) {
        return (struct team){1, 1};
    }
    return choose_team(machine_of(sweep), workers, sweep->cost,
                       smaller(count_units(sweep),
                               sweep->max_outer_workers ? sweep->max_outer_workers : INT64_MAX),
                       sweep->strategy->shares_blocks);
}

static int64_t block_for(const struct sweep *sweep, struct team team) {
    return sweep->max_wide_workers && team.outer > sweep->max_wide_workers ? sweep->unit
                                                                           : sweep->block;
}

static int64_t bytes_each(const struct sweep *sweep, const struct needs *needs, int inner,
                          int64_t block) {
    return sweep->buffer_bytes + needs->scratch_bytes + inner * needs->worker_bytes +
           (block < sweep->block ? sweep->tile_bytes * block / sweep->block : sweep->tile_bytes);
}

int64_t sweep_scratch(const struct sweep *sweep, struct team team) {
    return team.outer *
           bytes_each(sweep, &sweep->recipe->needs, team.inner, block_for(sweep, team));
}

static void go_to(struct visit *visit, const struct visit *origin, int64_t repeat) {
    visit->input = origin->input + loop_offset(origin->sweep->loops, repeat, SOURCE);
    visit->output = origin->output + loop_offset(origin->sweep->loops, repeat, DESTINATION);
}

/* Runs the sequences from `first` on, while those after them are prefetched. Past the last, that is
 * the `next` repeat, or failing that the memory beyond this one. Returns how many it ran. */
static int64_t run_looking_ahead(struct visit *visit, int64_t first, int64_t most,
                                 const struct visit *next) {
    const struct sweep *sweep = visit->sweep;
    struct lookahead *lookahead = visit->job.rows.lookahead;
    /* The first block is small, since it only measures the work. */
    const int64_t count = visit->is_first ? smaller(sweep->sequences_ahead, most) : most;
    const bool is_next = next && first + sweep->sequences_ahead >= sweep->sequences;
    const struct block wanted =
        block_at(is_next ? next : visit, is_next ? 0 : first + sweep->sequences_ahead, 0, NULL);
    aim(lookahead, sweep->areas, wanted.source.data, wanted.destination.data);
    sweep->strategy->run(visit, first, count);
    lookahead->work = lookahead->work * smaller(sweep->block, sweep->sequences) / count;
    return count;
}

static void run_units(const void *context, int64_t first, int64_t last, int worker) {
    const struct visit *origin = context;
    const struct sweep *sweep = origin->sweep;
    const struct needs *needs = &origin->transform->needs;
    struct visit visit = *origin, next = *origin;
    visit.is_first = true;
    visit.buffer = visit.job.worker_scratch + worker * bytes_each(sweep, needs, 1, visit.block);
    visit.job.scratch = visit.buffer + sweep->buffer_bytes;
    visit.job.worker_scratch = visit.job.scratch + needs->scratch_bytes;
    struct lookahead lookahead = {.is_near = sweep->prefetches_near};
    const bool looks_ahead = sweep->sequences_ahead && visit.job.workers == 1;
    if (looks_ahead) {
        visit.job.rows.lookahead = &lookahead;
    }
    const int64_t units = divide_up(sweep->sequences, sweep->unit);
    for (int64_t repeat = first ? first / units : 0; repeat * units < last; repeat++) {
        const int64_t left = last - repeat * units;
        const int64_t end = smaller(sweep->sequences, left * sweep->unit);
        const bool has_next = looks_ahead && left > units;
        go_to(&visit, origin, repeat);
        go_to(&next, origin, has_next ? repeat + 1 : 0);
        for (int64_t start = larger(0, first - repeat * units) * sweep->unit, count; start < end;
             start += count) {
            count = smaller(visit.block, end - start);
            if (looks_ahead) {
                count = run_looking_ahead(&visit, start, count, has_next ? &next : NULL);
            } else {
                sweep->strategy->run(&visit, start, count);
            }
            visit.is_first = false;
        }
    }
}

void run_sweep(struct visit *origin, struct team team) {
    origin->job.workers = team.inner;
    origin->block = block_for(origin->sweep, team);
    threads_run(team.outer, count_units(origin->sweep), run_units, origin);
}

/* A permutation can put the zeros anywhere, one place past the end included. */
void zero_pad(const struct visit *visit, const struct tiles *tiles, int64_t count) {
    const struct sweep *sweep = visit->sweep;
    const int64_t bytes = sweep->source.parts * element_bytes(visit->transform);
    const int64_t first = tiles->order.place ? 0 : sweep->source.count;
    const int64_t last = sweep->padded_count + (tiles->order.place != NULL);
    for (int64_t i = 0; sweep->source.count < sweep->padded_count && i < count; i++) {
        clear(visit->job.workers, tiles->data + i * tiles->pitch + first * bytes,
              (last - first) * bytes);
    }
}

void print_sweep(const struct sweep *sweep, struct text *text) {
    start_line(text, sweep->strategy->name);
    say(text, ": about %.0f cycles", sweep->cost);
    say_count(text, "runs of", sweep->sequences);
    say_count(text, "in groups of", larger(sweep->source.channels, sweep->destination.channels));
    say_count(text, "channels", sweep->channels.count);
    say_count(text, "repeats", sweep->repeats > 1 ? sweep->repeats : 0);
    say_count(text, "blocks of", sweep->block);
    if (sweep->strategy->print) {
        sweep->strategy->print(sweep, text);
    }
    say_if(text, sweep->source.ahead, "input prefetched");
    say_if(text, sweep->destination.ahead, "output prefetched");
    say_if(text, sweep->sequences_ahead, "looking ahead");
    say_count(text, "bytes of scratch", sweep_scratch(sweep, sweep_team(sweep, 1)));
    const int cpus = machine_of(sweep)->cpus;
    const struct team team = sweep_team(sweep, cpus ? cpus : 2);
    say_if(text, team.outer > 1, "workers can share the sequences");
    say_if(text, team.inner > 1, "workers can share each transform");
}
