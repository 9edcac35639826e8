/* The blocks of a sweep ALONG. Rows go through scratch if they are strided, short, not yet reals or
 * about to be overwritten. sweeps/schedule.c has a drawing of that scratch. */
#include "sweeps/visit.h"

/* The buffered rows, as many elements of them as `like` has. */
static struct view buffered(const struct visit *visit, const struct tiles *rows,
                            const struct view *like) {
    const int64_t bytes = like->parts * visit->transform->kernels->real_bytes;
    return view_of(rows->data, like->count, bytes, rows->pitch, like->parts);
}

static void run_buffered(const struct visit *visit, int64_t first, int64_t count) {
    const struct schedule *schedule = visit->schedule;
    const struct kernels *kernels = visit->transform->kernels;
    const struct block block =
        block_at(visit, first, count, visit->job.scratch - schedule->front_bytes);
    struct tiles rows = block.tiles;
    rows.data += schedule->inputs_offset;
    if (schedule->buffers_input) {
        const struct view inputs = buffered(visit, &rows, &block.source);
        pad(visit, &rows, count);
        copy(kernels, &block.source, &inputs, count, false, &visit->job);
    }
    run_rows(schedule->stores_images ? visit->transform->children[0] : visit->transform,
             schedule->buffers_input ? rows.data : block.source.data,
             schedule->buffers_output ? block.tiles.data : block.destination.data, count,
             &visit->job);
    if (schedule->buffers_output) {
        struct view results = buffered(visit, &block.tiles, &block.destination);
        results.count = schedule->stores_images ? results.count / 2 + 1 : results.count;
        copy(kernels, &results, &block.destination, count, false, &visit->job);
        if (schedule->stores_images) {
            write_images(kernels, &results, &block.destination, count, &visit->job);
        }
    }
}

static void run_block(const struct visit *visit, int64_t first, int64_t count) {
    const struct sweep *sweep = &visit->schedule->sweep;
    if (visit->schedule->pitch) {
        run_buffered(visit, first, count);
    } else {
        run_rows(visit->transform, visit->input + first * sweep->source.pitch,
                 visit->output + first * sweep->destination.pitch, count, &visit->job);
    }
}

/* Buffered rows are fetched a block ahead, and others a row ahead. */
static void run_looking_ahead(const struct visit *visit, int64_t first, int64_t last,
                              const struct visit *next) {
    const int64_t block = visit->schedule->block, ahead = visit->schedule->pitch ? block : 1;
    for (int64_t row = first, count; row < last; row += count) {
        const bool measures_work = row == first && !visit->job.rows.lookahead->work;
        count = smaller(measures_work ? ahead : block, last - row);
        aim_at(visit, row + ahead, next);
        run_block(visit, row, count);
        extrapolate_work(visit, count);
    }
}

void visit_rows(const struct visit *visit, int64_t first, int64_t last, const struct visit *next) {
    if (visit->schedule->looks_ahead) {
        run_looking_ahead(visit, first, last, next);
        return;
    }
    for (int64_t row = first; row < last; row += visit->schedule->block) {
        run_block(visit, row, smaller(visit->schedule->block, last - row));
    }
}
