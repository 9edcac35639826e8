/* What the kernels offer. They are compiled once for each instruction set and precision, and the
 * rest of the library, compiled once, reaches them through `struct kernels`. A kernel includes only
 * its own folder's interface, so that an edit to one does not rebuild all. */
#ifndef SANGI_KERNELS_H
#define SANGI_KERNELS_H

#include "kernels/butterflies/interface.h"
#include "kernels/frames/interface.h"
#include "kernels/moves/interface.h"
#include "kernels/pointwise/interface.h"
#include "kernels/roots.h"
#include "kernels/signal/interface.h"

struct kernels {
    int64_t lanes, real_bytes, split_bytes;
    int registers;
    bool has_fma; /* a multiplication with an addition */
    const char *name;
    const struct kernels *narrower; /* the next instruction set down; the last has one lane */
    const struct kernels *finer;    /* double for float, and otherwise itself */

    const struct radix_kernels *radices;        /* by radix; entry 0 is the direct butterfly */
    const struct first_radix *first_radices[2]; /* likewise, for complex and for real input */
    const struct fused_kernels *fused;          /* likewise */
    last_pass_kernel *const *last_passes;       /* likewise */
    real_pass_kernel *const *real_passes;       /* likewise, for odd ones */
    const struct codelet *codelets;             /* by length, and ended by a radix of 0 */

    /* Lanes past the last load as zero, or as copies of it. Real i is vector i of its tile. */
    void (*load)(const struct view *source, const struct tiles *tiles);
    void (*store)(const struct tiles *tiles, const struct view *destination,
                  const struct scalar *scale);
    /* One tile to contiguous complex rows. */
    void (*store_twiddled)(const struct tiles *tile, const struct view *destination,
                           const struct twiddles *twiddles);
    /* That many sequences. Only native complex numbers can be conjugated, and only
     * native reals narrowed. */
    void (*copy)(const struct view *source, const struct view *destination, int64_t sequences,
                 bool conjugate);

    pointwise_kernel *map, *separate, *cosines;
    gather_kernel *gather[2];              /* by layout */
    postprocessing_kernel *postprocess[2]; /* by layout */
    column_postprocessing_kernel *postprocess_columns;

    product_kernel *multiply[2];   /* by layout */
    product_kernel *multiply_bins; /* for a whole row of bins in order */

    weighting_kernel *load_weighted, *store_weighted;
    terms_kernel *sum_in_order, *sum_folded, *sum_pairwise;
    channels_kernel *filter_channels;
    spectra_kernel *multiply_spectra;

    cutting_kernel *cut_frames;
    overlapping_kernel *overlap_frames;
    outcome_kernel *find_outcomes, *sum_outcomes;

    roots_kernel *roots;
};

/* The direct butterfly's, if no kernel has been generated for that radix. */
static inline const struct first_radix *first_radix_of(const struct kernels *kernels, bool is_real,
                                                       int64_t radix) {
    const struct first_radix *all = kernels->first_radices[is_real];
    return radix <= MAX_FIRST_RADIX && all[radix].kernel ? all + radix : all;
}

/* The widest kernels, of these and the narrower ones, whose lanes that many numbers fill. */
static inline const struct kernels *kernels_within(const struct kernels *kernels, int64_t count) {
    while (kernels->lanes > count && kernels->lanes > 1) {
        kernels = kernels->narrower;
    }
    return kernels;
}

static inline const struct codelet *find_codelet(const struct kernels *kernels, int64_t n) {
    if (n > (int64_t)MAX_FIRST_RADIX * MAX_FIRST_RADIX) {
        return NULL;
    }
    const struct codelet *row = kernels->codelets;
    while (row->radix && row->radix * row->columns < n) {
        row++;
    }
    return row->radix && row->radix * row->columns == n ? row : NULL;
}

#endif
