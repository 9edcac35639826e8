/* Contiguous rows, which the transform reads and writes in the caller's own arrays. */
#include "sweeps/direct_rows.h"

#include "planner/thresholds.h"
#include "sweeps/lookahead.h"

enum {
    BLOCK_BYTES = 128 << 10, /* of rows, in and out, that share the cost of aiming the lookahead */
    LEAST_AHEAD_BYTES = 1000 /* in and out; the processor's own prefetcher follows shorter rows */
};

static bool applies(const struct sweep *sweep) {
    const struct recipe *recipe = sweep->recipe;
    return recipe->problem.layout == ALONG && is_contiguous(&sweep->source, recipe->kernels) &&
           is_contiguous(&sweep->destination, recipe->kernels) &&
           sweep->source.count >= sweep->padded_count &&
           (!sweep->is_in_place || recipe->needs.works_in_place);
}

static double cost(const struct sweep *sweep) {
    (void)sweep;
    return 0;
}

void look_ahead_by_rows(struct sweep *sweep, int64_t block, int64_t ahead) {
    const struct machine *machine = machine_of(sweep);
    const int64_t real_bytes = sweep->recipe->kernels->real_bytes;
    sweep->areas[SOURCE] = area_of(&sweep->source, block, real_bytes);
    sweep->areas[DESTINATION] = area_of(&sweep->destination, block, real_bytes);
    const int64_t bytes =
        (sweep->areas[SOURCE].bytes + sweep->areas[DESTINATION].bytes) / block * ahead;
    if (uses(machine, _LOOKAHEAD) && sweep->footprint > machine->level2.bytes &&
        bytes > LEAST_AHEAD_BYTES && bytes <= lookahead_reach(machine, sweep->footprint)) {
        sweep->block = block;
        sweep->sequences_ahead = ahead;
    }
}

/* Rows that follow each other closely are one area to prefetch. Others go one by one. */
static void plan(struct sweep *sweep) {
    const int64_t real_bytes = sweep->recipe->kernels->real_bytes;
    const bool follow = sweep->source.pitch > 0 && sweep->destination.pitch > 0 &&
                        area_of(&sweep->source, 2, real_bytes).bytes &&
                        area_of(&sweep->destination, 2, real_bytes).bytes;
    const int64_t rows = divide_up(BLOCK_BYTES, moved_reals(sweep) * real_bytes);
    sweep->block = sweep->sequences;
    look_ahead_by_rows(sweep, follow ? smaller(rows, sweep->sequences) : 1, 1);
}

static void run(struct visit *visit, int64_t first, int64_t count) {
    const int64_t from = visit->sweep->source.pitch, to = visit->sweep->destination.pitch;
    set_batch(&visit->job, count, from, to);
    run_batch(visit->transform, visit->input + first * from, visit->output + first * to,
              &visit->job);
}

const struct strategy direct_rows = {"direct-rows", applies, cost, plan, run, NULL, true};
