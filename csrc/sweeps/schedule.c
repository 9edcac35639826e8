#include "sweeps/schedule.h"

#include "planner/thresholds.h"
#include "sweeps/aim.h"
#include "sweeps/ends.h"

enum {
    RUN_BYTES = 1024, /* from each row of distant columns, so that a page is worth looking up */
    LEAST_RUN_BYTES =
        256, /* from each, even if the tiles or buffered rows then overflow the cache */
    MAX_BUFFERED_BYTES = 48 << 20, /* of scratch, for the sake of using whole cache lines */
    BYTES_IN_FLIGHT = 2048,        /* of prefetches, which covers the latency of memory */
    LOOKAHEAD_BYTES = 128 << 10,   /* of rows, in and out, that share the cost of aiming */
    LEAST_EARLY_BYTES = 1000, /* of a row, in and out; the processor itself follows shorter ones */
    UNITS_TO_BALANCE = 4      /* for each worker, from which on a remainder costs little */
};

/* Columns with fewer rows are not prefetched. The processor follows those rows by itself, and most
 * of the prefetches would fall beyond the last one. */
enum { LEAST_TILED_ROWS = 8 };

static bool leaves_idle(int64_t workers, int64_t units) {
    return units < UNITS_TO_BALANCE * workers && units % workers;
}

static void share_each_unit(struct schedule *schedule) {
    schedule->inner_workers = schedule->workers;
    schedule->workers = 1;
}

/* Rows that lie side by side are buffered together, to use whole cache lines. Others only to spread
 * the cost of the calls. */
static int64_t rows_to_buffer(const struct sweep *sweep, const struct machine *machine,
                              int64_t pitch) {
    int64_t rows = row_block_bytes(machine) / pitch;
    const struct view *views[] = {&sweep->source, &sweep->destination};
    for (int i = 0; i < 2; i++) {
        const int64_t apart = larger(1, magnitude(views[i]->pitch));
        if (apart < magnitude(views[i]->stride)) {
            rows =
                larger(rows, smaller(LEAST_RUN_BYTES / apart, 2 * distant_bytes(machine) / pitch));
            rows = larger(rows, smaller(2 * CACHE_LINE / apart, MAX_BUFFERED_BYTES / pitch - 1));
        }
    }
    return larger(1, smaller(rows, sweep->sequences));
}

/* Workers usually take rows of their own. But a few channels would have them write to the same
 * pair of cache lines, and a few long rows would leave some idle. */
static void share_rows(struct schedule *schedule, const struct recipe *recipe, int64_t rows) {
    const int64_t workers = schedule->workers, apart = magnitude(schedule->sweep.destination.pitch);
    const bool collide = schedule->buffers_output && rows * apart < workers * 2 * CACHE_LINE;
    const bool is_long = recipe->cost >= (double)(recipe->problem.machine->thread_cycles * workers);
    if (collide || (is_long && leaves_idle(workers, rows))) {
        share_each_unit(schedule);
    }
}

/* Rows that follow each other closely go in large blocks, and others one by one. */
static int64_t rows_to_look_over(const struct sweep *sweep, int64_t row_bytes, int64_t real_bytes) {
    const bool follow = sweep->source.pitch > 0 && sweep->destination.pitch > 0 &&
                        area_of(&sweep->source, 2, real_bytes).bytes &&
                        area_of(&sweep->destination, 2, real_bytes).bytes;
    return follow ? smaller(divide_up(LOOKAHEAD_BYTES, row_bytes), sweep->sequences) : 1;
}

/* How many bytes ahead a lookahead may reach. From far ahead it evicts what is in use, which pays
 * only if the data may be in main memory. */
static int64_t most_early(const struct sweep *sweep, const struct machine *machine) {
    return early_bytes(machine) +
           (sweep->footprint > far_bytes(machine) ? distant_bytes(machine) : 0);
}

static void prefetch_rows(struct schedule *schedule, const struct recipe *recipe) {
    const struct machine *machine = recipe->problem.machine;
    struct sweep *sweep = &schedule->sweep;
    struct view *source = &sweep->source, *destination = &sweep->destination;
    if (sweep->footprint <= machine->level2.bytes || schedule->inner_workers > 1) {
        return;
    }
    const int64_t real_bytes = recipe->kernels->real_bytes;
    const int64_t row_bytes =
        (source->count * source->parts + destination->count * destination->parts) * real_bytes;
    const int64_t block =
        schedule->pitch ? schedule->block : rows_to_look_over(sweep, row_bytes, real_bytes);
    const struct area areas[] = {area_of(source, block, real_bytes),
                                 area_of(destination, block, real_bytes)};
    const int64_t bytes = areas[0].bytes + areas[1].bytes;
    const int64_t early = schedule->pitch ? bytes : row_bytes; /* how far ahead that is */
    if (uses(machine, _LOOKAHEAD) && bytes && early > LEAST_EARLY_BYTES &&
        early <= most_early(sweep, machine)) {
        schedule->looks_ahead = true;
        schedule->all_at_once = false;
        schedule->block = block;
        schedule->areas[0] = areas[0];
        schedule->areas[1] = areas[1];
    }
}

