/* Copying between the caller's arrays, which have any strides and format, and dense scratch. */
#ifndef SANGI_SIGNAL_BUFFERS_H
#define SANGI_SIGNAL_BUFFERS_H

#include "passes/pointwise.h"

enum move { MOVE_IN, MOVE_IN_CONJUGATED, MOVE_OUT }; /* of scratch */

/* Moves that many sequences of `theirs`. In scratch each is contiguous, and they lie `pitch` bytes
 * apart. */
static inline void move_dense(const struct kernels *kernels, enum move move, struct view theirs,
                              int64_t sequences, char *scratch, int64_t pitch) {
    static const struct job alone = {.workers = 1};
    const struct view ours =
        view_of(scratch, theirs.count, theirs.parts * kernels->real_bytes, pitch, theirs.parts);
    const struct view *from = move == MOVE_OUT ? &ours : &theirs;
    const struct view *to = move == MOVE_OUT ? &theirs : &ours;
    if (!theirs.count) {
        return;
    }
    if (theirs.parts == 2 && lies_in_columns(&theirs)) { /* the kernel transposes only reals */
        copy(kernels, from, to, sequences, move == MOVE_IN_CONJUGATED, &alone);
    } else {
        kernels->copy(from, to, sequences, move == MOVE_IN_CONJUGATED);
    }
}

/* Moves one sequence, which is split complex in scratch: its imaginary parts, if it has any, lie
 * `plane` bytes after its real parts. It cannot conjugate. */
static inline void move_planar(const struct kernels *kernels, enum move move, struct view theirs,
                               char *scratch, int64_t plane) {
    const int parts = theirs.parts;
    theirs.pitch = kernels->real_bytes;
    theirs.parts = 1;
    move_dense(kernels, move, theirs, parts, scratch, plane);
}

/* The `count` elements from `first` on, of the sequences at `data` that lie as `layout` says. */
static inline struct view slice_of(struct view layout, const char *data, int64_t first,
                                   int64_t count) {
    layout.data = (char *)beyond(data, first * layout.stride);
    layout.count = count;
    return layout;
}

/* Real i of scratch that holds floats or doubles. */
static inline double read_real(const struct kernels *kernels, const void *reals, int64_t i) {
    return kernels->real_bytes == sizeof(float) ? ((const float *)reals)[i]
                                                : ((const double *)reals)[i];
}

static inline void write_real(const struct kernels *kernels, void *reals, int64_t i, double real) {
    if (kernels->real_bytes == sizeof(float)) {
        ((float *)reals)[i] = (float)real;
    } else {
        ((double *)reals)[i] = real;
    }
}

/* Prefetches a short run of memory into L2 at once. A lookahead cannot follow many such runs. */
static inline void prefetch_short_run(const char *start, int64_t bytes) {
    for (int64_t offset = 0; offset < bytes; offset += CACHE_LINE) {
        PREFETCH(beyond(start, offset), 2);
    }
    PREFETCH(beyond(start, bytes - 1), 2);
}

#endif
