/* The blocks of a sweep ALONG. Rows go through scratch if they are strided, short, not yet reals or
 * about to be overwritten. planner/schedule.c has a drawing of that scratch. */
#include "sweeps/pointwise.h"
#include "sweeps/visit.h"
#include "system/threads.h"

/* The staged rows, as many elements of them as `like` has. */
static struct view staged(const struct visit *visit, const struct tiles *rows,
                          const struct view *like) {
    const int64_t bytes = like->parts * visit->transform->kernels->real_bytes;
    return view_of(rows->data, like->count, bytes, rows->pitch, like->parts);
}

static void transform_rows(const struct visit *visit, struct block *block) {
    const struct schedule *schedule = visit->schedule;
    const struct work *work = visit->work;
    struct tiles *rows = &block->tiles;
    char *results = schedule->stages_output ? rows->data : block->destination.data;
    if (schedule->stages_input) {
        rows->data += schedule->inputs_offset;
        const struct view inputs = staged(visit, rows, &block->source);
        pad(visit, rows, rows->sequences);
        copy(visit->transform->kernels, &block->source, &inputs, rows->sequences, false,
             &visit->job);
    }
    if (work && work->before) {
        work->before(work->context, block);
    }
    run_rows(schedule->stores_images ? visit->transform->children[0] : visit->transform,
             schedule->stages_input ? rows->data : block->source.data, results, rows->sequences,
             &visit->job);
    rows->data = results;
    if (work && work->after) {
        work->after(work->context, block);
    }
}

struct shared_block {
    const struct visit *visit;
    const struct block *block;
};

static void transform_share(const void *context, int64_t first, int64_t last, int worker) {
    const struct shared_block *whole = context;
    struct visit visit = *whole->visit;
    const struct needs *needs = &visit.transform->needs;
    visit.worker = worker;
    visit.job.workers = 1;
    visit.job.scratch += worker * (needs->scratch_bytes + needs->worker_bytes);
    visit.job.worker_scratch = visit.job.scratch + needs->scratch_bytes;
    struct block share = block_at(&visit, whole->block->first + first, last - first,
                                  whole->block->tiles.data + first * visit.schedule->pitch);
    transform_rows(&visit, &share);
}

static void store_results(const struct visit *visit, const struct block *block) {
    const struct kernels *kernels = visit->transform->kernels;
    const struct view *to = &block->destination;
    struct view from = staged(visit, &block->tiles, to);
    from.count = visit->schedule->stores_images ? to->count / 2 + 1 : to->count;
    copy(kernels, &from, to, block->tiles.sequences, false, &visit->job);
    if (from.count < to->count) {
        write_images(kernels, &from, to, block->tiles.sequences, &visit->job);
    }
}

static void run_staged(const struct visit *visit, int64_t first, int64_t count) {
    const struct schedule *schedule = visit->schedule;
    struct block block = block_at(visit, first, count, visit->job.scratch - schedule->front_bytes);
    if (schedule->shares_blocks) {
        threads_run(visit->job.workers, count, transform_share,
                    &(struct shared_block){visit, &block});
    } else {
        transform_rows(visit, &block);
    }
    if (schedule->stages_output && stores(visit)) {
        store_results(visit, &block);
    }
}

static void run_block(const struct visit *visit, int64_t first, int64_t count) {
    const struct sweep *sweep = &visit->schedule->sweep;
    if (visit->schedule->pitch) {
        run_staged(visit, first, count);
    } else {
        run_rows(visit->transform, visit->input + first * sweep->source.pitch,
                 visit->output + first * sweep->destination.pitch, count, &visit->job);
    }
}

/* Staged rows are fetched a block ahead, and others a row ahead. */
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
