/* A sweep applies one 1-D transform to many sequences in memory, block by block. It serves both for
 * an axis of an array and for each half of a four-step transform. A strategy moves the sequences
 * between the arrays and the transform. Those that the planner chooses from each have a file in
 * this folder, and a row in strategies.c. */
#ifndef SANGI_SWEEPS_SWEEP_H
#define SANGI_SWEEPS_SWEEP_H

#include "passes/transform.h"
#include "planner/loops.h"
#include "planner/team.h"
#include "planner/text.h"

struct sweep {
    /* The problem. */
    const struct recipe *recipe;     /* which running does not need */
    struct view source, destination; /* their data is given when it runs */
    int64_t padded_count;            /* what the source is zero-padded to */
    int64_t sequences;               /* in each view, `pitch` apart */
    struct loop channels;     /* a finer loop, such as the colours of pixels; its count may be 0 */
    const struct loop *loops; /* the rest of the batch */
    int64_t repeats;          /* the iterations of those loops */
    int64_t footprint;        /* the bytes of both sides, which tell if they are cached */
    double cost;
    bool is_in_place; /* the source is the destination */

    /* The solution, which `plan_sweep` fills in once the strategy is set. */
    const struct strategy *strategy;
    int64_t block;             /* sequences that are loaded, transformed and stored together */
    int64_t unit;              /* the fewest that a worker takes */
    int64_t max_outer_workers; /* unless 0, more workers than this would write to the same cache
                                  lines */
    int64_t max_wide_workers;  /* unless 0, the tiles of more would overflow L3, so their blocks are
                                  single units */
    int64_t pitch;             /* from one buffered row or tile to the next */
    int64_t results; /* of buffered rows: the elements of each that the transform writes */
    int64_t group;   /* tiles that the transform runs on at once */
    /* One worker's scratch has a buffer, the transform's own scratch, and then the tiles. */
    int64_t buffer_bytes, tile_bytes;
    bool is_fused[2];    /* by side: a kernel of the transform loads or stores the columns */
    int64_t band_passes; /* of in-place columns: those of the first trip */

    /* The lookahead, of kernels/lookahead.h. */
    int64_t sequences_ahead; /* 0 for none */
    struct area areas[2];    /* of a block on each side */
    bool prefetches_near;
};

/* One worker's progress through a sweep. */
struct visit {
    const struct sweep *sweep;
    const struct transform *transform;
    const char *input; /* these two are at the present repeat */
    char *output;
    struct job job;
    int64_t band; /* of in-place columns: the one to run, for `column_band` */
    char *buffer;
    int64_t block; /* the sweep's, or less if many workers share L3 */
    bool is_first; /* or else the scratch is as the block before left it */
};

/* One that is not in the list of strategies.c needs no `applies`. */
struct strategy {
    const char *name;
    bool (*applies)(const struct sweep *sweep);
    /* In cycles, of moving one repeat's sequences to the transform and back. */
    double (*cost)(const struct sweep *sweep);
    /* Chooses the block, the scratch and the prefetching. */
    void (*plan)(struct sweep *sweep);
    void (*run)(struct visit *visit, int64_t first, int64_t count);
    void (*print)(const struct sweep *sweep, struct text *text); /* its details; may be NULL */
    bool shares_blocks; /* several workers can run one block together */
};

void plan_sweep(struct sweep *sweep);

/* For at most that many workers. */
struct team sweep_team(const struct sweep *sweep, int workers);
int64_t sweep_scratch(const struct sweep *sweep, struct team team);

/* The job's worker_scratch has the sweep's scratch. */
void run_sweep(struct visit *origin, struct team team);

void print_sweep(const struct sweep *sweep, struct text *text);

/* The rest is for the strategies. */

static inline const struct machine *machine_of(const struct sweep *sweep) {
    return sweep->recipe->problem.machine;
}

/* Of one sequence, on both sides. */
static inline int64_t moved_reals(const struct sweep *sweep) {
    return sweep->source.count * sweep->source.parts +
           sweep->destination.count * sweep->destination.parts;
}

static inline bool is_contiguous(const struct view *view, const struct kernels *kernels) {
    return view->stride == view->parts * kernels->real_bytes && view->format == NATIVE_REAL;
}

static inline struct view starting_at(struct view view, const char *origin, int64_t sequence) {
    if (view.channels) {
        origin = beyond(origin, sequence / view.channels * view.group_stride);
        sequence = view.first_channel = sequence % view.channels;
    }
    view.data = (char *)beyond(origin, sequence * view.pitch);
    return view;
}

/* Some sequences: where they lie in scratch, and in both arrays. */
struct block {
    struct tiles tiles;
    struct view source, destination;
};

static inline struct block block_at(const struct visit *visit, int64_t first, int64_t count,
                                    char *scratch) {
    const struct sweep *sweep = visit->sweep;
    return (struct block){
        {scratch, sweep->pitch, count, NULL, false, {NULL, false}, visit->job.rows.lookahead},
        starting_at(sweep->source, visit->input, first),
        starting_at(sweep->destination, visit->output, first)};
}

/* Writes the padding of that many buffered rows or tiles, before they are loaded. */
void zero_pad(const struct visit *visit, const struct tiles *tiles, int64_t count);

#endif
