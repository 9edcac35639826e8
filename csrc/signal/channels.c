/* A unit of work is the channels of two tiles, or of one if they are complex. It goes along them in
 * chunks that stay in L1: it loads the samples as a transform would, filters them, and stores the
 * results. So 32 channels of doubles are 2 units with AVX-512, and a lone one runs on one lane. */
#include "signal/channels.h"

#include "api/private.h"
#include "planner/thresholds.h"
#include "signal/buffers.h"
#include "signal/workspace.h"

enum { ROWS_AHEAD = 16 }; /* at which columns are prefetched */

struct call {
    struct shared_call shared;
    const struct channel_filter *filter;
    const struct kernels *kernels, *widest;
    const struct view *arrays;
    struct loop units[SANGI_MAX_RANK], lanes;
    int64_t width, inner; /* the channels of a unit; the units in the loops inside `lanes` */
    int64_t up, reach;    /* `reach` is the samples that one result reads */
    int64_t chunk, pitch; /* the results in a tile, and its bytes */
};

/* With one lane a tile is a plain row, which wider kernels copy sooner. */
static void move_tiles(const struct call *call, enum move move, struct view view,
                       const struct tiles *tiles) {
    if (call->kernels->lanes == 1) {
        move_dense(call->widest, move, view, tiles->sequences, tiles->data, tiles->pitch);
    } else if (move == MOVE_IN) {
        call->kernels->load(&view, tiles);
    } else {
        call->kernels->store(tiles, &view, &one);
    }
}

static void run_unit(const struct call *call, int64_t unit, char *scratch) {
    struct channel_filter filter = *call->filter;
    const int64_t before =
        unit / call->inner % divide_up(call->lanes.count, call->width) * call->width;
    struct view views[3];
    struct tiles tiles[3];
    for (int64_t i = 0; i < 3; i++) {
        views[i] = call->arrays[i];
        views[i].data += loop_offset(call->units, unit, (int)i);
        views[i].pitch = call->lanes.strides[i];
        views[i].ahead = ROWS_AHEAD * views[i].stride;
        tiles[i] = (struct tiles){.data = scratch + 2 * i * call->pitch,
                                  .pitch = call->pitch,
                                  .sequences = smaller(call->width, call->lanes.count - before)};
    }
    move_tiles(call, MOVE_IN, views[STATE], &tiles[STATE]);
    for (int64_t done = 0; done < views[RESULTS].count; done += call->chunk) {
        const int64_t count = smaller(call->chunk, views[RESULTS].count - done);
        const int64_t time = call->filter->phase + done * filter.down;
        filter.phase = time % call->up;
        const struct view from =
            slice_of(views[SAMPLES], views[SAMPLES].data, time / call->up,
                     (filter.phase + (count - 1) * filter.down) / call->up + call->reach);
        move_tiles(call, MOVE_IN, from, &tiles[SAMPLES]);
        call->kernels->filter_channels(&filter, &tiles[SAMPLES], tiles[RESULTS].data,
                                       tiles[STATE].data, count);
        move_tiles(call, MOVE_OUT, slice_of(views[RESULTS], views[RESULTS].data, done, count),
                   &tiles[RESULTS]);
    }
    move_tiles(call, MOVE_OUT, views[STATE], &tiles[STATE]);
}

static void run_units(const void *context, int64_t first, int64_t last, int worker) {
    for (; first < last; first++) {
        run_unit(context, first, workspace_of(context, worker)->scratch);
    }
}

/* The lanes take the innermost loop that fills them, or else the longest. */
static void choose_lanes(struct call *call, int rank) {
    struct loop *chosen = call->units;
    for (struct loop *loop = chosen;
         loop < call->units + rank && chosen->count < call->widest->lanes; loop++) {
        chosen = loop->count > chosen->count ? loop : chosen;
    }
    call->lanes = *chosen;
    call->kernels = kernels_within(call->widest, chosen->count);
    call->width = 2 / call->filter->parts * call->kernels->lanes;
    call->inner = count_iterations(call->units, (int)(chosen - call->units));
    chosen->count = divide_up(chosen->count, call->width);
    for (int i = 0; i < 3; i++) {
        chosen->strides[i] *= call->width;
    }
}

bool filter_channels(const struct channel_filter *filter, sangi_precision precision,
                     const struct view arrays[3], const struct loop *loops, int rank, int workers) {
    const bool resamples = filter->structure == _RESAMPLER;
    struct call call = {.filter = filter,
                        .arrays = arrays,
                        .up = resamples ? filter->rows : 1,
                        .reach = resamples ? filter->columns : 1};
    const struct machine *machine;
    if (find_target(precision, &machine, &call.widest) != SANGI_OK) {
        return false;
    }
    rank = simplify_loops(loops, rank, call.units);
    choose_lanes(&call, rank);
    /* Each chunk loads again the samples that it shares with the one before. */
    const int64_t span = larger(row_block_bytes(machine) / call.kernels->split_bytes, call.reach);
    call.chunk = round_up(divide_up(span * call.up, larger(call.up, filter->down)), TOGETHER);
    const int64_t elements = larger(call.chunk * filter->down / call.up + 1 + call.reach,
                                    larger(call.chunk, arrays[STATE].count));
    call.pitch = staggered(elements * call.kernels->split_bytes / 2);
    const int64_t units = count_iterations(call.units, rank), bytes = 6 * call.pitch;
    const int64_t terms = filter->rows * filter->columns / call.up;
    const struct team team =
        choose_team(machine, usable_threads(machine, workers),
                    (double)(units * arrays[RESULTS].count) * (double)terms, units, false);
    call.shared =
        (struct shared_call){machine, run_units, units, team, team.outer, bytes, bytes, NULL};
    return run_shared_call(&call.shared);
}
