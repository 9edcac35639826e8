/* For real input, bin -k is the conjugate of bin k, where k has an index on each transformed axis.
 * So the upper half of the halved axis is filled from its lower half.
 *
 * The indices 0 and n / 2 of that axis are their own negatives. There the steps have given both bin
 * k and bin -k, rounded differently, and a solver that feeds spectra back can amplify the
 * difference without bound. So those two slices are filled in turn, with another axis halved, and
 * so on.
 *
 * For 4 x 4 bins, with the columns halved: column 3 comes from column 1. In columns 0 and 2, row 3
 * comes from row 1. That leaves their rows 0 and 2, which are made exactly real. An output with
 * only half of the spectrum gets just that last part. */
#include "arrays/hermitian_fill.h"

#include <string.h>

#include "planner/loops.h"
#include "system/threads.h"

enum {
    ROWS_TOGETHER = 64, /* in one call of the kernel, so that their cache lines stay in L1 */
    SHORT_RUN = 8       /* with fewer bins in a row, the kernel runs down the columns instead */
};

struct hermitian_fill {
    struct node node;
    const struct kernels *kernels; /* of the output's precision */
    bool is_whole;                 /* the output has all the bins, and not only half */
    int rank, total_rank;
    struct loop axes[]; /* the halved one, the other transformed ones, and then the batch */
};

/* Bins that one strided copy can fill. */
struct region {
    const struct kernels *kernels;
    struct loop loops[SANGI_MAX_RANK];
    int64_t repeats;    /* of all but the first two loops */
    const char *source; /* NULL to clear the imaginary parts instead */
    char *destination;
};

static void copy_blocks(const void *context, int64_t first, int64_t last, int worker) {
    static const long double zero = 0;
    const struct region *region = context;
    const bool runs_down = region->loops->count < SHORT_RUN;
    (void)worker;
    for (int64_t block = first; block < last; block++) {
        const int64_t row = block / region->repeats * ROWS_TOGETHER;
        struct loop loops[] = {region->loops[0], region->loops[1]};
        loops[1].count = smaller(ROWS_TOGETHER, loops[1].count - row);
        struct view views[2];
        for (int side = SOURCE; side <= DESTINATION; side++) {
            const int64_t offset = row * loops[1].strides[side] +
                                   loop_offset(region->loops + 2, block % region->repeats, side);
            views[side] =
                view_of((char *)beyond(side ? region->destination : region->source, offset),
                        loops[runs_down].count, loops[runs_down].strides[side],
                        loops[!runs_down].strides[side], 2);
        }
        if (!region->source) {
            views[SOURCE] = view_of((char *)&zero, views->count, 0, 0, 1);
        }
        region->kernels->copy(&views[SOURCE], &views[DESTINATION], loops[!runs_down].count,
                              region->source);
    }
}

/* The kernel takes two loops: the innermost, and the next one unless those are both short. */
static void copy_region(const struct hermitian_fill *fill, const struct loop *loops,
                        const char *source, char *destination, int workers) {
    struct region region = {fill->kernels, {[1].count = 1}, 1, source, destination};
    const int rank = sort_loops(loops, fill->total_rank, region.loops);
    for (int i = 2; i < rank; i++) {
        const struct loop second = region.loops[1];
        if (region.loops->count * second.count < ROWS_TOGETHER &&
            region.loops[i].count > second.count) {
            region.loops[1] = region.loops[i];
            region.loops[i] = second;
        }
        region.repeats *= region.loops[i].count;
    }
    threads_run(workers, divide_up(region.loops[1].count, ROWS_TOGETHER) * region.repeats,
                copy_blocks, &region);
}

/* The axes from `axis` on are taken whole. Index 0 is its own negative, and the others run
 * backwards, so each of those axes splits the region in two. */
static void fill_from(const struct hermitian_fill *fill, struct loop *loops, int axis,
                      const char *source, char *destination, int workers) {
    if (axis == fill->rank) {
        copy_region(fill, loops, source, destination, workers);
        return;
    }
    const int64_t n = fill->axes[axis].count, stride = fill->axes[axis].strides[DESTINATION];
    loops[axis] = (struct loop){n > 2 ? 1 : n, {stride, stride}};
    fill_from(fill, loops, axis + 1, source, destination, workers);
    if (n > 2) {
        loops[axis] = (struct loop){n - 1, {-stride, stride}};
        fill_from(fill, loops, axis + 1, source + (n - 1) * stride, destination + stride, workers);
    }
}

static void run(const struct node *node, const struct execution *execution) {
    const struct hermitian_fill *fill = (const struct hermitian_fill *)node;
    char *output = execution->arrays[OUTPUT];
    struct loop loops[SANGI_MAX_RANK];
    memcpy(loops, fill->axes, (size_t)fill->total_rank * sizeof *loops);
    for (int axis = 0; axis < fill->rank; axis++) {
        const int64_t n = fill->axes[axis].count, stride = fill->axes[axis].strides[DESTINATION];
        if (fill->is_whole && n > 2) {
            loops[axis] = (struct loop){(n - 1) / 2, {-stride, stride}};
            fill_from(fill, loops, axis + 1, output + (n - 1) / 2 * stride,
                      output + (n / 2 + 1) * stride, axis ? 1 : execution->workers);
        }
        loops[axis] = (struct loop){2 - n % 2, {n / 2 * stride, n / 2 * stride}};
    }
    copy_region(fill, loops, NULL, output + fill->kernels->real_bytes, 1);
}

static void print(const struct node *node, struct text *text) {
    start_line(text, "hermitian-fill:");
    say(text, " %s",
        ((const struct hermitian_fill *)node)->is_whole ? "the upper half" : "the real bins");
}

bool prepend_hermitian_fill(const struct node **list, const struct request *request, int halved,
                            struct arena *arena) {
    static const struct node_methods methods = {NULL, run, print};
    struct hermitian_fill *fill = prepend_node(
        list, &methods, (int64_t)(sizeof *fill + (size_t)request->total_rank * sizeof *fill->axes),
        arena);
    if (!fill) {
        return false;
    }
    fill->kernels = request->output_kernels;
    fill->is_whole = request->options & SANGI_REAL_INPUT;
    fill->rank = request->rank;
    fill->total_rank = request->total_rank;
    for (int d = 0; d < request->total_rank; d++) {
        const int64_t stride = request->dimensions[d].output_stride;
        fill->axes[d == halved ? 0 : d + (d < halved)] =
            (struct loop){request->dimensions[d].length, {stride, stride}};
    }
    return true;
}
