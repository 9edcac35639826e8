/* A tile takes a little of every row, which memory is slow to give. Here each butterfly runs along
 * whole rows, which the processor prefetches, and next to nothing is copied.
 *
 * The passes are those of a tile, so the bits are the same. But they start from digit-reversed rows
 * and so end in natural order: the first joins neighbouring rows, and each later one joins blocks
 * that the one before has just finished. The first pass reorders rows that come from another array.
 * If the source is the destination, an earlier sweep must have done that: arrays/digit_reversal.c
 * then gives the sweep this strategy.
 *
 * The passes make two trips over the rows. Take 512 rows and three passes of radix 8. The first
 * trip runs one pass on each band of neighbouring rows: 0 to 7, then 8 to 15, and so on. The second
 * runs the other two on each comb, which has one row of every band: 0, 8, ... 504, then 1, 9, ...
 * 505. Each band and each comb stays in the cache.
 *
 * Real columns run the passes of half their length in the rows of their spectrum. The first pass
 * pairs up the samples, and the bins are post-processed as soon as the last has finished them.
 */
#include "sweeps/in_place_columns.h"

#include <string.h>

#include "passes/passes.h"
#include "planner/thresholds.h"
#include "sweeps/plain_tiles.h"
#include "system/threads.h"

enum {
    COMB_ROWS = 32,    /* that L2 must hold, for two passes to reuse them */
    LEAST_VECTORS = 8, /* of each part in a row, for a call of a kernel to be worth while */
};

/* The first pass must be able to load, and the last, another one, to store. */
bool can_run_in_place(const struct sweep *sweep) {
    const struct recipe *recipe = sweep->recipe, *core = complex_core(recipe);
    const struct radices *radices = &core->radices;
    return core->algorithm == COOLEY_TUKEY && !core->children[0] && radices->count > 1 &&
           radices->radix[0] <= MAX_GENERATED_RADIX && last_radix(radices) <= MAX_GENERATED_RADIX &&
           uses(machine_of(sweep), core == recipe ? _IN_PLACE_COLUMNS : _IN_PLACE_REAL_COLUMNS) &&
           !sweep->channels.count && sweep->destination.parts == 2 &&
           is_plain_columns(&sweep->destination, recipe->kernels) &&
           sweep->sequences >= LEAST_VECTORS * recipe->kernels->lanes;
}

bool pays_without_tiles(const struct sweep *sweep) {
    return can_run_in_place(sweep) && sweep->source.parts == 2 &&
           is_plain_columns(&sweep->source, sweep->recipe->kernels) &&
           magnitude(sweep->source.stride) >= LONG_ROW_BYTES;
}

static int64_t first_radix(const struct sweep *sweep) {
    return complex_core(sweep->recipe)->radices.radix[0];
}

static bool first_pass_loads(const struct sweep *sweep) {
    const struct kernels *kernels = sweep->recipe->kernels;
    return is_plain_columns(&sweep->source, kernels) &&
           sweep->source.count >= sweep->padded_count &&
           (sweep->source.parts == 2 || kernels->fused[first_radix(sweep)].fused_load_reals);
}

/* Copying the rows first pays for reals if a tile would outgrow L2, and for complex columns if the
 * copy stays in L3. */
static bool applies(const struct sweep *sweep) {
    const struct machine *machine = machine_of(sweep);
    if (sweep->is_in_place || !can_run_in_place(sweep)) {
        return false;
    }
    return first_pass_loads(sweep) ||
           (sweep->source.parts == 1
                ? lies_in_columns(&sweep->source) &&
                      buffer_bytes(sweep->recipe, sweep->padded_count) > machine->level2.bytes
                : pays_without_tiles(sweep) &&
                      sweep->padded_count * magnitude(sweep->destination.stride) <=
                          usable_level3_bytes(machine));
}

/* Only the columns that do not fill a vector need a tile, and a table to reorder their rows. */
static void plan_trips(struct sweep *sweep) {
    const int64_t lanes = sweep->recipe->kernels->lanes, columns = sweep->sequences;
    const int64_t widest = machine_of(sweep)->level2.bytes / COMB_ROWS / sweep->destination.pitch;
    sweep->block = round_up(divide_up(columns, divide_up(columns, widest)), lanes);
    sweep->unit = smaller(sweep->block, round_up(LONG_ROW_BYTES / sweep->destination.pitch, lanes));
    sweep->is_fused[SOURCE] = first_pass_loads(sweep);
    if (sweep->source.parts == 1 && !first_pass_loads(sweep)) { /* to a butterfly's next rows */
        sweep->source.ahead = sweep->padded_count / first_radix(sweep) * sweep->source.stride;
    }
    if (columns % lanes) {
        sweep->buffer_bytes = staggered(2 * sweep->padded_count * (int64_t)sizeof(uint32_t));
        sweep->tile_bytes = sweep->pitch = tile_pitch(sweep);
    }
}

