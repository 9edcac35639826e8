/* Whole rows whose length is the product of two radices. repertoire.py chooses the two.
 *
 * A row is a matrix. Butterflies run down its columns, and after a transposition down its rows. The
 * numbers stay interleaved, since deinterleaving them would cost more than it saves. The
 * shortest rows are straight code, with every stride a constant. The others share their phases. */
#include "kernels/butterflies/exports.h"
#include "simd/interleaved.h"

enum { FIRST_PASS = 2, LAST_PASS = 4, ONE_COLUMN = 8 }; /* variants, beside GAINS */
enum { UNROLLED_VECTORS = 24 };
/* Of the transposed matrix, in vectors. It is odd, so that its rows do not share a cache set. */
enum { PITCH = MAX_FIRST_RADIX + 1 };

struct interleaved_access {
    interleaved signs, gains; /* of the inputs, and of the outputs */
    const char *source, *roots;
    char *destination;
    int64_t source_stride, destination_stride;
    interleaved *bins;
};

/* Its variant is FIRST_PASS or LAST_PASS, or both with ONE_COLUMN, and may have GAINS. */
typedef void interleaved_butterfly(const struct interleaved_access *access, int variant);

INLINE interleaved fetch_interleaved(const struct interleaved_access *access, int variant,
                                     int64_t j) {
    const char *address = access->source + j * access->source_stride;
    const interleaved z =
        variant & ONE_COLUMN ? interleaved_load_one(address) : interleaved_load(address);
    return variant & FIRST_PASS && variant & GAINS ? interleaved_multiply(z, access->signs) : z;
}

INLINE void deliver_interleaved(const struct interleaved_access *access, int variant, int64_t k,
                                interleaved z) {
    if (!(variant & LAST_PASS)) {
        access->bins[k] = k > 0 ? interleaved_rotate(z, access->roots + (k - 1) * SPLIT_BYTES) : z;
        return;
    }
    char *address = access->destination + k * access->destination_stride;
    /* As in `apply_gains`. */
    z = variant & GAINS
            ? interleaved_multiply_add(z, access->gains, interleaved_repeat(vector_zero()))
            : z;
    if (variant & ONE_COLUMN) {
        interleaved_store_one(address, z);
    } else {
        interleaved_store(address, z);
    }
}

#include "interleaved_butterflies.h"

INLINE interleaved signs_for(const struct rows *rows) {
    const vector one = vector_broadcast(1);
    return rows->conjugate ? interleaved_alternate(one) : interleaved_repeat(one);
}

INLINE interleaved scaled_signs_for(const struct rows *rows) {
    return interleaved_multiply(signs_for(rows),
                                interleaved_repeat(vector_broadcast(real_of(rows->scale))));
}

/* `count` butterflies of one phase of a row. The butterfly, its variant and radix, and the pitch of
 * the transposed matrix are constants wherever these functions are inlined. */
struct phase {
    interleaved gains;
    interleaved_butterfly *butterfly;
    int variant;
    int64_t radix, count, pitch;
};

INLINE void first_pass_vector(struct phase phase, int64_t i, const char *roots, const char *input,
                              interleaved *work) {
    const int64_t column = vector_start(i, phase.count, COMPLEX_LANES);
    interleaved bins[MAX_FIRST_RADIX];
    const struct interleaved_access access = {
        .signs = phase.gains,
        .source = afresh(input + column * COMPLEX_BYTES),
        .source_stride = phase.count * COMPLEX_BYTES,
        .roots = afresh(roots + i * (phase.radix - 1) * SPLIT_BYTES),
        .bins = bins};
    phase.butterfly(&access, FIRST_PASS | phase.variant);
    UNROLLED
    for (int64_t k = 0; k < vectors_for(phase.radix, COMPLEX_LANES); k++) {
        interleaved square[COMPLEX_LANES];
        UNROLLED
        for (int lane = 0; lane < COMPLEX_LANES; lane++) {
            square[lane] = bins[vector_start(k, phase.radix, COMPLEX_LANES) + lane];
        }
        interleaved_transpose(square);
        UNROLLED
        for (int lane = 0; lane < COMPLEX_LANES; lane++) {
            work[k * phase.pitch + column + lane] = square[lane];
        }
    }
}

