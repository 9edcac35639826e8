/* The blocks of a sweep ACROSS. sweeps/schedule.c has a drawing of their scratch. */
#include "sweeps/orders.h"
#include "sweeps/untiled.h"
#include "sweeps/visit.h"

/* Makes rows of interleaved channels into plain rows of reals, whose order deals them out. */
static void stack_up(const struct visit *visit, uint32_t *place, bool is_first, struct view *view,
                     struct tiles *tiles) {
    const int64_t stack = visit->schedule->sweep.stack, pitch = visit->schedule->pitch;
    if (is_first) {
        stack_channels(place, view, tiles, stack, pitch / element_bytes(visit->transform));
    }
    view->count *= stack * view->parts;
    view->stride = format_bytes(view->format, visit->transform->kernels->real_bytes);
    view->parts = 1;
    tiles->order.place = place;
    tiles->pitch = stack * pitch;
}

static struct job tile_job(const struct visit *visit) {
    struct job inner = inner_job(&visit->job, visit->job.kind);
    inner.orthogonalize = visit->job.orthogonalize;
    inner.workers = 1;
    inner.pitch = visit->schedule->pitch;
    return inner;
}

static struct block tiles_at(const struct visit *visit, int64_t first, int64_t sequences) {
    return block_at(visit, first, sequences, visit->job.worker_scratch);
}

/* Whole tiles of columns, which the transform's first kernel may load and its last may store. */
static void run_with_ends(const struct visit *visit, int64_t first, int64_t sequences) {
    const struct schedule *schedule = visit->schedule;
    const struct transform *transform = visit->transform;
    struct block block = tiles_at(visit, first, sequences);
    struct tiles *tiles = &block.tiles;
    const struct ends ends = {schedule->fused_rows[0] ? &block.source : NULL,
                              schedule->fused_rows[1] ? &block.destination : NULL,
                              visit->job.rows.scale};
    struct job inner = tile_job(visit);
    inner.more_tiles = sequences / transform->kernels->lanes - 1;
    inner.ends = &ends;
    tiles->mixed = schedule->mixes;
    if (!schedule->fused_rows[0]) {
        pad(visit, tiles, inner.more_tiles + 1);
        transform->kernels->load(&block.source, tiles);
    }
    tiles->position = transform->run(transform, tiles->data, tiles->data, &inner);
    if (!schedule->fused_rows[1]) {
        tiles->order = orders_of(transform, inner.kind).output;
        transform->kernels->store(tiles, &block.destination, visit->job.rows.scale);
    }
}

/* Group by group. Twiddled ones are stored at once, while they are in L1. */
static void transform_tiles(const struct visit *visit, struct tiles *tiles, int64_t first,
                            int64_t count) {
    const struct transform *transform = visit->transform;
    const int64_t group = visit->schedule->group, lanes = transform->kernels->lanes;
    struct job inner = tile_job(visit);
    tiles->order = orders_of(transform, inner.kind).output;
    for (int64_t i = 0; i < count; i += group) {
        char *tile = tiles->data + i * inner.pitch;
        inner.more_tiles = smaller(group, count - i) - 1;
        tiles->position = transform->run(transform, tile, tile, &inner);
        if (visit->twiddles) {
            struct block done =
                block_at(visit, first + i * lanes,
                         smaller(group * lanes, tiles->sequences - i * lanes), tile);
            done.tiles.position = tiles->position;
            twiddle_and_store(visit->twiddles, transform->kernels, done.tiles, done.destination,
                              first + i * lanes, inner.kind == SANGI_IFFT);
        }
    }
}

/* `mixed` says that the sequences fill their tiles, and may be in mixed order. */
static void run_tiled(const struct visit *visit, int64_t first, int64_t sequences, bool mixed,
                      bool is_first) {
    const struct sweep *sweep = &visit->schedule->sweep;
    const struct kernels *kernels = visit->transform->kernels;
    const int64_t count = divide_up(sequences, kernels->lanes) * larger(1, sweep->stack);
    struct block block = tiles_at(visit, first, sequences);
    struct tiles *tiles = &block.tiles;
    tiles->mixed = mixed;
    tiles->order = orders_of(visit->transform, visit->job.kind).input;

    /* A table that sends each real to its place in the tile, or fetches it from there. A sweep has
     * at most one of its two uses, since an untiled one is never stacked.
     * - Untiled and in place, for the columns that fill no vector: reordering the rows.
     * - Stacked: dealing the channels out to their tiles, and after that a table to collect them.
     *   Those two tables include the transform's own orders, such as packing. */
    uint32_t *places = (uint32_t *)(visit->job.scratch - visit->schedule->front_bytes);
    if (sweep->is_untiled && sweep->is_in_place) {
        tiles->order.place = place_pairs(places, block.source.count, visit->transform->position[0]);
    }
    pad(visit, tiles, count);
    if (sweep->stack) {
        stack_up(visit, places, is_first, &block.source, tiles);
    }
    kernels->load(&block.source, tiles);
    transform_tiles(visit, tiles, first, count);
    if (sweep->stack) { /* stacking the source made its count that of its table */
        stack_up(visit, places + block.source.count, is_first, &block.destination, tiles);
    }
    if (!visit->twiddles) {
        kernels->store(tiles, &block.destination, visit->job.rows.scale);
    }
}

void visit_tiles(const struct visit *visit, int64_t block, bool is_first,
                 const struct visit *next) {
    const struct schedule *schedule = visit->schedule;
    const int64_t first = block * schedule->block;
    const int64_t sequences = smaller(schedule->block, schedule->sweep.sequences - first);
    const bool has_ends = schedule->fused_rows[0] || schedule->fused_rows[1];
    const int64_t whole = schedule->mixes || has_ends || schedule->sweep.is_untiled
                              ? sequences & -visit->transform->kernels->lanes
                              : 0;
    if (schedule->looks_ahead) {
        aim_at(visit, first + sequences, next);
    }
    if (whole && schedule->sweep.is_untiled) {
        const struct block columns = block_at(visit, first, whole, NULL);
        untiled_run(visit->transform,
                    &(struct untiled){columns.source, columns.destination, whole,
                                      schedule->fused_rows[0], schedule->sweep.trips},
                    &visit->job);
    } else if (whole && has_ends) {
        run_with_ends(visit, first, whole);
    } else if (whole) {
        run_tiled(visit, first, whole, true, is_first);
    }
    if (whole < sequences && schedule->sweep.trips.wanted != ONE_BAND) {
        run_tiled(visit, first + whole, sequences - whole, false, is_first);
    }
    if (schedule->looks_ahead) {
        extrapolate_work(visit, sequences);
    }
}