static void plan(struct sweep *sweep) {
    const struct radices *radices = &complex_core(sweep->recipe)->radices;
    int passes = radices->count - 1;
    for (int64_t rows = last_radix(radices);
         passes > 1 && rows * radices->radix[passes - 1] <= COMB_ROWS;) {
        rows *= radices->radix[--passes];
    }
    sweep->band_passes = passes;
    plan_trips(sweep);
}

enum { HELD_BYTES = 16 << 10 }; /* of the stack, for rows that wait to change places */

struct call {
    const struct transform *transform;           /* Cooley-Tukey */
    const struct postprocessing *postprocessing; /* NULL for complex columns */
    struct view source, destination;
    const struct job *job;
    int64_t columns;
    bool first_pass_loads;
    /* In an inverse transform a comb changes places with that of the bins n - k, and in a real one
     * it is post-processed with it. So the two go together. */
    bool pairs_combs;
    const struct level *first_comb_level; /* its `blocks` are the rows of a band */
};

static char *row_at(const struct view *view, int64_t row) {
    return view->data + row * view->stride;
}

static struct tiles as_tiles(const struct call *call, char *row, int64_t columns) {
    static const uint32_t origin = 0;
    return (struct tiles){.data = row,
                          .pitch = call->transform->kernels->split_bytes,
                          .sequences = columns,
                          .position = &origin,
                          .mixed = true};
}

/* For a butterfly that reaches into the padding: copies that many rows, and clears the others. */
static void pad_butterfly(const struct call *call, const struct view *source, int64_t present,
                          int64_t row) {
    const size_t bytes = (size_t)(call->columns * source->pitch);
    for (int64_t i = 0; i < call->transform->passes->levels->pass.radix; i++) {
        if (i < present) {
            memcpy(row_at(&call->destination, row + i), row_at(source, i), bytes);
        } else {
            memset(row_at(&call->destination, row + i), 0, bytes);
        }
    }
}

/* The first pass, on the rows from `row` on. From another array they come in natural order, so it
 * picks its own. */
static void fused_load(const struct call *call, const struct pass *pass, int64_t row,
                       int64_t offset) {
    const struct level *level = call->transform->passes->levels;
    const struct tiles tiles = as_tiles(call, row_at(&call->destination, row), call->columns);
    const bool is_natural = call->source.data != call->destination.data;
    struct view source = call->source;
    const int64_t present = divide_up(larger(0, source.count - offset), level->pass.span);
    if (is_natural && present) {
        source.data = row_at(&source, offset);
        source.stride *= level->pass.span;
    }
    if (is_natural && present < pass->radix) {
        pad_butterfly(call, &source, present, row);
    }
    if (!is_natural || present < pass->radix) {
        source.data = tiles.data;
        source.stride = call->destination.stride;
    }
    level->fused->fused_load(pass, &source, 1, &tiles);
}

/* Loads the samples 2 j and 2 j + 1 of any layout and format into a row, as a tile's element j. */
static void load_reals(const struct call *call, int64_t j, int64_t row) {
    struct tiles tiles = as_tiles(call, row_at(&call->destination, row), call->columns);
    struct view pair = call->source;
    pair.count = smaller(2, pair.count - 2 * j);
    tiles.mixed = false;
    if (pair.count < 2) {
        memset(tiles.data, 0, (size_t)(call->columns * call->destination.pitch));
    }
    if (pair.count > 0) {
        pair.data = row_at(&pair, 2 * j);
        call->transform->kernels->load(&pair, &tiles);
    }
}

static void fused_load_reals(const struct call *call, const struct pass *pass, int64_t row,
                             int64_t offset) {
    const struct level *level = call->transform->passes->levels;
    const struct tiles tiles = as_tiles(call, row_at(&call->destination, row), call->columns);
    if (call->first_pass_loads) {
        struct view source = call->source;
        source.data = row_at(&source, 2 * offset);
        level->fused->fused_load_reals(pass, &source, level->pass.span, &tiles);
        return;
    }
    for (int64_t i = 0; i < pass->radix; i++) {
        load_reals(call, offset + i * level->pass.span, row + i);
    }
    level->kernels->dif(pass, tiles.data, call->columns / call->transform->kernels->lanes, 0, 1,
                        NULL);
}

