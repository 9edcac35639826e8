/* The first pass of a row: butterflies down its columns, a twiddle for each lane, and a
 * transposition into the work matrix. */
#include "kernels/butterflies/exports.h"

/* In a long row a twiddle has a second, coarse factor, which is common to a run of columns. Most
 * radices multiply the two beforehand. The commonest have a copy that applies each in turn. */
enum {
    COARSE = 1,    /* that copy */
    ANY_RADIX = 2, /* the radix is no constant, so loops over it are not unrolled */
    REAL_INPUT = 4
};

/* A first pass that loads this much in an iteration looks ahead in two bursts. One long burst would
 * compete with those loads. */
enum { LONG_ITERATION_BYTES = 2048 };

struct access {
    vector sign; /* of the imaginary parts, as they are read */
    const char *source, *fine;
    char *destination; /* with one lane, where there is nothing to transpose */
    split_complex *bins;
    int64_t stride, radix;
    const real *coarse, *matrix;
};

INLINE split_complex fetch(const struct access *access, int variant, int64_t j) {
    const split_complex z = split_load_mixed(access->source + j * access->stride);
    (void)variant;
    return (split_complex){z.re, vector_multiply(z.im, access->sign)};
}

INLINE void deliver(const struct access *access, int variant, int64_t k, split_complex z) {
    z = variant & COARSE ? twiddled(z, access->coarse, k) : z;
    z = k > 0 ? split_multiply(z, split_load_root(access->fine + (k - 1) * SPLIT_BYTES)) : z;
    if (LANES == 1) {
        split_store(access->destination + k * SPLIT_BYTES, split_swap(z));
    } else {
        access->bins[k] = z;
    }
}

#define real_access access

INLINE vector fetch_real(const struct access *access, int64_t j) {
    return vector_load_once(access->source + j * access->stride);
}

INLINE void deliver_real(const struct access *access, int variant, vector sum) {
    deliver(access, variant, 0, (split_complex){sum, vector_zero()});
}

INLINE void deliver_complex(const struct access *access, int variant, int64_t k, split_complex z) {
    const int64_t mirror = access->radix - k;
    deliver(access, variant, k, z);
    if (k < mirror && mirror < LANES) {
        access->bins[mirror] =
            split_multiply_conjugate(split_load_root(access->fine + (mirror - 1) * SPLIT_BYTES), z);
    }
}

#include "butterflies.h"
#include "first_butterflies.h"
#include "kernels/butterflies/direct.h"
#include "real_butterflies.h"

/* Lanes that `count` bins leave empty repeat the last. */
INLINE void transpose_part(const split_complex *bins, int64_t count, int64_t i, bool imaginary,
                           vector square[LANES]) {
    UNROLLED
    for (int lane = 0; lane < LANES; lane++) {
        const int64_t k = (count > LANES ? vector_start(i, count, LANES) : 0) + lane_element(lane);
        const split_complex z = bins[k < count ? k : count - 1];
        square[lane] = imaginary ? z.im : z.re;
    }
    vector_transpose(square);
}

INLINE void store_part(const vector square[LANES], char *const rows[LANES], int64_t offset) {
    UNROLLED
    for (int lane = 0; lane < LANES; lane++) {
        vector_store(rows[lane] + offset, square[lane]);
    }
}

/* Transposes vector i of the bins, and gives each column's row its split vectors. The parts are
 * stored swapped, so that the DIT passes, being inverse, go forwards.
 *
 * One part at a time needs half the registers. But rows that are far apart can share a set of the
 * cache, and evict each other's lines between the parts, so those get `both_parts`. */
INLINE void transpose_vector(const split_complex *bins, int64_t count, int64_t i,
                             char *const rows[LANES], bool both_parts) {
    vector first[LANES], second[LANES];
    transpose_part(bins, count, i, true, first);
    if (!both_parts) {
        store_part(first, rows, i * SPLIT_BYTES);
    }
    transpose_part(bins, count, i, false, second);
    if (!both_parts) {
        store_part(second, rows, i * SPLIT_BYTES + VECTOR_BYTES);
        return;
    }
    UNROLLED
    for (int lane = 0; lane < LANES; lane++) {
        split_store(rows[lane] + i * SPLIT_BYTES, (split_complex){first[lane], second[lane]});
    }
}

/* For one vector of columns of a long row, whose input and work matrix are far from the processor.
 */
INLINE void prefetch_ahead(const struct first_pass *first_pass, int64_t radix, int64_t vectors,
                           int64_t column, const char *source, const char *work) {
    for (int i = 0; first_pass->is_out_of_cache && i < LANES; i++) {
        prefetch_bytes(work, first_pass->position[column + COLUMNS_AHEAD + i],
                       vectors * SPLIT_BYTES);
    }
    for (int64_t j = 0; first_pass->ahead && j < radix; j++) {
        prefetch(beyond(source, j * first_pass->stride + first_pass->ahead));
    }
}

