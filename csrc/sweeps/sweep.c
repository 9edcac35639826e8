#include "sweeps/sweep.h"

#include <string.h>

#include "sweeps/orders.h"
#include "sweeps/untiled.h"
#include "system/threads.h"

enum {
    UNTILED_ROWS = 32, /* of a block, in the second cache */
    RUN_BYTES = 1024,  /* from each row of distant columns, so that a page is worth looking up */
    LEAST_RUN_BYTES = 256, /* however long they are */
    BYTES_IN_FLIGHT = 2048 /* how far prefetching runs ahead */
};

static void find_fused_passes(struct sweep *sweep, const struct transform *transform) {
    const struct view *source = &sweep->source, *destination = &sweep->destination;
    sweep->mixes = !sweep->stack && is_plain_columns(source, transform->kernels) &&
                   is_plain_columns(destination, transform->kernels);
    const struct passes *passes = sweep->mixes && transform->length > 1 ? transform->passes : NULL;
    sweep->enters =
        passes && passes->levels->kernels->enter && source->count == sweep->padded_count;
    sweep->leaves = passes && last_level(transform)->kernels->leave &&
                    passes->count > sweep->enters && !transform->children[0];
}

/* Columns are fetched a few rows ahead. A whole block ahead they would be evicted before their
 * turn, since rows at a power-of-two pitch share a few cache sets. */
static int64_t prefetch_distance(const struct sweep *sweep, const struct view *view,
                                 const struct level *fused, bool is_far) {
    if (view->channels) {
        const int64_t groups = divide_up(sweep->block_lanes, view->channels);
        return lies_in_one_stretch(view) ? groups * view->group_stride : 0;
    }
    if (!lies_in_columns(view)) { /* rows keep up unless in main memory */
        return is_far ? sweep->block_lanes * view->lane_stride : 0;
    }
    const int64_t bytes = sweep->block_lanes * larger(1, magnitude(view->lane_stride)) *
                          (fused ? fused->pass.radix : 1);
    return divide_up(BYTES_IN_FLIGHT, bytes) * view->stride;
}

/* Only the columns that do not fill a vector need a tile. */
static void prepare_untiled(struct sweep *sweep, const struct transform *transform) {
    const struct kernels *kernels = transform->kernels;
    const int64_t widest =
        transform->machine->level2.bytes / UNTILED_ROWS / sweep->source.lane_stride;
    const int64_t lanes = divide_up(sweep->lanes, divide_up(sweep->lanes, widest));
    const bool is_ragged = sweep->lanes % kernels->lanes;
    sweep->block_lanes = round_up(lanes, kernels->lanes);
    sweep->blocks = divide_up(sweep->lanes, sweep->block_lanes);
    sweep->group = 1;
    sweep->order_bytes = round_up(2 * transform->length * (int64_t)sizeof(uint32_t), CACHE_LINE);
    sweep->scratch_bytes = is_ragged ? sweep->order_bytes + sweep->pitch : 0;
}

void sweep_prepare(struct sweep *sweep, const struct transform *transform, int64_t footprint) {
    const struct kernels *kernels = transform->kernels;
    const struct machine *machine = transform->machine;
    struct view *source = &sweep->source, *destination = &sweep->destination;
    const int64_t results = sweep->mirrors ? destination->count / 2 + 1 : destination->count;
    const int64_t reals = larger(sweep->padded_count * source->parts, results * destination->parts);
    const bool distant = footprint > 2 * machine->level2.bytes;
    const int64_t scratch = transform->scratch_bytes, budget = machine->level1.bytes * 3 / 4;
    sweep->pitch = buffer_bytes(transform, reals + 2);
    find_fused_passes(sweep, transform);
    if (sweep->is_untiled) {
        prepare_untiled(sweep, transform);
        return;
    }
    const bool together = transform->takes_many && !sweep->enters && !sweep->leaves &&
                          !sweep->twiddles && 2 * (sweep->pitch + scratch) <= budget;
    sweep->pitch += together ? scratch : 0;

    /* Several tiles at once: short ones to spread the cost of a call, and distant columns so as
     * to fetch several cache lines from each row. Short runs cost more than tiles that overflow the
     * second cache. */
    const int64_t stack = larger(1, sweep->stack);
    int64_t tiles = budget / (stack * sweep->pitch);
    sweep->group = together ? budget / sweep->pitch : 1;
    if (distant && (lies_in_columns(source) || lies_in_columns(destination))) {
        const int64_t width = source->parts * kernels->value_bytes / 2;
        tiles = larger(tiles, smaller(RUN_BYTES / width, 2 * machine->level2.bytes / sweep->pitch));
        tiles = larger(tiles, smaller(LEAST_RUN_BYTES / width, MAX_TILE_BYTES / sweep->pitch));
    }
    tiles = larger(1, smaller(tiles, divide_up(sweep->lanes, kernels->lanes)));
    sweep->block_lanes = tiles * kernels->lanes;
    sweep->blocks = divide_up(sweep->lanes, sweep->block_lanes);
    const int64_t places = source->count * source->parts + destination->count * destination->parts;
    sweep->order_bytes = round_up(
        (sweep->stack + sweep->is_packed) * places * (int64_t)sizeof(uint32_t), CACHE_LINE);
    sweep->scratch_bytes = sweep->order_bytes + tiles * stack * sweep->pitch + scratch;
    const struct level *entry = sweep->enters ? transform->passes->levels : NULL;
    const struct level *exit = sweep->leaves ? last_level(transform) : NULL;
    const bool is_far = footprint > cached_bytes(machine) / 4;
    source->ahead = distant ? prefetch_distance(sweep, source, entry, is_far) : 0;
    destination->ahead = distant ? prefetch_distance(sweep, destination, exit, is_far) : 0;
}

