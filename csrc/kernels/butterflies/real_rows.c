/* A row of a few reals, as one butterfly on one lane. Vectors would spend longer on gathering so
 * few numbers than they save. The way back is the same butterfly, by Hartley's identity. */
#include "kernels/butterflies/exports.h"

#if LANES == 1

struct real_access {
    split_complex gains;
    real sign; /* backwards: of the imaginary parts, as they are read */
    const char *input;
    char *output;
    int64_t length; /* a constant wherever these functions are inlined, like the next */
    bool backwards;
};

typedef void real_butterfly(const struct real_access *access, int variant);

INLINE real fetch_real(const struct real_access *access, int64_t j) {
    if (!access->backwards) {
        return real_load(access->input + j * REAL_BYTES);
    }
    const int64_t k = 2 * j > access->length ? access->length - j : j;
    const real re = real_load(access->input + k * COMPLEX_BYTES);
    if (k == 0 || 2 * k == access->length) {
        return re;
    }
    const real im = real_load(access->input + k * COMPLEX_BYTES + REAL_BYTES) * access->sign;
    return k == j ? re - im : re + im;
}

INLINE void deliver_complex(const struct real_access *access, int variant, int64_t k,
                            split_complex z) {
    const bool is_real = k == 0 || 2 * k == access->length;
    const real imaginary_gain = access->backwards ? access->gains.re : access->gains.im;
    z = variant & GAINS ? split_scale(z, access->gains.re, imaginary_gain) : z;
    if (!access->backwards) {
        split_store(access->output + k * COMPLEX_BYTES, (split_complex){z.re, is_real ? 0 : z.im});
    } else if (is_real) {
        real_store(access->output + k * REAL_BYTES, z.re);
    } else {
        real_store(access->output + k * REAL_BYTES, z.re - z.im);
        real_store(access->output + (access->length - k) * REAL_BYTES, z.re + z.im);
    }
}

INLINE void deliver_real(const struct real_access *access, int variant, real sum) {
    deliver_complex(access, variant, 0, (split_complex){sum, 0});
}

#include "real_butterflies.h"

INLINE void run_rows(real_butterfly *butterfly, int64_t length, bool backwards, int variant,
                     const char *input, char *output, const struct rows *rows) {
    struct real_access access = {gains_for(rows), rows->conjugate ? -1 : 1, input, output, length,
                                 backwards};
    for (int64_t more = rows->more;; more--) {
        butterfly(&access, variant);
        if (!more) {
            return;
        }
        access.input += rows->input_pitch;
        access.output += rows->output_pitch;
    }
}

#define DEFINE_REAL_ROW(n)                                                                         \
    static void from_reals_##n(const char *input, char *output, const struct rows *rows) {         \
        if (!has_unit_gains(rows)) {                                                               \
            run_rows(real_butterfly_##n, n, false, GAINS, input, output, rows);                    \
        } else {                                                                                   \
            run_rows(real_butterfly_##n, n, false, PLAIN, input, output, rows);                    \
        }                                                                                          \
    }                                                                                              \
    static void to_reals_##n(const char *input, char *output, const struct rows *rows) {           \
        run_rows(real_butterfly_##n, n, true, GAINS, input, output, rows);                         \
    }
FOR_EACH_REAL_ROW(DEFINE_REAL_ROW)

#define LIST_REAL_ROW(n) [n] = {REAL_OPERATIONS_##n, from_reals_##n, to_reals_##n},
const struct real_row OWN(real_rows)[MAX_GENERATED_RADIX + 1] = {FOR_EACH_REAL_ROW(LIST_REAL_ROW)};

#else
const struct real_row OWN(real_rows)[MAX_GENERATED_RADIX + 1] = {{0}};
#endif
