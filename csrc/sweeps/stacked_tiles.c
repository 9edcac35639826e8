/* Rows of interleaved channels, such as the pixels of a colour image. Each row is transposed as one
 * long row of reals, and a table sends every channel to a tile of its own. Filling the lanes from
 * the channels instead would move the numbers one at a time. */
#include "planner/costs.h"
#include "planner/moves.h"
#include "planner/thresholds.h"
#include "sweeps/plain_tiles.h"

enum { MANY_VECTORS = 4 }; /* channels that fill as many are quicker as columns */

static bool has_no_gaps(const struct sweep *sweep, const struct view *view, int side) {
    const int64_t bytes =
        view->parts * format_bytes(view->format, sweep->recipe->kernels->real_bytes);
    return sweep->channels.strides[side] == bytes && view->stride == sweep->channels.count * bytes;
}

static int64_t stack_bytes(const struct sweep *sweep) {
    return sweep->channels.count * moved_reals(sweep) * sweep->recipe->kernels->split_bytes / 4;
}

static bool applies(const struct sweep *sweep) {
    return sweep->channels.count &&
           sweep->channels.count < MANY_VECTORS * sweep->recipe->kernels->lanes &&
           uses(machine_of(sweep), _STACKED_CHANNELS) && sweep->source.count &&
           has_no_gaps(sweep, &sweep->source, SOURCE) &&
           has_no_gaps(sweep, &sweep->destination, DESTINATION) &&
           stack_bytes(sweep) <= level2_room(machine_of(sweep));
}

/* For each channel. Large tiles push each other out of L1. */
static double cost(const struct sweep *sweep) {
    const struct kernels *kernels = sweep->recipe->kernels;
    const double moving =
        transposition_cost(kernels) + (stack_bytes(sweep) > machine_of(sweep)->level1.bytes);
    return (double)moved_reals(sweep) *
           ((double)divide_up(sweep->sequences, kernels->lanes) * moving + COST_NUMBER);
}

/* The buffer has the table of the source, and then that of the destination. */
static void plan(struct sweep *sweep) {
    plan_stacks(sweep, sweep->channels.count);
    sweep->buffer_bytes = round_up(
        sweep->channels.count * moved_reals(sweep) * (int64_t)sizeof(uint32_t), CACHE_LINE);
}

/* Makes one channel's view and tiles into those of whole rows. The table includes the transform's
 * own order. */
static void stack_up(const struct visit *visit, uint32_t *table, struct view *view,
                     struct tiles *tiles) {
    const int64_t channels = visit->sweep->channels.count, parts = view->parts;
    const int64_t tile_vectors = visit->sweep->pitch / element_bytes(visit->transform);
    for (int64_t i = 0; visit->is_first && i < view->count * parts; i++) {
        const uint32_t first =
            tiles->order.place ? tiles->order.place[i] : moved(tiles->position, i);
        uint32_t *own = table + (i & -parts) * channels + (i & (parts - 1));
        for (int64_t channel = 0; channel < channels; channel++) {
            own[channel * parts] = first + (uint32_t)(channel * tile_vectors);
        }
    }
    view->count *= channels * parts;
    view->stride = format_bytes(view->format, visit->transform->kernels->real_bytes);
    view->parts = 1;
    tiles->order.place = table;
    tiles->pitch = channels * visit->sweep->pitch;
}

static void run(struct visit *visit, int64_t first, int64_t count) {
    const struct kernels *kernels = visit->transform->kernels;
    const int64_t tiles = divide_up(count, kernels->lanes) * visit->sweep->channels.count;
    uint32_t *tables = (uint32_t *)visit->buffer;
    struct block block = tiles_at(visit, first, count);
    zero_pad(visit, &block.tiles, tiles);
    stack_up(visit, tables, &block.source, &block.tiles);
    kernels->load(&block.source, &block.tiles);
    transform_tiles(visit, &block.tiles, tiles);
    stack_up(visit, tables + block.source.count, &block.destination, &block.tiles);
    kernels->store(&block.tiles, &block.destination, visit->job.rows.scale);
}

const struct strategy stacked_tiles = {"stacked-tiles", applies, cost, plan, run, NULL, false};
