/* Cyclic convolution with a sequence called the taps, for Bluestein, Rader and signal/.
 *
 * It is a transform, a product with the spectrum of the taps, and the inverse transform. The recipe
 * says whose transforms those are: passes of its own, which leave the bins out of order, or the
 * owner's child, which may be a real one. */
#ifndef SANGI_PASSES_CONVOLUTION_H
#define SANGI_PASSES_CONVOLUTION_H

#include "passes/passes.h"
#include "passes/pointwise.h"

struct convolution {
    const struct transform *owner;
    struct passes passes;
    struct product product;
    int64_t length, bins;
    int64_t vectors, split_bytes; /* of the work buffer. A child's has one element in each */
    int64_t piece;                /* offsets of the first pass that are loaded at a time */
    int64_t per_vector;           /* elements of one sequence in a split vector */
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

/* Takes the length and radices from the owner's recipe. It frees the spectrum. */
bool convolution_build(struct convolution *convolution, const struct transform *owner,
                       struct spectrum spectrum, struct arena *arena);

/* The same for passes of its own, and with no taps: each run brings their spectrum. */
bool convolution_build_tables(struct convolution *self, const struct transform *owner,
                              struct arena *arena);

/* Moves the elements [first, last) into or out of the work buffer, which is a stream of SPLIT
 * unless the child does the transforms. `first` is on a split vector's boundary. */
typedef void edge_function(const void *context, int64_t first, int64_t last);

/* The edges are called piece by piece, just before the first pass and just after the last, while
 * the piece is in cache. */
struct edges {
    const void *context;
    edge_function *load, *store; /* either may be NULL, to find or leave the buffer as it is */
    int64_t inputs, outputs;     /* later inputs are zero, and later outputs are not wanted */
    char *offset;                /* optional; see product_kernel */
    char *second_row;            /* for a child ALONG: a row of the owner's length to work in */
    char *spectrum;              /* of the taps, unless it was built with them */
    enum stage stage;
};

/* That many rows, which follow each other in `work` and share the blocks of their product. Of the
 * edges it heeds the spectrum and the stage. */
void convolution_run_together(const struct convolution *convolution, const struct edges *edges,
                              char *work, int64_t rows);

/* The work buffer is the start of the job's scratch. It returns where the results lie. A child
 * scales them as the job asks. */
struct stream convolution_run(const struct convolution *convolution, const struct edges *edges,
                              const struct job *job);

/* The buffers of a recipe that is a convolution. */
void reserve_convolution(struct recipe *recipe);

#endif
