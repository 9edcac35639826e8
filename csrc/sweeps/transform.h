/* A recipe with its tables built: immutable, and run with scratch that the caller owns. */
#ifndef SANGI_SWEEPS_TRANSFORM_H
#define SANGI_SWEEPS_TRANSFORM_H

#include <stddef.h>

#include "planner/recipe.h"

/* What differs from one run of a transform to the next. */
struct job {
    struct rows rows; /* ACROSS its scale is always `one`, since storing the tile scales it */
    sangi_kind kind;
    bool orthogonalize;
    int workers;
    char *scratch;             /* the transform's scratch_bytes, which its rows share */
    char *worker_scratch;      /* its worker_bytes, for each worker */
    int64_t more_tiles, pitch; /* ACROSS: further tiles, each with its scratch, this far apart */
};

struct transform;

/* ALONG, `input` is only read and does not overlap `output`, which ends up in natural order.
 * ACROSS, both are the same tile, and the result says where pair k lies in it, or is NULL for
 * natural order. Pairs are complex numbers, or two consecutive reals. */
typedef const uint32_t *run_function(const struct transform *transform, const char *input,
                                     char *output, const struct job *job);

/* The first member of each algorithm's own structure. */
struct transform {
    run_function *run;
    const struct recipe *recipe; /* valid only while building */
    const struct machine *machine;
    const struct kernels *kernels;
    bool takes_many;     /* tiles or rows in one job */
    bool works_in_place; /* ALONG: the input may be the output */
    enum layout layout;
    int64_t length;
    const struct transform *children[2];
    /* ACROSS, if it is Cooley-Tukey: a sweep may run the first and last as it loads and stores. */
    const struct passes *passes;
    const struct orders *orders; /* optional, by kind from SANGI_DCT2 on */
    int64_t scratch_bytes, worker_bytes;
    /* COMPLEX, ACROSS: where bin k lies after a forward and after an inverse transform, which
     * differ in nothing else. Entry `length` is itself, a place for one more value. */
    const uint32_t *position[2];
};

extern const struct scalar one;

static inline const void *scalar_bytes(const struct scalar *scalar, const struct kernels *kernels) {
    return kernels->real_bytes == sizeof(float)    ? (const void *)&scalar->as_float
           : kernels->real_bytes == sizeof(double) ? (const void *)&scalar->as_double
                                                   : (const void *)&scalar->as_long_double;
}

/* Of one real element. */
static inline int64_t element_bytes(const struct transform *transform) {
    const struct kernels *kernels = transform->kernels;
    return transform->layout == ACROSS ? kernels->value_bytes / 2 : kernels->real_bytes;
}

static inline int64_t buffer_bytes(const struct transform *transform, int64_t reals) {
    return staggered(reals * element_bytes(transform));
}

/* Takes a buffer off the front of a job's scratch. */
static inline char *take_buffer(const struct transform *transform, struct job *job, int64_t reals) {
    char *buffer = job->scratch;
    job->scratch += buffer_bytes(transform, reals);
    return buffer;
}

/* The job of a child that works on scratch: one unscaled row, with nothing to prefetch. */
static inline struct job inner_job(const struct job *job, sangi_kind kind) {
    const bool conjugate = kind == SANGI_IFFT || kind == SANGI_IHFFT || kind == SANGI_HFFT;
    return (struct job){.rows = {&one, conjugate, 0, 0, 0, 0, 0},
                        .kind = kind,
                        .orthogonalize = false,
                        .workers = job->workers,
                        .scratch = job->scratch,
                        .worker_scratch = job->worker_scratch,
                        .more_tiles = job->more_tiles,
                        .pitch = job->pitch};
}

static inline struct job plain_job(sangi_kind kind) {
    return inner_job(&(struct job){.workers = 1}, kind);
}

static inline int64_t distance(const char *from, const char *to) {
    return (int64_t)((uintptr_t)to - (uintptr_t)from);
}

/* Whether no vector stored there straddles a cache line. */
static inline bool is_aligned(const char *address, const struct kernels *kernels) {
    return !((uintptr_t)address & (uintptr_t)(kernels->value_bytes / 2 - 1));
}

/* The pre- and post-passes take a job's tiles all at once. These run the transform within. */
const uint32_t *run_tiles(const struct transform *child, const char *input, char *output,
                          const struct job *job);

static inline const uint32_t *run_child(const struct transform *transform, const char *input,
                                        char *output, const struct job *job) {
    return run_tiles(transform->children[0], input, output, job);
}

/* Space for transform->position[0], which the algorithm fills. finish_positions does the rest. */
uint32_t *allocate_positions(struct transform *transform, struct arena *arena);
void finish_positions(const struct transform *transform, uint32_t *position);

/* Both, for an algorithm that leaves a tile in natural order. Does nothing ALONG. */
bool set_natural_positions(struct transform *transform, struct arena *arena);

#endif
