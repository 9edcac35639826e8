/* Cyclic convolution with a fixed sequence, the taps, for Bluestein and Rader. */
#ifndef SANGI_SWEEPS_CONVOLUTION_H
#define SANGI_SWEEPS_CONVOLUTION_H

#include "sweeps/passes.h"

struct convolution {
    const struct transform *owner;
    struct passes passes;
    struct product product;
    int64_t length, values;
    int64_t per_value; /* elements of one sequence in a value */
};

/* The spectrum within a convolution can peak at the square root of the transform's length times the
 * largest result. So the samples are divided by this power of two, which is exact, and the taps are
 * multiplied by it. */
float convolution_headroom(int64_t transform_length);

/* A block from memory_allocate, with the spectrum of the taps over their length, in order. */
struct spectrum {
    char *bins; /* NULL when out of memory */
    int64_t bytes;
};

/* Takes the length and radices from the owner's recipe, and adds to its scratch_bytes. It frees the
 * spectrum. */
bool convolution_build(struct convolution *convolution, struct transform *owner,
                       struct spectrum spectrum, struct arena *arena);

/* Moves the elements [first, last) into or out of the work buffer, a stream of VALUES. `first` is
 * on a value's boundary. */
typedef void edge_function(const void *context, int64_t first, int64_t last);

/* The edges are called piece by piece, just before the first pass and just after the last, while
 * the piece is in cache. */
struct edges {
    const void *context;
    edge_function *load, *store;
    int64_t inputs, outputs; /* later inputs are zero, and later outputs are not wanted */
    char *offset;            /* optional; see product_kernel */
};

/* The work buffer is the start of the job's scratch. */
void convolution_run(const struct convolution *convolution, const struct edges *edges,
                     const struct job *job);

#endif