INLINE void last_pass_vector(struct phase phase, int64_t i, const interleaved *work, char *output) {
    const struct interleaved_access access = {
        .gains = phase.gains,
        .source = (const char *)(work + i * phase.pitch),
        .source_stride = sizeof(interleaved),
        .destination = afresh(output + vector_start(i, phase.count, COMPLEX_LANES) * COMPLEX_BYTES),
        .destination_stride = phase.count * COMPLEX_BYTES};
    phase.butterfly(&access, LAST_PASS | phase.variant);
}

INLINE int64_t iterations_of(struct phase phase) { return vectors_for(phase.count, COMPLEX_LANES); }

INLINE bool is_unrolled(struct phase first_pass, struct phase last_pass) {
    return first_pass.count == 1 || first_pass.count * iterations_of(last_pass) <= UNROLLED_VECTORS;
}

INLINE void first_pass_all(struct phase phase, const char *roots, const char *input,
                           interleaved *work, struct pace *pace) {
    for (int64_t i = 0; i * COMPLEX_LANES < phase.count; i++) {
        look_ahead(pace);
        first_pass_vector(phase, i, roots, input, work);
    }
}

INLINE void last_pass_all(struct phase phase, const interleaved *work, char *output,
                          struct pace *pace) {
    for (int64_t i = 0; i * COMPLEX_LANES < phase.count; i++) {
        look_ahead(pace);
        last_pass_vector(phase, i, work, output);
    }
}

/* Unrolled, a row that about fits the registers stays in them. */
INLINE void run_straight_row(struct phase first_pass, struct phase last_pass, const char *roots,
                             const char *input, char *output, struct pace *pace) {
    if (is_unrolled(first_pass, last_pass)) {
        look_ahead(pace);
    }
    if (first_pass.count == 1) {
        const struct interleaved_access access = {.signs = first_pass.gains,
                                                  .gains = last_pass.gains,
                                                  .source = input,
                                                  .destination = output,
                                                  .source_stride = COMPLEX_BYTES,
                                                  .destination_stride = COMPLEX_BYTES};
        first_pass.butterfly(&access, FIRST_PASS | LAST_PASS | ONE_COLUMN | first_pass.variant);
        return;
    }
    interleaved work[MOST_STRAIGHT_VECTORS];
    if (!is_unrolled(first_pass, last_pass)) {
        first_pass_all(first_pass, roots, input, work, pace);
        last_pass_all(last_pass, work, output, pace);
        return;
    }
    UNROLLED
    for (int64_t i = 0; i < iterations_of(first_pass); i++) {
        first_pass_vector(first_pass, i, roots, input, work);
    }
    UNROLLED
    for (int64_t i = 0; i < iterations_of(last_pass); i++) {
        last_pass_vector(last_pass, i, work, output);
    }
}

INLINE void run_straight_rows(interleaved_butterfly *first, interleaved_butterfly *last,
                              int64_t radix, int64_t columns, int gains, const char *roots,
                              const char *input, char *output, const struct rows *rows) {
    const int64_t input_pitch = rows->input_pitch, output_pitch = rows->output_pitch;
    const struct phase first_pass = {signs_for(rows), first, gains, radix, columns, columns};
    const struct phase last_pass = {scaled_signs_for(rows), last, gains, columns, radix, columns};
    const int64_t iterations = is_unrolled(first_pass, last_pass)
                                   ? 1
                                   : iterations_of(first_pass) + iterations_of(last_pass);
    struct pace pace = take_pace(rows->lookahead, (rows->more + 1) * iterations,
                                 2 * radix * columns * COMPLEX_BYTES / iterations);
    for (int64_t more = rows->more;; more--) {
        run_straight_row(first_pass, last_pass, roots, input, output, &pace);
        if (!more) {
            return;
        }
        input += input_pitch;
        output += output_pitch;
    }
}

/* The gains take up to a third of a codelet's time, but a plain copy doubles its time to compile.
 * So only lengths up to 16 have one, and the common ones, which have no prime factor above 5. */
INLINE bool has_plain_copy(int64_t n) {
    return LANES > 1 && (n <= 16 || 1024 * 243 * 125 % n == 0);
}