void sweep_prepare_in_place(struct sweep *sweep, const struct transform *transform, int64_t columns,
                            int64_t pitch) {
    const struct view matrix = complex_columns(transform->kernels, transform->length, pitch);
    *sweep = (struct sweep){.source = matrix,
                            .destination = matrix,
                            .padded_count = transform->length,
                            .lanes = columns};
    sweep_prepare(sweep, transform,
                  2 * transform->length * pitch); /* it was made from one as large */
}

static void pad(const struct sweep *sweep, const struct transform *transform,
                const struct tiles *tiles, int64_t count) {
    const int64_t bytes = sweep->source.parts * element_bytes(transform);
    const int64_t kept = tiles->order.place ? 0 : sweep->source.count;
    for (int64_t i = 0; sweep->source.count < sweep->padded_count && i < count; i++) {
        memset(tiles->data + i * sweep->pitch + kept * bytes, 0,
               (size_t)((sweep->padded_count + sweep->is_packed - kept) * bytes));
    }
}

static struct view starting_at(const struct view *whole, const char *origin, int64_t lane) {
    struct view view = *whole;
    if (view.channels) {
        origin += lane / view.channels * view.group_stride;
        lane = view.first_channel = lane % view.channels;
    }
    view.data = (char *)origin + lane * view.lane_stride;
    return view;
}

/* Makes rows of interleaved channels into plain rows of reals, whose order deals them out. */
static void stack_up(const struct sweep *sweep, const struct transform *transform, uint32_t *place,
                     bool is_first, struct view *view, struct tiles *tiles) {
    if (is_first) {
        stack_channels(place, view, tiles, sweep->stack, sweep->pitch / element_bytes(transform));
    }
    view->count *= sweep->stack * view->parts;
    view->stride = format_bytes(view->format, transform->kernels->real_bytes);
    view->parts = 1;
    tiles->order.place = place;
    tiles->pitch = sweep->stack * sweep->pitch;
    tiles->order.negates |= tiles->period != 0;
    tiles->period = 0;
}

static struct job tile_job(const struct sweep *sweep, const struct job *job) {
    struct job inner = inner_job(job, job->kind);
    inner.orthogonalize = job->orthogonalize;
    inner.workers = 1;
    inner.scratch += sweep->order_bytes;
    inner.pitch = sweep->pitch;
    return inner;
}

/* Whole tiles of complex columns, whose first pass may load them and whose last may store. */
static void run_mixed(const struct sweep *sweep, const struct transform *transform,
                      const struct view *source, struct view *destination, struct tiles *tiles,
                      const struct job *job) {
    const struct kernels *kernels = transform->kernels;
    const struct passes *passes = transform->passes;
    const int64_t count = tiles->lanes / kernels->lanes;
    const struct job inner = tile_job(sweep, job);
    const bool inverse = job->kind == SANGI_IFFT;
    if (sweep->enters) {
        passes->levels->kernels->enter(&passes->levels->pass, source, tiles);
    } else {
        pad(sweep, transform, tiles, count);
        kernels->load(source, tiles);
    }
    for (int64_t i = 0; i < count; i++) {
        run_levels(transform, sweep->enters, passes->count - sweep->leaves,
                   tiles->data + i * sweep->pitch, &inner);
    }
    tiles->position = transform->position[inverse && !sweep->leaves];
    if (sweep->leaves) { /* whose inverse writes the rows backwards */
        destination->ahead *= inverse && sweep->destination.ahead ? -1 : 1;
        const struct level *last = last_level(transform);
        last->kernels->leave(&last->pass, tiles, destination, inverse, job->rows.scale);
    } else {
        kernels->store(tiles, destination, job->rows.scale);
    }
}

