/* The first pass over real samples of odd length, by decimation in frequency.
 *
 * Of a butterfly's bins, 0 is real and the upper half mirror the lower. So it gives one row of
 * reals and radix / 2 rows of complex numbers, which together are as large as its input.
 */
#include "kernels/butterflies/exports.h"

enum { TILE = 1, TWIDDLED = 2, FINE = 4 };

struct real_access {
    vector sign; /* of the imaginary parts, where there are no twiddles */
    const char *source, *fine;
    char *reals, *pairs;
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

INLINE void deliver_pair(const struct real_access *access, int variant, int64_t k, value z) {
    z = variant & TWIDDLED ? twiddled(z, access->twiddles, k) : z;
    if (variant & FINE) {
        z = value_multiply(z, value_load_root(access->fine + (k - 1) * VALUE_BYTES));
    } else if (!(variant & TWIDDLED)) {
        z.im = vector_multiply(z.im, access->sign);
    }
    if (variant & TILE) {
        value_store(access->pairs + (k - 1) * access->pitch, z);
    } else {
        value_store_pairs(access->pairs + (k - 1) * access->pitch, z);
    }
}

#include "real_butterflies.h"

/* Any odd radix, as direct.h does it for complex inputs. */
INLINE void real_butterfly_0(const struct real_access *access, int variant) {
    const int64_t half = access->radix / 2;
    const real *matrix = access->matrix;
    value folded[MAX_DIRECT_RADIX / 2];
    const vector first = fetch_real(access, 0);
    vector total = first;
    for (int64_t j = 0; j < half; j++) {
        const vector a = fetch_real(access, j + 1), b = fetch_real(access, access->radix - 1 - j);
        folded[j] = (value){vector_add(a, b), vector_subtract(a, b)};
        total = vector_add(total, folded[j].re);
    }
    deliver_real(access, variant, total);
    for (int64_t k = 1; k <= half; k += DIRECT_BATCH, matrix += 2 * half * DIRECT_BATCH) {
        value bins[DIRECT_BATCH];
        UNROLLED
        for (int i = 0; i < DIRECT_BATCH; i++) {
            bins[i] = (value){first, vector_zero()};
        }
        for (int64_t j = 0; j < half; j++) {
            const value term = value_load((const char *)(folded + j));
            UNROLLED
            for (int64_t i = 0; i < DIRECT_BATCH; i++) {
                const value root = value_broadcast_root(matrix + 2 * (i * half + j));
                bins[i].re = vector_multiply_add(root.re, term.re, bins[i].re);
                bins[i].im = vector_multiply_add(root.im, term.im, bins[i].im);
            }
        }
        UNROLLED
        for (int i = 0; i < DIRECT_BATCH; i++) {
            if (k + i <= half) {
                deliver_pair(access, variant, k + i, bins[i]);
            }
        }
    }
}

INLINE void run_real_pass(real_butterfly *butterfly, int variant, const struct real_pass *pass,
                          const char *input, char *reals, char *pairs, const struct rows *rows) {
    const struct real_pass own = *pass;
    const int64_t bytes = variant & TILE ? VECTOR_BYTES : REAL_BYTES;
    const int64_t count = variant & TILE ? own.columns : vectors_for(own.columns, LANES);
    const int64_t more = variant & TILE ? rows->more : 0, pitch = rows->output_pitch;
    struct real_access access = {.sign = vector_broadcast(rows->conjugate ? -1 : 1),
                                 .source_stride = own.span * bytes,
                                 .pitch = 2 * own.span * bytes,
                                 .radix = own.radix,
                                 .matrix = own.matrix};
    struct pace pace =
        take_pace(variant & TILE ? NULL : rows->lookahead, count, own.radix * VECTOR_BYTES);
    for (int64_t tile = 0; tile <= more; tile++) {
        access.fine = own.fine;
        access.twiddles = own.twiddles;
        for (int64_t i = 0; i < count; i++) {
            const int64_t offset =
                (variant & TILE ? i : vector_start(i, own.columns, LANES)) * bytes;
            access.source = afresh(input + tile * pitch + offset);
            access.reals = reals + tile * pitch + offset;
            access.pairs = afresh(pairs + tile * pitch + 2 * offset);
            look_ahead(&pace);
            butterfly(&access, variant);
            if (variant & FINE) {
                access.fine += own.radix / 2 * VALUE_BYTES;
            } else if (variant & TWIDDLED) {
                access.twiddles += own.radix - 1;
            } else {
                vector_store(access.reals + VECTOR_BYTES, vector_zero());
            }
        }
    }
}

INLINE void real_pass(real_butterfly *butterfly, const struct real_pass *pass, const char *input,
                      char *reals, char *pairs, const struct rows *rows) {
    if (pass->fine && pass->twiddles) {
        run_real_pass(butterfly, FINE | TWIDDLED, pass, input, reals, pairs, rows);
    } else if (pass->fine) {
        run_real_pass(butterfly, FINE, pass, input, reals, pairs, rows);
    } else if (pass->twiddles) {
        run_real_pass(butterfly, TILE | TWIDDLED, pass, input, reals, pairs, rows);
    } else {
        run_real_pass(butterfly, TILE, pass, input, reals, pairs, rows);
    }
}

#define DEFINE_REAL_PASS(radix)                                                                    \
    static void real_pass_##radix(const struct real_pass *pass, const char *input, char *reals,    \
                                  char *pairs, const struct rows *rows) {                          \
        real_pass(real_butterfly_##radix, pass, input, reals, pairs, rows);                        \
    }
DEFINE_REAL_PASS(0)
FOR_EACH_REAL_RADIX(DEFINE_REAL_PASS)

#define LIST_REAL_PASS(radix) [radix] = real_pass_##radix,
real_pass_kernel *const OWN(real_passes)[MAX_GENERATED_RADIX + 1] = {
    LIST_REAL_PASS(0) FOR_EACH_REAL_RADIX(LIST_REAL_PASS)};
