/* Whole rows whose length is the product of two radices. repertoire.py chooses the two.
 *
 * A row is a matrix. Butterflies run down its columns, and after a transposition down its rows. The
 * numbers stay interleaved, since splitting and joining them would cost more than it saves. The
 * shortest rows are straight code, with every stride a constant. The others share their phases. */
#include "kernels/butterflies/exports.h"
#include "simd/pairs.h"

enum { FIRST_PASS = 2, LAST_PASS = 4, ONE_COLUMN = 8 }; /* variants, beside GAINS */
enum { UNROLLED_VECTORS = 24 };
/* Of the transposed matrix, in vectors. It is odd, so that its rows do not share a cache set. */
enum { PITCH = MAX_FIRST_RADIX + 1 };

struct pair_access {
    pairs signs, gains; /* of the inputs, and of the outputs */
    const char *source, *roots;
    char *destination;
    int64_t source_stride, destination_stride;
    pairs *bins;
};

/* Its variant is FIRST_PASS or LAST_PASS, or both with ONE_COLUMN, and may have GAINS. */
typedef void pair_butterfly(const struct pair_access *access, int variant);

INLINE pairs fetch_pairs(const struct pair_access *access, int variant, int64_t j) {
    const char *address = access->source + j * access->source_stride;
    const pairs z = variant & ONE_COLUMN ? pairs_load_one(address) : pairs_load(address);
    return variant & FIRST_PASS && variant & GAINS ? pairs_multiply(z, access->signs) : z;
}

INLINE void deliver_pairs(const struct pair_access *access, int variant, int64_t k, pairs z) {
    if (!(variant & LAST_PASS)) {
        access->bins[k] = k > 0 ? pairs_rotate(z, access->roots + (k - 1) * VALUE_BYTES) : z;
        return;
    }
    char *address = access->destination + k * access->destination_stride;
    /* As in `apply_gains`. */
    z = variant & GAINS ? pairs_multiply_add(z, access->gains, pairs_repeat(vector_zero())) : z;
    if (variant & ONE_COLUMN) {
        pairs_store_one(address, z);
    } else {
        pairs_store(address, z);
    }
}

#include "pair_butterflies.h"

INLINE pairs signs_for(const struct rows *rows) {
    const vector one = vector_broadcast(1);
    return rows->conjugate ? pairs_alternate(one) : pairs_repeat(one);
}

INLINE pairs scaled_signs_for(const struct rows *rows) {
    return pairs_multiply(signs_for(rows), pairs_repeat(vector_broadcast(real_of(rows->scale))));
}

/* `count` butterflies of one phase of a row. The butterfly, its variant and radix, and the pitch of
 * the transposed matrix are constants wherever these functions are inlined. */
struct phase {
    pairs gains;
    pair_butterfly *butterfly;
    int variant;
    int64_t radix, count, pitch;
};

INLINE void open_vector(struct phase phase, int64_t i, const char *roots, const char *input,
                        pairs *work) {
    const int64_t column = vector_start(i, phase.count, PAIR_LANES);
    pairs bins[MAX_FIRST_RADIX];
    const struct pair_access access = {.signs = phase.gains,
                                       .source = afresh(input + column * PAIR_BYTES),
                                       .source_stride = phase.count * PAIR_BYTES,
                                       .roots = afresh(roots + i * (phase.radix - 1) * VALUE_BYTES),
                                       .bins = bins};
    phase.butterfly(&access, FIRST_PASS | phase.variant);
    UNROLLED
    for (int64_t k = 0; k < vectors_for(phase.radix, PAIR_LANES); k++) {
        pairs square[PAIR_LANES];
        UNROLLED
        for (int lane = 0; lane < PAIR_LANES; lane++) {
            square[lane] = bins[vector_start(k, phase.radix, PAIR_LANES) + lane];
        }
        pairs_transpose(square);
        UNROLLED
        for (int lane = 0; lane < PAIR_LANES; lane++) {
            work[k * phase.pitch + column + lane] = square[lane];
        }
    }
}

INLINE void close_vector(struct phase phase, int64_t i, const pairs *work, char *output) {
    const struct pair_access access = {
        .gains = phase.gains,
        .source = (const char *)(work + i * phase.pitch),
        .source_stride = sizeof(pairs),
        .destination = afresh(output + vector_start(i, phase.count, PAIR_LANES) * PAIR_BYTES),
        .destination_stride = phase.count * PAIR_BYTES};
    phase.butterfly(&access, LAST_PASS | phase.variant);
}

INLINE int64_t turns_of(struct phase phase) { return vectors_for(phase.count, PAIR_LANES); }

INLINE bool is_unrolled(struct phase open, struct phase close) {
    return open.count == 1 || open.count * turns_of(close) <= UNROLLED_VECTORS;
}

INLINE void open_all(struct phase phase, const char *roots, const char *input, pairs *work,
                     struct pace *pace) {
    for (int64_t i = 0; i * PAIR_LANES < phase.count; i++) {
        look_ahead(pace);
        open_vector(phase, i, roots, input, work);
    }
}

INLINE void close_all(struct phase phase, const pairs *work, char *output, struct pace *pace) {
    for (int64_t i = 0; i * PAIR_LANES < phase.count; i++) {
        look_ahead(pace);
        close_vector(phase, i, work, output);
    }
}