/* `mixed` says that the lanes fill their tiles, and may be in mixed order. */
static void run_lanes(const struct sweep *sweep, const struct transform *transform, int64_t first,
                      int64_t lanes, bool mixed, bool is_first, const char *input, char *output,
                      const struct job *job) {
    const struct kernels *kernels = transform->kernels;
    const struct orders orders = orders_of(transform, job->kind);
    struct view source = starting_at(&sweep->source, input, first);
    struct view destination = starting_at(&sweep->destination, output, first);
    source.ahead = source.ahead ? source.ahead : job->rows.input_ahead;
    destination.ahead = destination.ahead ? destination.ahead : job->rows.output_ahead;
    struct job inner = tile_job(sweep, job);
    struct tiles tiles = {inner.scratch + transform->scratch_bytes,
                          sweep->pitch,
                          lanes,
                          NULL,
                          mixed,
                          0,
                          orders.input};
    if (mixed && (sweep->enters || sweep->leaves)) {
        run_mixed(sweep, transform, &source, &destination, &tiles, job);
        return;
    }

    const int64_t count = divide_up(lanes, kernels->lanes) * larger(1, sweep->stack);
    /* A table that sends each real to its place in the tile, or fetches it from there. It has three
     * uses, and the planner never combines two: a packed spectrum is not stacked, and an untiled
     * sweep has only plain complex columns.
     * - Packed: the gaps for the reals that are always zero. It is for the side that has the bins.
     * - Untiled and in place, for the columns that fill no vector: unscrambling the rows.
     * - Stacked: dealing the channels out to their tiles, and after that a table to collect them.
     */
    uint32_t *places = (uint32_t *)job->scratch;
    if (sweep->is_packed && job->kind == SANGI_IRFFT) {
        tiles.order.place = is_first ? pack_bins(places, source.count, NULL) : places;
    }
    if (sweep->is_untiled && input == output) {
        tiles.order.place = place_pairs(places, source.count, transform->position[0]);
    }
    pad(sweep, transform, &tiles, count);
    if (sweep->stack) {
        stack_up(sweep, transform, places, is_first, &source, &tiles);
    }
    kernels->load(&source, &tiles);
    for (int64_t i = 0; i < count; i += sweep->group) {
        char *tile = tiles.data + i * sweep->pitch;
        inner.more_tiles = smaller(sweep->group, count - i) - 1;
        tiles.position = transform->run(transform, tile, tile, &inner);
        if (sweep->twiddles) {
            const int64_t lane = i * kernels->lanes;
            const struct twiddles twiddles =
                twiddles_at(sweep->twiddles, kernels, first + lane, job->kind == SANGI_IFFT);
            struct tiles one_tile = tiles;
            one_tile.data = tile;
            one_tile.lanes = smaller(kernels->lanes, lanes - lane);
            destination.data = output + (first + lane) * destination.lane_stride;
            kernels->store_twiddled(&one_tile, &destination, &twiddles);
        }
    }
    tiles.order = orders.output;
    if (sweep->is_packed && job->kind == SANGI_RFFT) {
        tiles.order.place =
            is_first ? pack_bins(places, destination.count, tiles.position) : places;
    }
    tiles.period = sweep->mirrors ? destination.count : 0;
    if (sweep->stack) {
        /* Stacking the source made its count that of its table. */
        stack_up(sweep, transform, places + source.count, is_first, &destination, &tiles);
    }
    if (!sweep->twiddles) {
        kernels->store(&tiles, &destination, job->rows.scale);
    }
}

void sweep_block(const struct sweep *sweep, const struct transform *transform, int64_t block,
                 bool is_first, const char *source, char *destination, const struct job *job) {
    const int64_t first = block * sweep->block_lanes;
    const int64_t lanes = smaller(sweep->block_lanes, sweep->lanes - first);
    const int64_t whole = sweep->mixes ? lanes & -transform->kernels->lanes : 0;
    if (whole && sweep->is_untiled) {
        const struct view from = starting_at(&sweep->source, source, first);
        const struct view to = starting_at(&sweep->destination, destination, first);
        untiled_run(transform, &from, &to, whole, job);
    } else if (whole) {
        run_lanes(sweep, transform, first, whole, true, is_first, source, destination, job);
    }
    if (whole < lanes) {
        run_lanes(sweep, transform, first + whole, lanes - whole, false, is_first, source,
                  destination, job);
    }
}

struct shared_sweep {
    const struct sweep *sweep;
    const struct transform *transform;
    const char *source;
    char *destination;
    const struct job *job;
};

static void run_blocks(const void *context, int64_t first, int64_t last, int worker) {
    const struct shared_sweep *shared = context;
    struct job job = *shared->job;
    job.scratch = job.worker_scratch + worker * shared->sweep->scratch_bytes;
    for (int64_t block = first; block < last; block++) {
        sweep_block(shared->sweep, shared->transform, block, block == first, shared->source,
                    shared->destination, &job);
    }
}

void sweep_run(const struct sweep *sweep, const struct transform *transform, const char *source,
               char *destination, const struct job *job) {
    const struct shared_sweep shared = {sweep, transform, source, destination, job};
    threads_run(job->workers, sweep->blocks, run_blocks, &shared);
}
