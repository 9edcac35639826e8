/* The last pass of a row: a DIT pass, from the swapped split vectors of the work matrix to
 * the row's interleaved numbers. */
#include "kernels/butterflies/exports.h"

/* Variants, which both have the gains. */
enum {
    NARROW = 2,   /* a row of the matrix does not fill one vector */
    HERMITIAN = 3 /* the upper half of the outputs are stored as their conjugates, backwards */
};

struct access {
    split_complex gains, mirror_gains;
    const char *source;
    char *destination;
    int64_t source_stride, destination_stride, radix;
    const real *twiddles, *matrix;
    int64_t width; /* NARROW: the bins in a row */
    char *mirror;  /* HERMITIAN: where output 0 would go, if it were stored backwards */
    int64_t room;  /* likewise: the bins from the middle output of an odd radix to bin n / 2 */
};

INLINE split_complex fetch(const struct access *access, int variant, int64_t j) {
    (void)variant;
    return twiddled(split_swap(split_load(access->source + j * access->source_stride)),
                    access->twiddles, j);
}

INLINE void store_first(char *address, split_complex z, int64_t count) {
    z = interleave_mixed(z);
    vector_store_first(address, z.re, filled_lanes(2 * count));
    vector_store_first(address + VECTOR_BYTES, z.im, filled_lanes(2 * count - LANES));
}

INLINE void deliver(const struct access *access, int variant, int64_t k, split_complex z) {
    const int64_t offset = k * access->destination_stride;
    const bool is_middle = variant == HERMITIAN && 2 * k + 1 == access->radix;
    if (variant == HERMITIAN && (is_middle ? access->room <= 0 : 2 * k >= access->radix)) {
        split_store_reversed(access->mirror - offset, apply_gains(z, access->mirror_gains));
        return;
    }
    z = variant == PLAIN ? z : apply_gains(z, access->gains);
    if (variant == NARROW || (is_middle && access->room < LANES - 1)) {
        store_first(access->destination + offset, z, is_middle ? access->room + 1 : access->width);
    } else {
        split_store_mixed(access->destination + offset, z);
    }
}

#include "butterflies.h"
#include "kernels/butterflies/direct.h"

INLINE void last_pass_rows(butterfly_function *butterfly, int64_t radix, int variant,
                           const struct last_pass *last_pass, const char *work, char *output,
                           const struct rows *rows) {
    const struct last_pass own = *last_pass;
    const int64_t kept = kept_bins(own.first_radix, variant == HERMITIAN, LANES);
    const int64_t row_bytes = own.first_radix * COMPLEX_BYTES, vectors = vectors_for(kept, LANES);
    const int64_t block = own.pass.span * own.first_radix, n = radix * block;
    struct pace pace =
        take_pace(rows->lookahead, (own.last - own.first) * vectors, radix * SPLIT_BYTES);
    struct access access = {.gains = gains_for(rows),
                            .source_stride = own.pass.span * vectors * SPLIT_BYTES,
                            .destination_stride = own.pass.span * row_bytes,
                            .radix = radix,
                            .matrix = own.pass.matrix,
                            .width = kept};
    access.mirror_gains = split_scale(access.gains, vector_broadcast(1), vector_broadcast(-1));
    work += own.first * vectors * SPLIT_BYTES;
    for (int64_t row = own.first; row < own.last; row++) {
        const int64_t start = row * own.first_radix;
        access.twiddles = (const real *)own.pass.twiddles + 2 * (radix - 1) * row;
        for (int64_t i = 0; i < vectors; i++, work += SPLIT_BYTES) {
            const int64_t bin = start + (variant == NARROW ? 0 : vector_start(i, kept, LANES));
            look_ahead(&pace);
            access.source = afresh(work);
            access.destination = afresh(output + bin * COMPLEX_BYTES);
            if (variant == HERMITIAN) {
                access.mirror = afresh(output + (n - bin - LANES + 1) * COMPLEX_BYTES);
                access.room = block / 2 - bin;
            }
            butterfly(&access, variant);
        }
    }
}

#define DEFINE_LAST_PASS(n)                                                                        \
    static void last_pass_##n(const struct last_pass *last_pass, const char *work, char *output,   \
                              const struct rows *rows) {                                           \
        const int64_t radix = (n) ? (n) : last_pass->pass.radix;                                   \
        if (LANES > 1 && last_pass->is_real) {                                                     \
            last_pass_rows(butterfly_##n, radix, HERMITIAN, last_pass, work, output, rows);        \
        } else if (LANES > 4 && last_pass->first_radix < LANES) {                                  \
            last_pass_rows(butterfly_##n, radix, NARROW, last_pass, work, output, rows);           \
        } else if (LANES > 1 && (n) && has_unit_gains(rows)) {                                     \
            last_pass_rows(butterfly_##n, radix, PLAIN, last_pass, work, output, rows);            \
        } else {                                                                                   \
            last_pass_rows(butterfly_##n, radix, GAINS, last_pass, work, output, rows);            \
        }                                                                                          \
    }
DEFINE_LAST_PASS(0)
FOR_EACH_RADIX(DEFINE_LAST_PASS)

#define LIST_LAST_PASS(n) [n] = last_pass_##n,
last_pass_kernel *const OWN(last_passes)[MAX_GENERATED_RADIX + 1] = {
    [0] = last_pass_0, FOR_EACH_RADIX(LIST_LAST_PASS)};
