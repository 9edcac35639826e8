/* The steps have given the lower half of the halved dimension, whose images fill its upper half.
 * But its indices 0 and n / 2 are their own images. There the steps have given both bin k and bin
 * -k, rounded differently, and a solver that feeds spectra back can amplify that difference without
 * bound. So those two slices are mirrored in turn, with another dimension halved, and so on.
 *
 * For 4 x 4 bins, with the columns halved: column 3 comes from column 1. In columns 0 and 2, row 3
 * comes from row 1. That leaves their rows 0 and 2, which are real. */
#include "arrays/mirror.h"

#include <string.h>

#include "planner/thresholds.h"
#include "system/threads.h"

/* Bins to be written, in two or more dimensions. */
struct region {
    const struct kernels *kernels;
    const struct mirror_dimension *dimensions;
    int rank;
    bool is_real; /* they are their own images */
    char *output;
};

/* Indices of a dimension whose images lie evenly, and the bytes to the first of each. */
struct run {
    int64_t count, offset, stride, image_offset, image_stride;
};

/* The longest run that starts at `k` or after it and ends by `last`. It may be empty. */
static struct run run_from(const struct mirror_dimension *dimension, int64_t *k, int64_t last) {
    const int64_t n = dimension->length, stride = dimension->stride;
    const int64_t first = dimension->role == HALVED ? larger(*k, n / 2 + 1) : *k;
    const bool stays = dimension->role == REPEATED || first == 0;
    *k = dimension->role == REFLECTED && first == 0 ? 1 : last;
    return (struct run){*k - first, first * stride, stride, (stays ? first : n - first) * stride,
                        stays ? stride : -stride};
}

static void conjugate(const struct region *region, const char *images, char *bins, struct run outer,
                      struct run inner) {
    static const long double zero = 0;
    images += outer.image_offset + inner.image_offset;
    bins += outer.offset + inner.offset;
    if (inner.count >= MIRROR_RUN) {
        const struct run kept = outer;
        outer = inner;
        inner = kept;
    }
    struct view source =
        view_of((char *)images, outer.count, outer.image_stride, inner.image_stride, 2);
    struct view destination = view_of(bins, outer.count, outer.stride, inner.stride, 2);
    if (region->is_real) {
        source = view_of((char *)&zero, outer.count, 0, 0, 1);
        destination.data += region->kernels->real_bytes;
    }
    region->kernels->copy(&source, &destination, inner.count, !region->is_real);
}

/* Fills the indices [first, last) of one dimension and all the dimensions within it, for each index
 * of `outer`. One call takes two runs, and the others are looped over. Those two are the innermost,
 * but a stack of tiny images would then take several calls for each image. */
static void reflect(const struct region *region, int depth, int64_t first, int64_t last,
                    struct run outer, const char *images, char *bins) {
    const struct mirror_dimension *dimension = &region->dimensions[depth];
    const bool is_innermost = depth + 1 == region->rank;
    const bool is_tiny = dimension->length * magnitude(dimension->stride) <= MIRROR_TINY_BYTES;
    for (int64_t k = first; k < last;) {
        const struct run run =
            run_from(dimension, &k, is_innermost ? last : smaller(last, k + MIRROR_ROWS));
        if (run.count <= 0) {
            continue;
        }
        if (is_innermost) {
            conjugate(region, images, bins, outer, run);
            continue;
        }
        const bool keeps_outer = is_tiny && outer.count > run.count;
        const struct run looped = keeps_outer ? run : outer;
        for (int64_t i = 0; i < looped.count; i++) {
            reflect(region, depth + 1, 0, dimension[1].length, keeps_outer ? outer : run,
                    images + looped.image_offset + i * looped.image_stride,
                    bins + looped.offset + i * looped.stride);
        }
    }
}

static void reflect_range(const void *context, int64_t first, int64_t last, int worker) {
    const struct region *region = context;
    (void)worker;
    reflect(region, 0, first, last, (struct run){.count = 1}, region->output, region->output);
}

/* Leaves of the dimension only the indices that are their own images. */
static void keep_ends(struct mirror_dimension *dimension) {
    const int64_t n = dimension->length;
    *dimension =
        (struct mirror_dimension){2 - n % 2, n / 2 * dimension->stride, REPEATED, dimension->axis};
}

/* The one that is halved already, or else the first in the request. NULL if none is left. */
static struct mirror_dimension *next_to_halve(struct mirror_dimension *dimensions, int rank) {
    struct mirror_dimension *next = NULL;
    for (struct mirror_dimension *each = dimensions; each < dimensions + rank; each++) {
        if (each->role == HALVED) {
            return each;
        }
        if (each->role == REFLECTED && (!next || each->axis < next->axis)) {
            next = each;
        }
    }
    return next;
}

/* A slice is sparse in any order. With the longest dimensions within, it takes the fewest calls. */
static void fill_slice(struct region region) {
    struct mirror_dimension sorted[SANGI_MAX_RANK];
    for (int d = 0; d < region.rank; d++) {
        int place = d;
        for (; place > 0 && sorted[place - 1].length > region.dimensions[d].length; place--) {
            sorted[place] = sorted[place - 1];
        }
        sorted[place] = region.dimensions[d];
    }
    region.dimensions = sorted;
    // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): the rank is at least 2
    reflect_range(&region, 0, sorted->length, 0);
}

void mirror_run(const struct mirror *mirror, char *output, int workers) {
    struct mirror_dimension left[SANGI_MAX_RANK];
    struct region region = {mirror->kernels, left, mirror->rank, false, output};
    memcpy(left, mirror->dimensions, (size_t)mirror->rank * sizeof *left);
    if (mirror->is_whole) {
        threads_run(workers, left->length, reflect_range, &region);
    }
    for (struct mirror_dimension *halved; (halved = next_to_halve(left, mirror->rank));) {
        if (mirror->is_whole && halved->role == REFLECTED && halved->length > 2) {
            halved->role = HALVED;
            fill_slice(region);
        }
        keep_ends(halved);
    }
    region.is_real = true;
    fill_slice(region);
}