static bool is_contiguous(const struct view *view, const struct kernels *kernels) {
    return view->stride == view->parts * kernels->real_bytes && view->format == NATIVE_REAL;
}

/* A row that the transform cannot take as it lies is buffered: copied to scratch, or written there
 * first. One worker's scratch is then, for blocks of three rows that are buffered on both sides:
 *
 *     | result 0 | result 1 | result 2 |         | the transform's | its workers' |
 *                | input 0  | input 1  | input 2 | scratch         | scratch      |
 *     <--------->  inputs_offset
 *     <-------------- front_bytes -------------->
 *
 * So each result replaces the input before it, which is spent. With one side buffered, the offset
 * is 0. */
static void schedule_rows(struct schedule *schedule, const struct recipe *recipe) {
    const struct sweep *sweep = &schedule->sweep;
    const struct view *source = &sweep->source, *destination = &sweep->destination;
    const struct needs *needs = &recipe->needs;
    const bool output = !is_contiguous(destination, recipe->kernels);
    const bool input = !is_contiguous(source, recipe->kernels) ||
                       source->count < sweep->padded_count ||
                       (sweep->is_in_place && !output && !needs->works_in_place);
    schedule->stores_images = output && recipe->algorithm == MIRRORING &&
                              uses(recipe->problem.machine, _FUSED_HERMITIAN_FILL);
    const int64_t results =
        schedule->stores_images ? results_of(sweep, &recipe->problem) : destination->count;
    const int64_t reals = larger(input ? sweep->padded_count * source->parts : 0,
                                 output ? results * destination->parts : 0);
    schedule->buffers_input = input;
    schedule->buffers_output = output;
    schedule->all_at_once = !reals && (needs->takes_many || sweep->sequences == 1);
    schedule->units = schedule->block = sweep->sequences;
    if (reals) {
        schedule->pitch = buffer_bytes(recipe, reals);
        schedule->block = rows_to_buffer(sweep, recipe->problem.machine, schedule->pitch);
    }
    share_rows(schedule, recipe, sweep->sequences * sweep->repeats);
    prefetch_rows(schedule, recipe);
    schedule->inputs_offset = input && output ? schedule->pitch : 0;
    schedule->front_bytes = schedule->block * schedule->pitch + schedule->inputs_offset;
    schedule->scratch_bytes = schedule->front_bytes + needs->scratch_bytes +
                              schedule->inner_workers * needs->worker_bytes;
}

/* The next block of rows or channels is one area, for the lookahead. Columns are fetched a few rows
 * ahead instead. A whole block ahead they would be evicted before their turn, since rows at a
 * power-of-two pitch share a few cache sets. A pass that moves them touches `radix` rows at once.
 */
static void prefetch_tiles(struct schedule *schedule, const struct recipe *recipe) {
    const struct machine *machine = recipe->problem.machine;
    struct sweep *sweep = &schedule->sweep;
    struct view *views[] = {&sweep->source, &sweep->destination};
    for (int i = 0; i < 2; i++) {
        struct view whole = *views[i]; /* with all the channels that are stacked */
        whole.parts *= (int)larger(1, sweep->stack);
        const struct area area = area_of(&whole, smaller(schedule->block, sweep->sequences),
                                         recipe->kernels->real_bytes);
        if (lies_in_columns(&whole)) {
            const int64_t bytes = schedule->block * larger(1, magnitude(whole.pitch)) *
                                  larger(1, schedule->fused_rows[i]);
            const bool pays = uses(machine, _COLUMN_PREFETCH) && whole.count >= LEAST_TILED_ROWS;
            views[i]->ahead = pays ? divide_up(BYTES_IN_FLIGHT, bytes) * whole.stride : 0;
        } else if (uses(machine, _LOOKAHEAD) && area.bytes &&
                   area.bytes <= most_early(sweep, machine) &&
                   (whole.channels || sweep->footprint > far_bytes(machine))) {
            schedule->looks_ahead = true;
            schedule->areas[i] = area;
        }
    }
}

