/* The last pass of a row: a DIT pass, from the swapped split vectors of the work matrix to
 * the row's interleaved numbers. */
#include "kernels/butterflies/exports.h"

struct access {
    split_complex gains;
    const char *source;
    char *destination;
    int64_t source_stride, destination_stride, radix;
    const real *twiddles, *matrix;
};

INLINE split_complex fetch(const struct access *access, int variant, int64_t j) {
    (void)variant;
    return twiddled(split_swap(split_load(access->source + j * access->source_stride)),
                    access->twiddles, j);
}

INLINE void deliver(const struct access *access, int variant, int64_t k, split_complex z) {
    split_store_mixed(access->destination + k * access->destination_stride,
                      variant == GAINS ? apply_gains(z, access->gains) : z);
}

#include "butterflies.h"
#include "kernels/butterflies/direct.h"

INLINE void last_pass_rows(butterfly_function *butterfly, int64_t radix, int variant,
                           const struct last_pass *last_pass, const char *work, char *output,
                           const struct rows *rows) {
    const struct last_pass own = *last_pass;
    const int64_t row_bytes = own.width * 2 * REAL_BYTES;
    const int64_t vectors = vectors_for(own.width, LANES);
    struct pace pace =
        take_pace(rows->lookahead, (own.last - own.first) * vectors, radix * SPLIT_BYTES);
    struct access access = {.gains = gains_for(rows),
                            .source_stride = own.pass.span * vectors * SPLIT_BYTES,
                            .destination_stride = own.pass.span * row_bytes,
                            .radix = radix,
                            .matrix = own.pass.matrix};
    work += own.first * vectors * SPLIT_BYTES;
    for (int64_t row = own.first; row < own.last; row++) {
        char *start = output + row * row_bytes, *last = start + row_bytes - SPLIT_BYTES;
        access.twiddles = (const real *)own.pass.twiddles + 2 * (radix - 1) * row;
        for (int64_t i = 0; i < vectors; i++, work += SPLIT_BYTES, start += SPLIT_BYTES) {
            look_ahead(&pace);
            access.source = afresh(work);
            access.destination = afresh(start < last ? start : last);
            butterfly(&access, variant);
        }
    }
}

#define DEFINE_LAST_PASS(n)                                                                        \
    static void last_pass_##n(const struct last_pass *last_pass, const char *work, char *output,   \
                              const struct rows *rows) {                                           \
        const int64_t radix = (n) ? (n) : last_pass->pass.radix;                                   \
        if (LANES > 1 && (n) && has_unit_gains(rows)) {                                            \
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
