/* A recipe with its tables built: immutable, and run with scratch that the caller owns. */
#ifndef SANGI_PASSES_TRANSFORM_H
#define SANGI_PASSES_TRANSFORM_H

#include <string.h>

#include "planner/recipe.h"

/* What differs from one run of a transform to the next. */
struct job {
    struct rows rows; /* ACROSS they are tiles, and the scale is 1, since the store applies it */
    sangi_kind kind;
    bool orthogonalize;
    bool is_full_spectrum; /* ALONG, for a transform with post-processing: that also does the
                              Hermitian fill */
    int workers;
    char *scratch;               /* the transform's scratch_bytes, which its rows share */
    char *worker_scratch;        /* its worker_bytes, for each worker */
    const struct fusion *fusion; /* ACROSS: what the transform itself loads or stores */
};

struct transform;

/* ALONG, `output` ends up in natural order, and is clear of `input` unless it `works_in_place`.
 * ACROSS, both are the same tile, and the result says where complex element k lies in it, or is
 * NULL for natural order. Of a real result, two consecutive reals count as one. */
typedef const uint32_t *run_function(const struct transform *transform, const char *input,
                                     char *output, const struct job *job);

/* The first member of each algorithm's own structure. */
struct transform {
    run_function *run;
    const struct recipe *recipe;       /* valid only while building */
    const struct transform *auxiliary; /* likewise; NULL if the recipe has none */
    const struct kernels *kernels;
    enum layout layout;
    int64_t length;
    struct needs needs;
    const struct transform *children[2];
    /* ACROSS, others may run these on whole rows, with no tile. */
    const struct passes *passes; /* of Cooley-Tukey */
    const struct postprocessing
        *postprocessing;   /* of a real transform, after the passes of its child */
    struct orders *orders; /* optional, by kind */
    /* COMPLEX, ACROSS: where bin k lies after a forward and after an inverse transform, which
     * differ in nothing else. Entry `length` is itself, a place for one more split vector. A REAL
     * transform has only the first, which is NULL for natural order. */
    const uint32_t *position[2];
};

extern const struct scalar one;
extern const struct fusion no_fusion;

static inline const void *scalar_bytes(const struct scalar *scalar, const struct kernels *kernels) {
    return kernels->real_bytes == sizeof(float)    ? (const void *)&scalar->as_float
           : kernels->real_bytes == sizeof(double) ? (const void *)&scalar->as_double
                                                   : (const void *)&scalar->as_long_double;
}

static inline int64_t element_bytes(const struct transform *transform) {
    return real_element_bytes(transform->kernels, transform->layout);
}

static inline void clear_real(const struct kernels *kernels, char *row, int64_t index) {
    memset(row + index * kernels->real_bytes, 0, (size_t)kernels->real_bytes);
}

/* Takes one of the buffers that its `reserve` asked for off the front of a job's scratch. */
static inline char *take_buffer(const struct transform *transform, struct job *job) {
    job->scratch += transform->needs.buffer_bytes;
    return job->scratch - transform->needs.buffer_bytes;
}

/* The job of a child that works on scratch, and does not scale. It must name every member, or else
 * GCC builds it in memory and copies it in wider pieces, which stalls the processor. */
static inline struct job inner_job(const struct job *job, sangi_kind kind) {
    const bool conjugate = kind == SANGI_IFFT || kind == SANGI_IHFFT || kind == SANGI_HFFT;
    return (struct job){.rows = {&one, conjugate, job->rows.more, job->rows.input_pitch,
                                 job->rows.output_pitch, job->rows.lookahead},
                        .kind = kind,
                        .orthogonalize = false,
                        .is_full_spectrum = false,
                        .workers = job->workers,
                        .scratch = job->scratch,
                        .worker_scratch = job->worker_scratch,
                        .fusion = &no_fusion};
}

static inline struct job plain_job(sangi_kind kind) {
    return inner_job(&(struct job){.workers = 1}, kind);
}

/* Whether no vector stored there straddles a cache line. */
static inline bool is_aligned(const char *address, const struct kernels *kernels) {
    return !((uintptr_t)address & (uintptr_t)(kernels->split_bytes / 2 - 1));
}

static inline void set_batch(struct job *job, int64_t count, int64_t input_pitch,
                             int64_t output_pitch) {
    job->rows.more = count - 1;
    job->rows.input_pitch = input_pitch;
    job->rows.output_pitch = output_pitch;
}

/* Runs all the job's rows or tiles, in one call if the transform takes many. */
run_function run_batch;

static inline const uint32_t *run_child(const struct transform *transform, const char *input,
                                        char *output, const struct job *job) {
    return run_batch(transform->children[0], input, output, job);
}

/* Space for transform->position[0], which the algorithm fills. finish_positions does the rest. */
uint32_t *allocate_positions(struct transform *transform, struct arena *arena);
void finish_positions(const struct transform *transform, uint32_t *position);

/* Both, for an algorithm that leaves a tile in natural order. Does nothing ALONG. */
bool set_natural_positions(struct transform *transform, struct arena *arena);

#endif
