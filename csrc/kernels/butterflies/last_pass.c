/* The last phase of a row: a pass that merges, from the swapped values of the work matrix to the
 * row's interleaved numbers. */
#include "kernels/butterflies/exports.h"

struct access {
    value gains;
    const char *source;
    char *destination;
    int64_t source_stride, destination_stride, radix;
    const real *twiddles, *matrix;
};

INLINE value fetch(const struct access *access, int variant, int64_t j) {
    (void)variant;
    return twiddled(value_swap(value_load(access->source + j * access->source_stride)),
                    access->twiddles, j);
}

INLINE void deliver(const struct access *access, int variant, int64_t k, value z) {
    value_store_mixed(access->destination + k * access->destination_stride,
                      variant == GAINS ? apply_gains(z, access->gains) : z);
}

#include "butterflies.h"
#include "kernels/butterflies/direct.h"

INLINE void close_rows(butterfly_function *butterfly, int64_t radix, int variant,
                       const struct last_pass *last_pass, const char *work, char *output,
                       const struct rows *rows) {
    const struct last_pass own = *last_pass;
    const int64_t row_bytes = own.width * 2 * REAL_BYTES;
    const int64_t values = vectors_for(own.width, LANES);
    struct pace pace =
        take_pace(rows->lookahead, (own.last - own.first) * values, radix * VALUE_BYTES);
    struct access access = {.gains = gains_for(rows),
                            .source_stride = own.pass.span * values * VALUE_BYTES,
                            .destination_stride = own.pass.span * row_bytes,
                            .radix = radix,
                            .matrix = own.pass.matrix};
    work += own.first * values * VALUE_BYTES;
    for (int64_t row = own.first; row < own.last; row++) {
        char *start = output + row * row_bytes, *last = start + row_bytes - VALUE_BYTES;
        access.twiddles = (const real *)own.pass.twiddles + 2 * (radix - 1) * row;
        for (int64_t i = 0; i < values; i++, work += VALUE_BYTES, start += VALUE_BYTES) {
            look_ahead(&pace);
            access.source = afresh(work);
            access.destination = afresh(start < last ? start : last);
            butterfly(&access, variant);
        }
    }
}

#define DEFINE_LAST_PASS(n)                                                                        \
    static void close_##n(const struct last_pass *last_pass, const char *work, char *output,       \
                          const struct rows *rows) {                                               \
        const int64_t radix = (n) ? (n) : last_pass->pass.radix;                                   \
        if (LANES > 1 && (n) && has_unit_gains(rows)) {                                            \
            close_rows(butterfly_##n, radix, PLAIN, last_pass, work, output, rows);                \
        } else {                                                                                   \
            close_rows(butterfly_##n, radix, GAINS, last_pass, work, output, rows);                \
        }                                                                                          \
    }
DEFINE_LAST_PASS(0)
FOR_EACH_RADIX(DEFINE_LAST_PASS)

#define LIST_LAST_PASS(n) [n] = close_##n,
last_pass_kernel *const OWN(last_passes)[MAX_GENERATED_RADIX + 1] = {
    [0] = close_0, FOR_EACH_RADIX(LIST_LAST_PASS)};
