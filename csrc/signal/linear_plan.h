/* What the methods of linear convolution share: the request, and the cutting of its results into
 * blocks. A method computes each block in scratch, from the samples that the block needs. */
#ifndef SANGI_SIGNAL_LINEAR_PLAN_H
#define SANGI_SIGNAL_LINEAR_PLAN_H

#include "planner/recipe.h"
#include "sangi_signal.h"
#include "signal/boundary.h"

/* Python uses these names too, where the underscore marks them as private.
 * NOLINTBEGIN(bugprone-reserved-identifier) */
/* cffi: begin */
/* The order in which each result of a direct sum adds its terms. A fixed order takes the dimensions
 * as the request lists them, and along each it follows the signal's samples. */
enum term_order {
    _ANY_ORDER,
    _RUNNING,  /* one running sum, as in SciPy's `correlate` */
    _BY_FOURS, /* likewise, but as in `convolve2d` the last dimension adds groups of four first */
    /* The rest are the folded sums of `struct terms`, for real taps along one dimension. */
    _ANTISYMMETRIC,
    _ASYMMETRIC,
    _SYMMETRIC
};
/* cffi: end */
/* NOLINTEND(bugprone-reserved-identifier) */

struct linear_request {
    unsigned options;
    int rank, total_rank;
    const sangi_convolution_dimension *dimensions;
    enum format signal_format, taps_format;

    /* The rest are only for SANGI_DIRECT. An output of integers needs doubles, and exact sums. */
    enum format output_format;
    enum term_order order;
    bool descends; /* a fixed order takes the last samples first */
    enum boundary
        boundary; /* not _ODD. With _RUNNING, any but zeros needs taps that fit the signal */
    double fill;
    bool is_in_place; /* the output is the signal; only for taps along one dimension */
};

enum {
    IN_SIGNAL,
    IN_TAPS,
    IN_OUTPUT,
    IN_SCRATCH
}; /* the arrays; the last is a direct sum's copy */

/* One dimension, and how it is cut into blocks. Block b has `length` places, and place t holds
 * sample first + b hop - skip + t. It gives the `hop` results from b hop on, which belong to the
 * places from `skip` on.
 *
 *     3 taps, blocks of 8:    places   0 1 2 3 4 5 6 7
 *                             samples  . . a b c d e f    e f g h i j k l
 *                             results      A B C D E F        G H I J K L
 *
 * A dimension of the batch has one tap, and its stride in the taps is 0 if its members share it. */
struct extent {
    int64_t samples, taps, first, count;
    int64_t length, skip, hop, blocks;
    int64_t strides[4];
    int dimension;               /* its index in the request */
    const struct recipe *recipe; /* of the transform along it, or NULL */
};

struct operand {
    int64_t offset; /* from the caller's address to the first element that matters */
    enum format format;
    bool conjugate;
};

struct linear_plan {
    const struct linear_method *method;
    void *own; /* the method's data */
    const struct machine *machine;
    const struct kernels *kernels;
    int parts;
    bool is_swapped; /* the caller's taps are the larger array, so they serve as the signal */
    struct operand operands[3];

    /* Innermost first. The first `rank` are the axes of a block, and the very first runs along its
     * rows. The others are the batch, of which there is always at least one dimension. */
    struct extent *extents;
    int rank, total_rank;
    int64_t blocks;

    int64_t scratch_bytes, zeroed_bytes; /* as in struct shared_call */
    bool is_out_of_cache;                /* the samples and the results, taken together */
    struct area areas[2];                /* of those in one block, for the lookahead; or empty */
    double cost;
    bool is_worth_sharing, is_brief; /* as in a plan of a transform */
};

/* One block, while it is computed. */
struct block {
    const struct linear_plan *plan;
    const struct transform *const *transforms; /* for the recipes of the extents */
    struct workspace *workspace;
    struct lookahead *lookahead; /* aimed at the next block, or NULL */
    int workers;                 /* that share this block */

    char *data[3]; /* in each array, the element at the first place of every span */
    struct span {
        int64_t origin;            /* the index of the sample at place 0, which may be negative */
        int64_t count;             /* of results */
        int64_t first[3], last[3]; /* each array has elements for the places [first, last) */
    } spans[SANGI_MAX_RANK + 2];   /* for each extent */
};

struct linear_method {
    int64_t own_bytes;
    bool shares_blocks; /* among several workers */

    /* Chooses the blocks, and returns the cost: infinity if the method does not apply. */
    double (*propose)(struct linear_plan *plan, const struct linear_request *request);

    /* Completes the chosen plan with its scratch and its recipes. False when out of memory. */
    bool (*reserve)(struct linear_plan *plan, struct arena *arena);

    /* False if a result may not be finite. */
    bool (*run)(const struct block *block);
};

extern const struct linear_method direct_sum, overlap_save;

/* Fills in the plan's operands and extents. It needs room for two more extents than the request has
 * dimensions. They come in three groups, each sorted by its strides in the output: the convolved
 * axes, the batch dimensions that share one set of taps, and those with taps of their own. So the
 * taps seldom change from block to block. With `widens_blocks`, the second group counts among the
 * axes. The rank may be 0. */
void read_request(struct linear_plan *plan, const struct linear_request *request,
                  bool widens_blocks);

/* The axis that the rows should run along: the one with the smallest stride, unless that is short
 * and another is longer. An axis's length is that of its results, plus its taps if they count. */
int choose_row(const struct linear_plan *plan, bool counts_taps);

void move_to_front(struct extent *extents, int index);

/* Has a lookahead prefetch each next block. Its elements have that many interleaved channels. */
void plan_lookahead(struct linear_plan *plan, int64_t channels);

/* Fills in the data and the spans of the block with that number. */
void locate_block(struct block *block, int64_t number, char *const arrays[3]);

/* How the elements of one of the arrays lie along an extent, with no address yet. */
static inline struct view layout_of(const struct linear_plan *plan, int array, int extent) {
    struct view view = view_of(NULL, 0, plan->extents[extent].strides[array],
                               plan->extents[plan->rank].strides[array], plan->parts);
    view.format = plan->operands[array].format;
    return view;
}

#endif