/* The passes from `lowest` up to `level`, on every few rows of a block, from `row` on. That is all
 * of a band, or the block's share of a comb. In a tile the butterflies would be those at `offset`.
 */
static void run_block(const struct call *call, const struct level *lowest,
                      const struct level *level, int64_t row, int64_t offset) {
    const struct kernels *kernels = call->transform->kernels;
    const struct pass pass =
        pass_along_rows(kernels, level, offset, level->blocks * call->destination.stride);
    if (level == call->transform->passes->levels) {
        (call->postprocessing ? fused_load_reals : fused_load)(call, &pass, row, offset);
        return;
    }
    for (int64_t i = 0; level > lowest && i < pass.radix; i++) {
        run_block(call, lowest, level - 1, row + i * level->blocks, offset + i * level->pass.span);
    }
    for (int64_t i = 0; i < level->blocks; i += lowest->blocks) {
        level->kernels->dif(&pass, row_at(&call->destination, row + i),
                            call->columns / kernels->lanes, 0, 1, NULL);
    }
}

static void run_band(const struct call *call, int64_t band, int64_t row) {
    int64_t offset = 0;
    for (const struct level *level = call->first_comb_level; band; band /= level++->pass.radix) {
        offset += band % level->pass.radix * level->pass.span;
    }
    run_block(call, call->transform->passes->levels, call->first_comb_level - 1, row, offset);
}

static void run_bands(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    (void)worker;
    for (int64_t band = first; band < last; band++) {
        run_band(call, band, band * call->first_comb_level->blocks);
    }
}

/* Butterflies of the last pass, from rows that are `from_stride` apart to rows `to_stride` apart.
 */
static void fused_store(const struct call *call, char *from, int64_t from_stride, char *to,
                        int64_t to_stride, int64_t columns, bool wraps) {
    const struct level *top = last_level(call->transform);
    const struct pass pass = pass_along_rows(call->transform->kernels, top, 0, from_stride);
    const struct tiles tiles = as_tiles(call, from, columns);
    const struct view rows = view_of(to, pass.radix, to_stride, 0, 2);
    top->fused->fused_store(&pass, &tiles, &rows, wraps, call->job->rows.scale);
}

/* Bin k of the inverse is bin n - k, so two butterflies each write the other's rows, backwards. */
static NOT_INLINE void store_crosswise(const struct call *call, char *one_row, char *other_row,
                                       int64_t stride) {
    const struct kernels *kernels = call->transform->kernels;
    const int64_t radix = last_level(call->transform)->pass.radix, end = (radix - 1) * stride;
    const int64_t complex_bytes = 2 * kernels->real_bytes;
    const int64_t most = HELD_BYTES / radix / kernels->split_bytes * kernels->lanes;
    char on_stack[HELD_BYTES + CACHE_LINE], *held = on_a_line(on_stack);
    for (int64_t column = 0; column < call->columns; column += most) {
        const int64_t columns = smaller(most, call->columns - column),
                      bytes = columns * complex_bytes;
        char *first = one_row + column * complex_bytes,
             *second = other_row + column * complex_bytes;
        fused_store(call, first, stride, held, bytes, columns, false);
        fused_store(call, second, stride, first + end, -stride, columns, false);
        for (int64_t i = 0; i < radix; i++) {
            memcpy(second + end - i * stride, held + i * bytes, (size_t)bytes);
        }
    }
}

static void run_last_pass(const struct call *call, int64_t k) {
    const int64_t count = last_level(call->transform)->blocks;
    const int64_t stride = count * call->destination.stride;
    const bool inverse = call->job->kind == SANGI_IFFT;
    char *row = row_at(&call->destination, k);
    if (!inverse || k == 0) {
        fused_store(call, row, stride, row, stride, call->columns, inverse);
    } else if (2 * k == count) {
        fused_store(call, row, stride, row_at(&call->destination, call->transform->length - k),
                    -stride, call->columns, false);
    } else {
        store_crosswise(call, row, row_at(&call->destination, count - k), stride);
    }
}

/* Butterfly k has the bins k, k + count and so on, and butterfly count - k has the bins half - k,
 * and so on. */
