/* The plan of a linear convolution, as plain data. Its results are cut into blocks, and each block
 * is computed in scratch from the samples that it needs: by transforms, or term by term. */
#ifndef SANGI_SIGNAL_LINEAR_PLAN_H
#define SANGI_SIGNAL_LINEAR_PLAN_H

#include "planner/recipe.h"
#include "sangi_signal.h"

/* Python names these too, where they are private. NOLINTBEGIN(bugprone-reserved-identifier) */
/* cffi: begin */
/* How each result of a direct sum adds its terms. A fixed order is that of the request's dimensions
 * and, along each, of the signal's samples. */
enum term_order {
    _ANY_ORDER,
    _RUNNING, /* one running sum, as in SciPy's `correlate` */
    _BY_FOURS /* likewise, but as in `convolve2d` the last dimension adds four terms apart first */
};

/* What lies beyond the signal's ends. For a b c: a constant; b c | a b c | a b; b a | a b c | c b.
 */
enum boundary { _FILLED, _WRAPPED, _REFLECTED };
/* cffi: end */
/* NOLINTEND(bugprone-reserved-identifier) */

/* One dimension. Block b gives the `hop` results from b hop on, and has them at the places from
 * `skip` on. Place t of a block holds sample first + b hop - skip + t.
 *
 *     3 taps, blocks of 8:    places   0 1 2 3 4 5 6 7
 *                             samples  . . a b c d e f    e f g h i j k l
 *                             results      A B C D E F        G H I J K L
 *
 * A dimension of the batch has one tap, and each member has its own unless taps_stride is 0. */
struct extent {
    int64_t samples, taps, first, count;
    int64_t signal_stride, taps_stride, output_stride;
    int64_t length, skip, hop, blocks;
    int dimension; /* its place in the request */
    /* A direct sum can merge that many channels into its row. The output has them side by side. */
    int64_t dilation, channel_stride;
};

struct operand {
    int64_t offset; /* from the caller's address to the first element that matters */
    enum format format;
    bool conjugate;
};

struct linear_request {
    const struct machine *machine;
    const struct kernels *kernels;
    unsigned options;
    int rank, total_rank;
    const sangi_convolution_dimension *dimensions;
    enum format signal_format, taps_format;

    /* Only with SANGI_DIRECT. An output of integers needs doubles, and exact sums. */
    enum format output_format;
    enum term_order order;
    bool descends;          /* a fixed order takes the last samples first */
    enum boundary boundary; /* only by fours, as is a fill that is not zero */
    double fill;
};

struct linear_plan {
    struct scalar scale; /* by transforms */
    struct scalar fill;  /* term by term */
    const struct machine *machine;
    const struct kernels *kernels; /* of a block's rows */
    int parts;
    bool is_direct;
    bool is_swapped; /* the caller's taps are the larger array, so they serve as the signal */
    struct operand signal, taps;

    /* The batch comes first, outermost first. Its last dimension is the channels, of which a block
     * has `hop`. The `rank` axes of a block follow, and the last of them runs along its rows. */
    struct extent *extents;
    int batch_rank, rank;
    int64_t blocks;        /* in all */
    int64_t rows, pitch;   /* of one channel of a block */
    int64_t block_bytes;   /* likewise */
    int64_t taps_bytes;    /* of one channel's taps, or of their spectrum */
    int64_t result_pitch;  /* in that spectrum, of the rows that go together; or of a direct sum's
                              results */
    int64_t scratch_bytes; /* for each worker */
    double cost;

    const struct recipe **recipes; /* by transforms: for each axis */
    int64_t rows_together;         /* by transforms: that share the blocks of a product, or 1 */
    bool prefetches; /* the next block; by transforms with several axes, the next row */
    bool is_worth_sharing, is_brief; /* as in a plan of a transform */

    /* Term by term. The first four are the request's, for the operands as the plan has them. */
    enum format output_format;
    enum term_order order;
    bool descends;
    enum boundary boundary;
    int levels;           /* of a sum by halves, or else 0 */
    int64_t strip;        /* the fewest elements of a row that fill whole strips of a kernel */
    int64_t tap_rows;     /* that share their loads of samples */
    int64_t result_plane; /* the bytes of one part of the buffered results */
    bool buffers_results; /* unless they are plain rows of reals */
    int term_rank;
    uint8_t term_axes[SANGI_MAX_RANK]; /* along which the terms run, outermost first */
};

static inline struct extent *axes_of(const struct linear_plan *plan) {
    return plan->extents + plan->batch_rank;
}

static inline struct extent *row_of(const struct linear_plan *plan) {
    return plan->extents + plan->batch_rank + plan->rank - 1;
}

static inline struct extent *channels_of(const struct linear_plan *plan) {
    return plan->extents + plan->batch_rank - 1;
}

/* Depth 0 is the innermost. */
static inline int term_axis(const struct linear_plan *plan, int depth) {
    return plan->term_axes[plan->term_rank - 1 - depth];
}

/* Whether the channels are the rows that go together. Then each has its own copy of the taps. */
static inline bool joins_channels(const struct linear_plan *plan) {
    return plan->rank == 1 && plan->rows_together > 1;
}

/* The bytes of the results, and of as many samples. */
static inline double linear_footprint(const struct linear_plan *plan) {
    double bytes = 2 * (double)(plan->parts * plan->kernels->real_bytes);
    for (const struct extent *extent = plan->extents; extent <= row_of(plan); extent++) {
        bytes *= (double)(extent->count * extent->dilation);
    }
    return bytes;
}

/* For a request that has been checked and is not empty. False when out of memory. */
bool choose_linear(struct linear_plan *plan, const struct linear_request *request,
                   struct arena *arena);

#endif