/* Unrolled, a row that about fits the registers stays in them. */
INLINE void run_straight_row(struct phase open, struct phase close, const char *roots,
                             const char *input, char *output, struct pace *pace) {
    if (is_unrolled(open, close)) {
        look_ahead(pace);
    }
    if (open.count == 1) {
        const struct pair_access access = {.signs = open.gains,
                                           .gains = close.gains,
                                           .source = input,
                                           .destination = output,
                                           .source_stride = PAIR_BYTES,
                                           .destination_stride = PAIR_BYTES};
        open.butterfly(&access, FIRST_PASS | LAST_PASS | ONE_COLUMN | open.variant);
        return;
    }
    pairs work[MOST_STRAIGHT_VECTORS];
    if (!is_unrolled(open, close)) {
        open_all(open, roots, input, work, pace);
        close_all(close, work, output, pace);
        return;
    }
    UNROLLED
    for (int64_t i = 0; i < turns_of(open); i++) {
        open_vector(open, i, roots, input, work);
    }
    UNROLLED
    for (int64_t i = 0; i < turns_of(close); i++) {
        close_vector(close, i, work, output);
    }
}

INLINE void run_straight_rows(pair_butterfly *first, pair_butterfly *last, int64_t radix,
                              int64_t columns, int gains, const char *roots, const char *input,
                              char *output, const struct rows *rows) {
    const int64_t input_pitch = rows->input_pitch, output_pitch = rows->output_pitch;
    const struct phase open = {signs_for(rows), first, gains, radix, columns, columns};
    const struct phase close = {scaled_signs_for(rows), last, gains, columns, radix, columns};
    const int64_t turns = is_unrolled(open, close) ? 1 : turns_of(open) + turns_of(close);
    struct pace pace = take_pace(rows->lookahead, (rows->more + 1) * turns,
                                 2 * radix * columns * PAIR_BYTES / turns);
    for (int64_t more = rows->more;; more--) {
        run_straight_row(open, close, roots, input, output, &pace);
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
            run_straight_rows(pair_butterfly_##radix, pair_butterfly_##columns, radix, columns,    \
                              PLAIN, roots, input, output, rows);                                  \
        } else {                                                                                   \
            run_straight_rows(pair_butterfly_##radix, pair_butterfly_##columns, radix, columns,    \
                              GAINS, roots, input, output, rows);                                  \
        }                                                                                          \
    }
FOR_EACH_STRAIGHT_ROW(DEFINE_STRAIGHT_ROW)

#if LANES > 1
typedef void shared_first_pass(int64_t columns, const char *roots, const char *input, pairs *work,
                               const struct rows *rows);
typedef void shared_last_pass(int64_t radix, const pairs *work, char *output,
                              const struct rows *rows);

INLINE void open_shared(pair_butterfly *butterfly, int64_t radix, int64_t columns,
                        const char *roots, const char *input, pairs *work,
                        const struct rows *rows) {
    struct phase phase = {signs_for(rows), butterfly, GAINS, radix, columns, PITCH};
    struct pace pace = take_pace(rows->lookahead, turns_of(phase), radix * VECTOR_BYTES);
    if (has_plain_copy(radix) && !rows->conjugate) {
        phase.variant = PLAIN;
        open_all(phase, roots, input, work, &pace);
    } else {
        open_all(phase, roots, input, work, &pace);
    }
}

INLINE void close_shared(pair_butterfly *butterfly, int64_t radix, int64_t columns,
                         const pairs *work, char *output, const struct rows *rows) {
    struct phase phase = {scaled_signs_for(rows), butterfly, GAINS, columns, radix, PITCH};
    struct pace pace = take_pace(rows->lookahead, turns_of(phase), columns * VECTOR_BYTES);
    if (has_plain_copy(columns) && has_unit_gains(rows)) {
        phase.variant = PLAIN;
        close_all(phase, work, output, &pace);
    } else {
        close_all(phase, work, output, &pace);
    }
}

#define DEFINE_FIRST_PASS(radix)                                                                   \
    static NOT_INLINE void open_##radix(int64_t columns, const char *roots, const char *input,     \
                                        pairs *work, const struct rows *rows) {                    \
        open_shared(pair_butterfly_##radix, radix, columns, roots, input, work, rows);             \
    }
FOR_EACH_SHARED_FIRST_PASS(DEFINE_FIRST_PASS)

#define DEFINE_LAST_PASS(columns)                                                                  \
    static NOT_INLINE void close_##columns(int64_t radix, const pairs *work, char *output,         \
                                           const struct rows *rows) {                              \
        close_shared(pair_butterfly_##columns, radix, columns, work, output, rows);                \
    }
FOR_EACH_SHARED_LAST_PASS(DEFINE_LAST_PASS)

INLINE void run_shared_rows(shared_first_pass *open, shared_last_pass *close, int64_t radix,
                            int64_t columns, const char *roots, const char *input, char *output,
                            const struct rows *rows) {
    pairs work[MAX_FIRST_RADIX / PAIR_LANES * PITCH];
    for (int64_t row = 0; row <= rows->more; row++) {
        open(columns, roots, input + row * rows->input_pitch, work, rows);
        close(radix, work, output + row * rows->output_pitch, rows);
    }
}

#define DEFINE_SHARED_ROW(radix, columns)                                                          \
    static void rows_##radix##_##columns(const char *roots, const char *input, char *output,       \
                                         const struct rows *rows) {                                \
        run_shared_rows(open_##radix, close_##columns, radix, columns, roots, input, output,       \
                        rows);                                                                     \
    }
FOR_EACH_SHARED_ROW(DEFINE_SHARED_ROW)
#endif

#define LIST_CODELET(radix, columns, operations)                                                   \
    {radix, columns, operations, rows_##radix##_##columns},
const struct codelet OWN(codelets)[] = {FOR_EACH_CODELET(LIST_CODELET){0}};
