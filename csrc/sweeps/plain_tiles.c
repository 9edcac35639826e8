/* A sequence in each lane. A block of them is loaded into tiles, transformed there, and stored.
 * That serves for any strides and format. */
#include "sweeps/plain_tiles.h"

#include "planner/costs.h"
#include "planner/moves.h"
#include "planner/thresholds.h"
#include "sweeps/lookahead.h"

enum {
    RUN_BYTES = 1024,         /* from each row of columns beyond L2, to repay looking up its page */
    BYTES_IN_FLIGHT = 2048,   /* of prefetches, which covers the latency of memory */
    LEAST_PREFETCHED_ROWS = 8 /* the processor follows fewer rows by itself */
};

static bool applies(const struct sweep *sweep) { return sweep->recipe->problem.layout == ACROSS; }

double tiles_cost(const struct sweep *sweep) {
    const struct kernels *kernels = sweep->recipe->kernels;
    return (double)divide_up(sweep->sequences, kernels->lanes) *
           (tile_cost(kernels, &sweep->source, sweep->sequences) +
            tile_cost(kernels, &sweep->destination, sweep->sequences) +
            (sweep->source.channels || sweep->destination.channels ? COST_CALL : 0));
}

/* A transform may use one more complex element than it reads or writes. */
int64_t tile_pitch(const struct sweep *sweep) {
    const int64_t results = results_of(&sweep->recipe->problem, sweep->destination.count);
    return buffer_bytes(sweep->recipe, 2 + larger(sweep->padded_count * sweep->source.parts,
                                                  results * sweep->destination.parts));
}

/* A block of rows is one area, for the lookahead. Columns are prefetched a few rows ahead instead.
 * A whole block ahead they would be evicted before their turn, since rows at a power-of-two pitch
 * share a few cache sets. A fused kernel gains nothing by it. */
static void plan_prefetching(struct sweep *sweep, struct view *view, int side, int64_t channels) {
    const struct machine *machine = machine_of(sweep);
    struct view whole = *view;
    whole.parts *= (int)channels;
    const struct area area = area_of(&whole, smaller(sweep->block, sweep->sequences),
                                     sweep->recipe->kernels->real_bytes);
    if (lies_in_columns(view)) {
        const int64_t bytes = sweep->block * larger(1, magnitude(view->pitch));
        const bool pays = uses(machine, _COLUMN_PREFETCH) && view->count >= LEAST_PREFETCHED_ROWS &&
                          !sweep->is_fused[side];
        view->ahead = pays * divide_up(BYTES_IN_FLIGHT, bytes) * view->stride;
    } else if (uses(machine, _LOOKAHEAD) && area.bytes &&
               area.bytes <= lookahead_reach(machine, sweep->footprint) &&
               (view->channels || sweep->footprint > safe_level3_bytes(machine))) {
        sweep->sequences_ahead = sweep->block;
        sweep->areas[side] = area;
    }
}

/* Several tiles make a block: short ones to spread the cost of a call, and columns so as to fetch
 * several cache lines from each row. Where a group of tiles is transformed at once, each has the
 * transform's scratch before it. */
void plan_stacks(struct sweep *sweep, int64_t channels) {
    const struct machine *machine = machine_of(sweep);
    const struct recipe *recipe = sweep->recipe;
    const int64_t scratch = recipe->needs.scratch_bytes, room = level1_room(machine);
    const int64_t lanes = recipe->kernels->lanes;
    int64_t pitch = tile_pitch(sweep);
    if (uses(machine, _TILE_GROUPS) && recipe->needs.takes_many && !sweep->is_fused[SOURCE] &&
        !sweep->is_fused[DESTINATION] && 2 * (pitch + scratch) <= room) {
        pitch += scratch;
        sweep->group = room / pitch;
    }
    const bool is_large = sweep->footprint > beyond_level2_bytes(machine);
    int64_t tiles = room / (channels * pitch), narrowest = 0;
    if (lies_in_columns(&sweep->source) || lies_in_columns(&sweep->destination)) {
        const int64_t width = sweep->source.parts * lanes * recipe->kernels->real_bytes;
        const int64_t most = is_large ? MAX_TILE_BYTES : level2_room(machine);
        narrowest = LEAST_RUN_BYTES / width;
        tiles = larger(tiles, smaller(narrowest, most / pitch));
        tiles = larger(tiles,
                       is_large * smaller(RUN_BYTES / width, beyond_level2_bytes(machine) / pitch));
    }
    tiles = larger(1, smaller(tiles, divide_up(sweep->sequences, lanes)));
    sweep->pitch = pitch;
    sweep->unit = sweep->block = tiles * lanes;
    sweep->tile_bytes = tiles * channels * pitch;
    if (sweep->tile_bytes > room && narrowest) {
        sweep->unit = smaller(tiles, narrowest) * lanes;
        sweep->max_wide_workers = larger(2, usable_level3_bytes(machine) / sweep->tile_bytes);
    }
    if (is_large) {
        plan_prefetching(sweep, &sweep->source, SOURCE, channels);
        plan_prefetching(sweep, &sweep->destination, DESTINATION, channels);
    }
}

void plan_tiles(struct sweep *sweep) { plan_stacks(sweep, 1); }

struct block tiles_at(const struct visit *visit, int64_t first, int64_t count) {
    struct block block = block_at(visit, first, count, visit->job.worker_scratch);
    block.tiles.order = orders_of(visit->transform, visit->job.kind).input;
    return block;
}

struct job tile_job(const struct visit *visit, int64_t tiles) {
    struct job job = inner_job(&visit->job, visit->job.kind);
    job.orthogonalize = visit->job.orthogonalize;
    job.workers = 1;
    set_batch(&job, tiles, visit->sweep->pitch, visit->sweep->pitch);
    return job;
}

void transform_tiles(const struct visit *visit, struct tiles *tiles, int64_t count) {
    const struct sweep *sweep = visit->sweep;
    for (int64_t i = 0; i < count; i += sweep->group) {
        const struct job job = tile_job(visit, smaller(sweep->group, count - i));
        char *tile = tiles->data + i * sweep->pitch;
        tiles->position = visit->transform->run(visit->transform, tile, tile, &job);
    }
    tiles->order = orders_of(visit->transform, visit->job.kind).output;
}

void run_tiles(const struct visit *visit, struct block *block) {
    const struct kernels *kernels = visit->transform->kernels;
    const int64_t count = divide_up(block->tiles.sequences, kernels->lanes);
    zero_pad(visit, &block->tiles, count);
    kernels->load(&block->source, &block->tiles);
    transform_tiles(visit, &block->tiles, count);
    kernels->store(&block->tiles, &block->destination, visit->job.rows.scale);
}

/* Channels share their cache lines, so a block does them all before the next one starts. */
static void run(struct visit *visit, int64_t first, int64_t count) {
    const struct loop *channels = &visit->sweep->channels;
    for (int64_t i = 0; i < larger(1, channels->count); i++) {
        struct block block = tiles_at(visit, first, count);
        block.source.data += i * channels->strides[SOURCE];
        block.destination.data += i * channels->strides[DESTINATION];
        run_tiles(visit, &block);
    }
}

static void print(const struct sweep *sweep, struct text *text) {
    say_count(text, "tiles at a time", sweep->group);
}

const struct strategy plain_tiles = {"plain-tiles", applies, tiles_cost, plan_tiles,
                                     run,           print,   false};