static void finish_reals(const struct call *call, int64_t k) {
    const struct kernels *kernels = call->transform->kernels;
    const struct level *top = last_level(call->transform);
    const int64_t count = top->blocks, vectors = call->columns / kernels->lanes;
    const int64_t firsts[] = {k, count - k}, butterflies = k && 2 * k != count ? 2 : 1;
    const struct pass pass = pass_along_rows(kernels, top, 0, count * call->destination.stride);
    const struct fusion fusion = {.destination = &call->destination,
                                  .scale = call->job->rows.scale};
    const struct rows tiles = {.conjugate = call->job->kind == SANGI_IHFFT,
                               .more = vectors - 1,
                               .output_pitch = kernels->split_bytes};
    struct postprocessing postprocessing = *call->postprocessing;
    postprocessing.step = count;
    postprocessing.stride = call->destination.stride;
    for (int i = 0; i < butterflies; i++) {
        top->kernels->dif(&pass, row_at(&call->destination, firsts[i]), vectors, 0, 1, NULL);
    }
    for (int i = 0; i < butterflies; i++) {
        postprocessing.first = firsts[i];
        kernels->postprocess_columns(&postprocessing, &fusion, call->destination.data, &tiles);
    }
}

static void run_middle_passes(const struct call *call, int64_t comb) {
    const struct level *top = last_level(call->transform);
    for (int64_t i = 0; top > call->first_comb_level && i < top->pass.radix; i++) {
        run_block(call, call->first_comb_level, top - 1, comb + i * top->blocks, i);
    }
}

static void run_combs(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const int64_t combs = call->first_comb_level->blocks,
                  count = last_level(call->transform)->blocks;
    (void)worker;
    for (int64_t comb = first; comb < last; comb++) {
        const bool is_own_partner = comb == 0 || 2 * comb == combs;
        const int64_t end = call->pairs_combs && is_own_partner ? count / 2 + 1 : count;
        run_middle_passes(call, comb);
        if (call->pairs_combs && !is_own_partner) {
            run_middle_passes(call, combs - comb);
        }
        for (int64_t k = comb; k < end; k += combs) {
            (call->postprocessing ? finish_reals : run_last_pass)(call, k);
        }
    }
}

/* For the columns that fill whole vectors. */
static struct call call_for(const struct visit *visit, int64_t first, int64_t count) {
    const struct transform *transform = visit->transform;
    const struct postprocessing *postprocessing = NULL;
    for (; !transform->passes; transform = transform->children[0]) {
        postprocessing = transform->postprocessing;
    }
    const struct block block = block_at(visit, first, count, NULL);
    return (struct call){transform,
                         postprocessing,
                         block.source,
                         block.destination,
                         &visit->job,
                         count & -transform->kernels->lanes,
                         visit->sweep->is_fused[SOURCE],
                         postprocessing || visit->job.kind == SANGI_IFFT,
                         transform->passes->levels + visit->sweep->band_passes};
}

static void run_one_band(struct visit *visit, int64_t first, int64_t count) {
    const struct call call = call_for(visit, first, count);
    run_band(&call, visit->band, 0);
}

/* The columns that are left over go through a tile, which does all their passes. */
static void run_second_trip(struct visit *visit, int64_t first, int64_t count) {
    const struct call call = call_for(visit, first, count);
    const int64_t combs = call.first_comb_level->blocks;
    threads_run(visit->job.workers, call.pairs_combs ? combs / 2 + 1 : combs, run_combs, &call);
    if (call.columns < count) {
        struct block block = tiles_at(visit, first + call.columns, count - call.columns);
        uint32_t *place = (uint32_t *)visit->buffer;
        for (int64_t i = 0; visit->sweep->is_in_place && i < 2 * block.source.count; i++) {
            place[i] = moved(visit->transform->position[0], i);
            block.tiles.order.place = place;
        }
        run_tiles(visit, &block);
    }
}

static void run(struct visit *visit, int64_t first, int64_t count) {
    const struct call call = call_for(visit, first, count);
    threads_run(visit->job.workers, call.transform->length / call.first_comb_level->blocks,
                run_bands, &call);
    run_second_trip(visit, first, count);
}

static void print(const struct sweep *sweep, struct text *text) {
    say_count(text, "passes in the first trip", sweep->band_passes);
}

const struct strategy in_place_columns = {
    "in-place-columns", applies, tiles_cost, plan, run, print, true};
const struct strategy column_band = {"column-band", NULL,  tiles_cost, plan_trips,
                                     run_one_band,  print, false};
const struct strategy column_combs = {"column-combs",  NULL, tiles_cost, plan_trips,
                                      run_second_trip, NULL, true};