/* Only the columns that do not fill a vector need a tile, and a table to reorder their rows. */
static void schedule_untiled(struct schedule *schedule, const struct recipe *recipe) {
    struct sweep *sweep = &schedule->sweep;
    const int64_t lanes = recipe->kernels->lanes, columns = sweep->sequences;
    const int64_t widest =
        recipe->problem.machine->level2.bytes / UNTILED_ROWS / sweep->destination.pitch;
    schedule->block = round_up(divide_up(columns, divide_up(columns, widest)), lanes);
    schedule->units = divide_up(columns, schedule->block);
    if (sweep->source.parts == 1 &&
        !schedule->fused_rows[0]) { /* to the butterfly's next two rows */
        sweep->source.ahead =
            sweep->padded_count / complex_core(recipe)->radices.radix[0] * sweep->source.stride;
    }
    if (columns % lanes) {
        schedule->front_bytes = staggered(2 * sweep->padded_count * (int64_t)sizeof(uint32_t));
        schedule->scratch_bytes = schedule->front_bytes + schedule->pitch;
    }
    if (leaves_idle(schedule->workers, schedule->units * sweep->repeats)) {
        share_each_unit(schedule);
    }
}

/* Several tiles go together: short ones to spread the cost of a call, and distant columns so as to
 * fetch several cache lines from each row. One worker's scratch is:
 *
 *     | tables that deal out stacked channels | the transform's scratch | tile 0 | tile 1 | ...
 *     <------------ front_bytes ------------->
 *
 * Where a group of tiles is transformed at once, each has such a scratch before it. An untiled
 * sweep has another table in front, and only one tile: see schedule_untiled. */
static void schedule_tiles(struct schedule *schedule, const struct recipe *recipe) {
    const struct machine *machine = recipe->problem.machine;
    const struct kernels *kernels = recipe->kernels;
    struct sweep *sweep = &schedule->sweep;
    struct view *source = &sweep->source, *destination = &sweep->destination;
    const int64_t scratch = recipe->needs.scratch_bytes, room = level1_room(machine);
    if (uses(machine, _TILE_GROUPS) && recipe->needs.takes_many && !schedule->fused_rows[0] &&
        !schedule->fused_rows[1] && 2 * (schedule->pitch + scratch) <= room) {
        schedule->pitch += scratch;
        schedule->group = room / schedule->pitch;
    }
    const int64_t stack = larger(1, sweep->stack), pitch = schedule->pitch;
    const bool is_distant = sweep->footprint > distant_bytes(machine);
    int64_t tiles = room / (stack * pitch);
    if (lies_in_columns(source) || lies_in_columns(destination)) {
        const int64_t width = source->parts * kernels->value_bytes / 2;
        const int64_t most = is_distant ? MAX_TILE_BYTES : level2_room(machine);
        tiles = larger(tiles, smaller(LEAST_RUN_BYTES / width, most / pitch));
        if (is_distant) {
            tiles = larger(tiles, smaller(RUN_BYTES / width, distant_bytes(machine) / pitch));
        }
    }
    tiles = larger(1, smaller(tiles, divide_up(sweep->sequences, kernels->lanes)));
    schedule->block = tiles * kernels->lanes;
    schedule->units = divide_up(sweep->sequences, schedule->block);
    const int64_t places =
        sweep->stack * (source->count * source->parts + destination->count * destination->parts);
    schedule->front_bytes = round_up(places * (int64_t)sizeof(uint32_t), CACHE_LINE);
    schedule->scratch_bytes = schedule->front_bytes + tiles * stack * pitch + scratch;
    if (is_distant) {
        prefetch_tiles(schedule, recipe);
    }
}

static void schedule_across(struct schedule *schedule, const struct recipe *recipe) {
    const struct sweep *sweep = &schedule->sweep;
    const int64_t reals = larger(sweep->padded_count * sweep->source.parts,
                                 results_of(sweep, &recipe->problem) * sweep->destination.parts);
    schedule->pitch = buffer_bytes(recipe, reals + 2); /* a transform may use one more value */
    schedule->group = 1;
    schedule->mixes = has_complex_columns(sweep, recipe->kernels);
    schedule->fused_rows[0] = fused_rows(sweep, recipe, true);
    schedule->fused_rows[1] = fused_rows(sweep, recipe, false);
    (sweep->is_untiled ? schedule_untiled : schedule_tiles)(schedule, recipe);
}

struct schedule choose_schedule(const struct sweep *sweep, const struct recipe *recipe,
                                int workers) {
    const double useful = sweep->cost / (double)recipe->problem.machine->thread_cycles;
    struct schedule schedule = {.sweep = *sweep, .inner_workers = 1};
    schedule.workers = useful >= workers ? workers : useful >= 1 ? (int)useful : 1;
    (recipe->problem.layout == ALONG ? schedule_rows : schedule_across)(&schedule, recipe);
    schedule.looks_near = recipe->problem.machine->prefetches_near;
    schedule.workers = (int)smaller(schedule.workers, schedule.units * sweep->repeats);
    return schedule;
}
