/* What the other ways that use tiles share with the plain one. */
#ifndef SANGI_SWEEPS_PLAIN_TILES_H
#define SANGI_SWEEPS_PLAIN_TILES_H

#include "passes/orders.h"
#include "sweeps/sweep.h"

extern const struct strategy plain_tiles;

double tiles_cost(const struct sweep *sweep);

/* The bytes of one tile. */
int64_t tile_pitch(const struct sweep *sweep);

void plan_tiles(struct sweep *sweep);

/* The same, with room for the tiles of that many channels at once. */
void plan_stacks(struct sweep *sweep, int64_t channels);

/* The block's tiles, with the order in which the transform wants its input. */
struct block tiles_at(const struct visit *visit, int64_t first, int64_t count);

/* The job of the transform on that many of the sweep's tiles. */
struct job tile_job(const struct visit *visit, int64_t tiles);

/* Transforms that many loaded tiles, and notes in `tiles` where the results lie. */
void transform_tiles(const struct visit *visit, struct tiles *tiles, int64_t count);

/* Pads, loads, transforms and stores. */
void run_tiles(const struct visit *visit, struct block *block);

/* Whether each sequence starts right after the one before, in the transform's own format. */
static inline bool is_plain_columns(const struct view *view, const struct kernels *kernels) {
    return view->pitch == view->parts * kernels->real_bytes && view->format == NATIVE_REAL &&
           lies_in_columns(view);
}

#endif