INLINE void first_pass_columns(butterfly_function *butterfly, int64_t radix, int variant,
                               const struct first_pass *first_pass, const char *input, char *work,
                               const struct rows *rows) {
    const struct first_pass own = *first_pass;
    split_complex bins[MAX_DIRECT_RADIX], twiddles[MAX_DIRECT_RADIX];
    const char *fine = own.fine;
    struct access access = {.sign = vector_broadcast(rows->conjugate ? -1 : 1),
                            .stride = own.stride,
                            .coarse = own.coarse,
                            .radix = radix,
                            .matrix = own.matrix,
                            .bins = bins};
    const int64_t kept = kept_bins(radix, variant & REAL_INPUT, LANES),
                  vectors = vectors_for(kept, LANES);
    const int64_t last = own.columns - LANES, parts = variant & REAL_INPUT ? 1 : 2;
    const int64_t bytes = radix * parts * VECTOR_BYTES,
                  bursts = bytes < LONG_ITERATION_BYTES ? 1 : 2;
    struct pace pace =
        take_pace(rows->lookahead, bursts * vectors_for(own.columns, LANES), bytes / bursts);
    for (int64_t next = 0; next < own.columns; next += LANES) {
        const int64_t column = next < last ? next : last;
        access.source = afresh(input + column * parts * REAL_BYTES);
        look_ahead(&pace);
        access.fine = fine;
        if (variant & COARSE || own.coarse) {
            prefetch_ahead(&own, radix, vectors, column, access.source, work);
        }
        if (own.coarse && !(variant & COARSE)) {
            for (int64_t k = 0; k < kept - 1; k++) {
                twiddles[k] = twiddled(split_load_root(fine + k * SPLIT_BYTES), own.coarse, k + 1);
            }
            access.fine = (const char *)twiddles;
        }
        access.destination = LANES == 1 ? work + own.position[column] : NULL;
        butterfly(&access, variant);
        if (bursts > 1) {
            look_ahead(&pace);
        }
        char *starts[LANES];
        UNROLLED
        for (int i = 0; i < LANES; i++) {
            starts[i] = work + own.position[column + (variant & REAL_INPUT ? i : lane_element(i))];
        }
        const bool both_parts = SPLIT_BYTES <= CACHE_LINE && (variant & COARSE || kept <= LANES);
        const int64_t unrolled = variant & ANY_RADIX || LANES == 1 ? 0 : vectors;
        UNROLLED
        for (int64_t i = 0; i < unrolled; i++) {
            transpose_vector(bins, kept, i, starts, both_parts);
        }
        for (int64_t i = unrolled; variant & ANY_RADIX && LANES > 1 && i < vectors; i++) {
            transpose_vector(bins, kept, i, starts, both_parts);
        }
        fine += (kept - 1) * SPLIT_BYTES;
    }
}

/* Long rows mostly start with a radix that fills its vectors. Long double keeps its roots in a form
 * of their own, which a product of two does not have. */
INLINE bool has_coarse_copy(int64_t radix) {
    return (LANES > 1 && radix && radix % LANES == 0) || PRECISION > 64;
}

#define DEFINE_FIRST_PASS(n)                                                                       \
    static void first_pass_##n(const struct first_pass *first_pass, const char *input, char *work, \
                               const struct rows *rows) {                                          \
        const int64_t radix = (n) ? (n) : first_pass->radix;                                       \
        const int variant = (n) ? 0 : ANY_RADIX;                                                   \
        if (has_coarse_copy(n) && first_pass->coarse) {                                            \
            first_pass_columns(butterfly_##n, radix, variant | COARSE, first_pass, input, work,    \
                               rows);                                                              \
        } else {                                                                                   \
            first_pass_columns(butterfly_##n, radix, variant, first_pass, input, work, rows);      \
        }                                                                                          \
    }
DEFINE_FIRST_PASS(0)
FOR_EACH_FIRST_RADIX(DEFINE_FIRST_PASS)

#define DEFINE_REAL_FIRST_PASS(n)                                                                  \
    static void real_first_pass_##n(const struct first_pass *first_pass, const char *input,        \
                                    char *work, const struct rows *rows) {                         \
        first_pass_columns(real_butterfly_##n, n, REAL_INPUT, first_pass, input, work, rows);      \
    }
FOR_EACH_REAL_FIRST_RADIX(DEFINE_REAL_FIRST_PASS)

#define LIST_FIRST_PASS(n) [n] = {OPERATIONS_##n, first_pass_##n},
#define LIST_REAL_FIRST_PASS(n) [n] = {REAL_OPERATIONS_##n, real_first_pass_##n},
const struct first_radix OWN(first_radices)[2][MAX_FIRST_RADIX + 1] = {
    {[0] = {0, first_pass_0}, FOR_EACH_FIRST_RADIX(LIST_FIRST_PASS)},
    {[0] = {0, NULL}, FOR_EACH_REAL_FIRST_RADIX(LIST_REAL_FIRST_PASS)}};
