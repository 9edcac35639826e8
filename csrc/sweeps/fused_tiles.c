/* Tiles of neighbouring columns, which the transform's first kernel loads itself, or its last
 * kernel stores. Each spares a copy, and the bits are the same.
 *
 * A complex transform begins and ends with a pass. A real one of even length has a pass at its
 * samples, and the post-processing at its spectrum. */
#include "planner/thresholds.h"
#include "sweeps/plain_tiles.h"

static const struct view *view_at(const struct sweep *sweep, int side) {
    return side == SOURCE ? &sweep->source : &sweep->destination;
}

static bool is_plain(const struct sweep *sweep, int side) {
    return is_plain_columns(view_at(sweep, side), sweep->recipe->kernels) &&
           (side == DESTINATION || sweep->source.count >= sweep->padded_count);
}

static bool is_complex(const struct sweep *sweep) {
    return sweep->source.parts == 2 && sweep->destination.parts == 2;
}

/* A first pass needs twiddles, so it cannot be the only one. */
static int64_t radix_at(const struct recipe *recipe, int side) {
    const int64_t radix = side == SOURCE ? recipe->radices.radix[0] : last_radix(&recipe->radices);
    return recipe->algorithm == COOLEY_TUKEY && recipe->radices.count &&
                   radix <= MAX_GENERATED_RADIX &&
                   (side == SOURCE ? radix < recipe->problem.length : !recipe->children[0])
               ? radix
               : 0;
}

/* A butterfly of reals takes twice as many rows as a complex one. If they evict each other from L1,
 * or are too many to fetch from memory at once, a copy is the quicker. */
static bool fuses_reals(const struct sweep *sweep, const struct recipe *half, int side) {
    const struct machine *machine = machine_of(sweep);
    const int64_t radix = radix_at(half, side), way = way_bytes(machine->level1);
    if (!radix || !half->kernels->fused[radix].fused_load_reals) {
        return false;
    }
    const int64_t stride = view_at(sweep, side)->stride;
    const int64_t apart = half->problem.length / radix * 2 * stride;
    return (apart % way ? 1 : radix) * (stride % way ? 1 : 2) <= machine->level1.ways &&
           (sweep->footprint <= beyond_level2_bytes(machine) || 2 * radix <= MAX_STREAMS);
}

static bool fuses(const struct sweep *sweep, int side) {
    const struct recipe *real = without_hermitian_fill(sweep->recipe), *child = real->children[0];
    const bool is_forward = sweep->source.parts == 1;
    if (!is_plain(sweep, side)) {
        return false;
    }
    if (is_complex(sweep)) {
        return is_plain_columns(view_at(sweep, !side), real->kernels) && radix_at(real, side);
    }
    return real->algorithm == HALF_LENGTH &&
           ((side == SOURCE) != is_forward || fuses_reals(sweep, child, side));
}

static bool applies(const struct sweep *sweep) {
    return !sweep->channels.count && uses(machine_of(sweep), _FUSED_PASSES) &&
           (fuses(sweep, SOURCE) || fuses(sweep, DESTINATION));
}

static void plan(struct sweep *sweep) {
    for (int side = SOURCE; side <= DESTINATION; side++) {
        sweep->is_fused[side] = fuses(sweep, side);
    }
    plan_tiles(sweep);
}

static void run_whole_tiles(const struct visit *visit, int64_t first, int64_t count) {
    const struct transform *transform = visit->transform;
    const bool *fused = visit->sweep->is_fused;
    const int64_t tiles = count / transform->kernels->lanes;
    struct block block = tiles_at(visit, first, count);
    const struct fusion fusion = {fused[SOURCE] ? &block.source : NULL,
                                  fused[DESTINATION] ? &block.destination : NULL,
                                  visit->job.rows.scale};
    struct job job = tile_job(visit, tiles);
    job.fusion = &fusion;
    block.tiles.mixed = is_complex(visit->sweep);
    if (!fusion.source) {
        zero_pad(visit, &block.tiles, tiles);
        transform->kernels->load(&block.source, &block.tiles);
    }
    block.tiles.position = transform->run(transform, block.tiles.data, block.tiles.data, &job);
    if (!fusion.destination) {
        block.tiles.order = orders_of(transform, job.kind).output;
        transform->kernels->store(&block.tiles, &block.destination, fusion.scale);
    }
}

static void run(struct visit *visit, int64_t first, int64_t count) {
    const int64_t whole = count & -visit->transform->kernels->lanes;
    if (whole) {
        run_whole_tiles(visit, first, whole);
    }
    if (whole < count) {
        plain_tiles.run(visit, first + whole, count - whole);
    }
}

static void print(const struct sweep *sweep, struct text *text) {
    say_if(text, sweep->is_fused[SOURCE], "first kernel loads");
    say_if(text, sweep->is_fused[DESTINATION], "last kernel stores");
}

const struct strategy fused_tiles = {"fused-tiles", applies, tiles_cost, plan, run, print, false};
