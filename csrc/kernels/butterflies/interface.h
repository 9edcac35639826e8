/* The kernels that transform: passes over tiles, the phases of a row, and codelets for whole rows.
 */
#ifndef SANGI_KERNELS_BUTTERFLIES_INTERFACE_H
#define SANGI_KERNELS_BUTTERFLIES_INTERFACE_H

#include "kernels/common.h"

enum {
    MAX_GENERATED_RADIX = 16,
    MAX_FIRST_RADIX = 32,
    MAX_DIRECT_RADIX = 61,
    COLUMNS_AHEAD = 8,
    MAX_DIRECT_BATCH = 3 /* bins that the direct butterfly sums at once */
};

/* One Cooley-Tukey pass over blocks of radix * span split vectors. */
struct pass {
    int64_t radix;
    int64_t span;
    int64_t stride; /* between the split vectors of a butterfly, which in a tile are `span` apart */
    const void *twiddles; /* radix - 1 complex numbers for each offset below span, or NULL */
    const void *matrix;   /* the direct butterfly's roots */
    bool prefetches;      /* without twiddles: as many blocks again, which follow those of a call */
    int64_t pitch;        /* from a block to the next */
};

typedef void pass_kernel(const struct pass *pass, char *tile, int64_t blocks, int64_t first,
                         int64_t last, struct lookahead *lookahead);

/* How many bins of a first butterfly make a row of the work matrix. Of reals that is the lower
 * half, and more only to fill a vector. */
static inline int64_t kept_bins(int64_t radix, bool is_real, int64_t lanes) {
    return !is_real ? radix : radix / 2 < lanes ? lanes : radix / 2 + 1;
}

/* The first pass of a row, for a run of at least as many columns as there are lanes. */
struct first_pass {
    /* For each vector of columns, a split vector for each bin but 0. For complex input they are in
     * mixed order. */
    const char *fine;
    const void *coarse; /* as many complex numbers, common to the run, or NULL */
    const void *matrix; /* the direct butterfly's roots */
    const uint32_t
        *position; /* the bytes to each column's row of the work matrix, and COLUMNS_AHEAD more */
    int64_t radix, columns;
    int64_t stride;       /* between the rows of the input */
    int64_t ahead;        /* along each of them, to what a coarse run prefetches, or 0 */
    bool is_out_of_cache; /* so that a coarse run prefetches the rows of the work matrix */
};

/* The last pass, for the offsets [first, last) of a pass whose span counts rows of the matrix.
 * The pass has twiddles even if its span is 1. */
struct last_pass {
    struct pass pass;
    int64_t first_radix;
    bool is_real; /* the samples are, so the output is half of a spectrum */
    int64_t first, last;
};

typedef void first_pass_kernel(const struct first_pass *first_pass, const char *input, char *work,
                               const struct rows *rows);
typedef void last_pass_kernel(const struct last_pass *last_pass, const char *work, char *output,
                              const struct rows *rows);
typedef void codelet_kernel(const char *roots, const char *input, char *output,
                            const struct rows *rows);

/* The first pass of an odd real length. */
struct real_pass {
    int64_t radix, span;
    int64_t columns;      /* ALONG: how many of the `span` to do */
    const char *fine;     /* ALONG: radix / 2 split vectors for each vector of columns */
    const void *twiddles; /* radix / 2 complex numbers: ACROSS for each column, ALONG for all */
    const void *matrix;   /* the direct butterfly's roots */
};

/* ACROSS the rows are tiles. A span of 1 has no
 * twiddles, and leaves a spectrum, in place if need be. */
typedef void real_pass_kernel(const struct real_pass *pass, const char *input, char *reals,
                              char *interleaved, const struct rows *rows);

struct first_radix {
    int operations;
    first_pass_kernel *kernel; /* NULL if this build has none */
};

struct codelet {
    int radix, columns;
    int operations;
    codelet_kernel *kernel;
};

struct radix_kernels {
    int operations; /* 0 if this build lacks the radix */
    /* In place, at the offsets [first, last) of each block. */
    pass_kernel *dif; /* forward, by decimation in frequency */
    pass_kernel *dit; /* its inverse, by decimation in time */
};

/* A first pass that reads columns, and a last pass that writes them in order. They are different
 * passes. Complex columns have mixed tiles. Real ones have natural tiles, and each two of their
 * rows make a split vector. The inputs of a butterfly are `apart` split vectors apart in the
 * source. */
typedef void fused_load_kernel(const struct pass *pass, const struct view *source, int64_t apart,
                               const struct tiles *tiles);
typedef void fused_store_kernel(const struct pass *pass, const struct tiles *tiles,
                                const struct view *destination, bool inverse,
                                const struct scalar *scale);

/* The direct butterfly has none, and rare radices have none for reals. */
struct fused_kernels {
    fused_load_kernel *fused_load, *fused_load_reals;
    fused_store_kernel *fused_store, *fused_store_reals;
};

#endif
