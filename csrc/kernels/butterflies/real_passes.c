/* The first pass over real samples of odd length, by decimation in frequency.
 *
 * Of a butterfly's bins, 0 is real and the upper half are conjugates of the lower. So it gives one
 * row of reals and radix / 2 rows of complex numbers, which together are as large as its input.
 */
#include "kernels/butterflies/exports.h"

enum { TILE = 1, TWIDDLED = 2, FINE = 4 };

struct real_access {
    vector sign; /* of the imaginary parts, where there are no twiddles */
    const char *source, *fine;
    char *reals, *interleaved;
    int64_t source_stride, pitch, radix;
    const real *twiddles, *matrix;
};

typedef void real_butterfly(const struct real_access *access, int variant);

INLINE vector fetch_real(const struct real_access *access, int64_t j) {
    return vector_load_once(access->source + j * access->source_stride);
}

INLINE void deliver_real(const struct real_access *access, int variant, vector sum) {
    (void)variant;
    vector_store(access->reals, sum);
}

INLINE void deliver_complex(const struct real_access *access, int variant, int64_t k,
                            split_complex z) {
    z = variant & TWIDDLED ? twiddled(z, access->twiddles, k) : z;
    if (variant & FINE) {
        z = split_multiply(z, split_load_root(access->fine + (k - 1) * SPLIT_BYTES));
    } else if (!(variant & TWIDDLED)) {
        z.im = vector_multiply(z.im, access->sign);
    }
    if (variant & TILE) {
        split_store(access->interleaved + (k - 1) * access->pitch, z);
    } else {
        split_store_interleaved(access->interleaved + (k - 1) * access->pitch, z);
    }
}

#include "real_butterflies.h"

/* Any odd radix, as direct.h does it for complex inputs. */
INLINE void real_butterfly_0(const struct real_access *access, int variant) {
    const int64_t half = access->radix / 2;
    const real *matrix = access->matrix;
    split_complex folded[MAX_DIRECT_RADIX / 2];
    const vector first = fetch_real(access, 0);
    vector total = first;
    for (int64_t j = 0; j < half; j++) {
        const vector a = fetch_real(access, j + 1), b = fetch_real(access, access->radix - 1 - j);
        folded[j] = (split_complex){vector_add(a, b), vector_subtract(a, b)};
        total = vector_add(total, folded[j].re);
    }
    deliver_real(access, variant, total);
    for (int64_t k = 1; k <= half; k += DIRECT_BATCH, matrix += 2 * half * DIRECT_BATCH) {
        split_complex bins[DIRECT_BATCH];
        UNROLLED
        for (int i = 0; i < DIRECT_BATCH; i++) {
            bins[i] = (split_complex){first, vector_zero()};
        }
        for (int64_t j = 0; j < half; j++) {
            const split_complex term = split_load((const char *)(folded + j));
            UNROLLED
            for (int64_t i = 0; i < DIRECT_BATCH; i++) {
                const split_complex root = split_broadcast_root(matrix + 2 * (i * half + j));
                bins[i].re = vector_multiply_add(root.re, term.re, bins[i].re);
                bins[i].im = vector_multiply_add(root.im, term.im, bins[i].im);
            }
        }
        UNROLLED
        for (int i = 0; i < DIRECT_BATCH; i++) {
            if (k + i <= half) {
                deliver_complex(access, variant, k + i, bins[i]);
            }
        }
    }
}

INLINE struct real_access access_for(const struct real_pass *pass, const struct rows *rows,
                                     int64_t element_bytes) {
    return (struct real_access){.sign = vector_broadcast(rows->conjugate ? -1 : 1),
                                .source_stride = pass->span * element_bytes,
                                .pitch = 2 * pass->span * element_bytes,
                                .radix = pass->radix,
                                .fine = pass->fine,
                                .twiddles = pass->twiddles,
                                .matrix = pass->matrix};
}

INLINE void pass_along(real_butterfly *butterfly, int variant, const struct real_pass *pass,
                       const char *input, char *reals, char *interleaved, const struct rows *rows) {
    const struct real_pass own = *pass;
    const int64_t count = vectors_for(own.columns, LANES);
    struct real_access access = access_for(&own, rows, REAL_BYTES);
    struct pace pace = take_pace(rows->lookahead, count, own.radix * VECTOR_BYTES);
    for (int64_t i = 0; i < count; i++, access.fine += own.radix / 2 * SPLIT_BYTES) {
        const int64_t offset = vector_start(i, own.columns, LANES) * REAL_BYTES;
        access.source = afresh(input + offset);
        access.reals = reals + offset;
        access.interleaved = afresh(interleaved + 2 * offset);
        look_ahead(&pace);
        butterfly(&access, variant);
    }
}

INLINE void pass_across(real_butterfly *butterfly, int variant, const struct real_pass *pass,
                        const char *input, char *reals, char *interleaved,
                        const struct rows *rows) {
    const struct real_pass own = *pass;
    const int64_t span = variant & TWIDDLED ? own.span : 1;
    struct real_access access = access_for(&own, rows, VECTOR_BYTES);
    struct pace pace =
        take_pace(rows->lookahead, (rows->more + 1) * span, own.radix * VECTOR_BYTES);
    for (int64_t i = 0; i <= rows->more; i++) {
        for (int64_t j = 0; j < span; j++) {
            access.source = afresh(input + i * rows->input_pitch + j * VECTOR_BYTES);
            access.reals = reals + i * rows->output_pitch + j * VECTOR_BYTES;
            access.interleaved = afresh(interleaved + i * rows->output_pitch + j * SPLIT_BYTES);
            access.twiddles =
                (const real *)beyond(own.twiddles, j * (own.radix / 2) * COMPLEX_BYTES);
            look_ahead(&pace);
            butterfly(&access, variant);
            if (!(variant & TWIDDLED)) {
                vector_store(access.reals + VECTOR_BYTES, vector_zero());
            }
        }
    }
}

INLINE void real_pass(real_butterfly *butterfly, const struct real_pass *pass, const char *input,
                      char *reals, char *interleaved, const struct rows *rows) {
    if (pass->fine && pass->twiddles) {
        pass_along(butterfly, FINE | TWIDDLED, pass, input, reals, interleaved, rows);
    } else if (pass->fine) {
        pass_along(butterfly, FINE, pass, input, reals, interleaved, rows);
    } else if (pass->twiddles) {
        pass_across(butterfly, TILE | TWIDDLED, pass, input, reals, interleaved, rows);
    } else {
        pass_across(butterfly, TILE, pass, input, reals, interleaved, rows);
    }
}

#define DEFINE_REAL_PASS(radix)                                                                    \
    static void real_pass_##radix(const struct real_pass *pass, const char *input, char *reals,    \
                                  char *interleaved, const struct rows *rows) {                    \
        real_pass(real_butterfly_##radix, pass, input, reals, interleaved, rows);                  \
    }
DEFINE_REAL_PASS(0)
FOR_EACH_REAL_RADIX(DEFINE_REAL_PASS)

#define LIST_REAL_PASS(radix) [radix] = real_pass_##radix,
real_pass_kernel *const OWN(real_passes)[MAX_GENERATED_RADIX + 1] = {
    LIST_REAL_PASS(0) FOR_EACH_REAL_RADIX(LIST_REAL_PASS)};