#define DEFINE_STRAIGHT_ROW(radix, columns)                                                        \
    static void rows_##radix##_##columns(const char *roots, const char *input, char *output,       \
                                         const struct rows *rows) {                                \
        if (has_plain_copy((radix) * (columns)) && has_unit_gains(rows)) {                         \
            run_straight_rows(interleaved_butterfly_##radix, interleaved_butterfly_##columns,      \
                              radix, columns, PLAIN, roots, input, output, rows);                  \
        } else {                                                                                   \
            run_straight_rows(interleaved_butterfly_##radix, interleaved_butterfly_##columns,      \
                              radix, columns, GAINS, roots, input, output, rows);                  \
        }                                                                                          \
    }
FOR_EACH_STRAIGHT_ROW(DEFINE_STRAIGHT_ROW)

#if LANES > 1
typedef void shared_first_pass(int64_t columns, const char *roots, const char *input,
                               interleaved *work, const struct rows *rows);
typedef void shared_last_pass(int64_t radix, const interleaved *work, char *output,
                              const struct rows *rows);

INLINE void first_pass_shared(interleaved_butterfly *butterfly, int64_t radix, int64_t columns,
                              const char *roots, const char *input, interleaved *work,
                              const struct rows *rows) {
    struct phase phase = {signs_for(rows), butterfly, GAINS, radix, columns, PITCH};
    struct pace pace = take_pace(rows->lookahead, iterations_of(phase), radix * VECTOR_BYTES);
    if (has_plain_copy(radix) && !rows->conjugate) {
        phase.variant = PLAIN;
        first_pass_all(phase, roots, input, work, &pace);
    } else {
        first_pass_all(phase, roots, input, work, &pace);
    }
}

INLINE void last_pass_shared(interleaved_butterfly *butterfly, int64_t radix, int64_t columns,
                             const interleaved *work, char *output, const struct rows *rows) {
    struct phase phase = {scaled_signs_for(rows), butterfly, GAINS, columns, radix, PITCH};
    struct pace pace = take_pace(rows->lookahead, iterations_of(phase), columns * VECTOR_BYTES);
    if (has_plain_copy(columns) && has_unit_gains(rows)) {
        phase.variant = PLAIN;
        last_pass_all(phase, work, output, &pace);
    } else {
        last_pass_all(phase, work, output, &pace);
    }
}

#define DEFINE_FIRST_PASS(radix)                                                                   \
    static NOT_INLINE void first_pass_##radix(int64_t columns, const char *roots,                  \
                                              const char *input, interleaved *work,                \
                                              const struct rows *rows) {                           \
        first_pass_shared(interleaved_butterfly_##radix, radix, columns, roots, input, work,       \
                          rows);                                                                   \
    }
FOR_EACH_SHARED_FIRST_PASS(DEFINE_FIRST_PASS)

#define DEFINE_LAST_PASS(columns)                                                                  \
    static NOT_INLINE void last_pass_##columns(int64_t radix, const interleaved *work,             \
                                               char *output, const struct rows *rows) {            \
        last_pass_shared(interleaved_butterfly_##columns, radix, columns, work, output, rows);     \
    }
FOR_EACH_SHARED_LAST_PASS(DEFINE_LAST_PASS)

INLINE void run_shared_rows(shared_first_pass *first_pass, shared_last_pass *last_pass,
                            int64_t radix, int64_t columns, const char *roots, const char *input,
                            char *output, const struct rows *rows) {
    interleaved work[MAX_FIRST_RADIX / COMPLEX_LANES * PITCH];
    for (int64_t row = 0; row <= rows->more; row++) {
        first_pass(columns, roots, input + row * rows->input_pitch, work, rows);
        last_pass(radix, work, output + row * rows->output_pitch, rows);
    }
}

#define DEFINE_SHARED_ROW(radix, columns)                                                          \
    static void rows_##radix##_##columns(const char *roots, const char *input, char *output,       \
                                         const struct rows *rows) {                                \
        run_shared_rows(first_pass_##radix, last_pass_##columns, radix, columns, roots, input,     \
                        output, rows);                                                             \
    }
FOR_EACH_SHARED_ROW(DEFINE_SHARED_ROW)
#endif

#define LIST_CODELET(radix, columns, operations)                                                   \
    {radix, columns, operations, rows_##radix##_##columns},
const struct codelet OWN(codelets)[] = {FOR_EACH_CODELET(LIST_CODELET){0}};
