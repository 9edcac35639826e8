/* One transform ACROSS applied to many sequences in memory, a block of lanes at a time. It serves
 * both for the axes of an array and for the two halves of one long transform. */
#ifndef SANGI_SWEEPS_SWEEP_H
#define SANGI_SWEEPS_SWEEP_H

#include "planner/step.h"
#include "sweeps/passes.h"
#include "sweeps/twiddles.h"

struct sweep {
    struct view source, destination; /* their data is given when it runs */
    int64_t padded_count;            /* what the source is zero-padded to */
    int64_t lanes;
    int64_t stack;   /* unless 0, each lane is a row of this many channels with no gaps, a tile for
                        each */
    bool is_packed;  /* a half spectrum lacks the reals that are always zero */
    bool mirrors;    /* the transform gives half of the destination's bins */
    bool is_untiled; /* as in untiled.h, so in place it finds its rows scrambled */
    const struct twiddle_table *twiddles; /* optional, for a destination of contiguous rows */

    /* Set by sweep_prepare: */
    int64_t block_lanes, blocks, pitch, scratch_bytes;
    int64_t order_bytes; /* for the orders of a stack or a packed spectrum, at the start of the
                            scratch */
    int64_t group;       /* tiles that the transform runs on at once */
    bool mixes;          /* both ends are complex columns, so the lanes may be in mixed order */
    bool enters, leaves; /* its first pass can load, and its last can store */
};

/* `footprint` is the size of all the data involved, which tells whether it is in cache. */
void sweep_prepare(struct sweep *sweep, const struct transform *transform, int64_t footprint);

/* Sets up and prepares a sweep over the columns of a complex matrix, in place. */
void sweep_prepare_in_place(struct sweep *sweep, const struct transform *transform, int64_t columns,
                            int64_t pitch);

/* Runs one block in the job's scratch, which has the sweep's scratch_bytes. Unless it
 * `is_first`, the scratch is as the block before left it. */
void sweep_block(const struct sweep *sweep, const struct transform *transform, int64_t block,
                 bool is_first, const char *source, char *destination, const struct job *job);

/* Runs every block, on the job's workers, each of which has the sweep's scratch_bytes. */
void sweep_run(const struct sweep *sweep, const struct transform *transform, const char *source,
               char *destination, const struct job *job);

/* The columns of a complex matrix whose rows are `pitch` bytes apart, or the rows of one. */
static inline struct view complex_columns(const struct kernels *kernels, int64_t rows,
                                          int64_t pitch) {
    return view_of(NULL, rows, pitch, 2 * kernels->real_bytes, 2);
}

static inline struct view complex_rows(const struct kernels *kernels, int64_t columns,
                                       int64_t pitch) {
    return view_of(NULL, columns, 2 * kernels->real_bytes, pitch, 2);
}

#endif
