/* Whole rows of a few values: the first and the last phase as straight code, with every stride a
 * constant, and the loop over rows inside. repertoire.py has the rule for which lengths get one. */
#include "kernels/phases.h"

#include "butterflies.h"

enum { UNROLLED_VALUES = 12 };

/* A row for each column, and for each lane that a vector of columns may leave idle. */
#define WORK_OF(radix, columns)                                                                    \
    char of_##radix##_##columns[((columns) + LANES - 1) * (((radix) + LANES - 1) / LANES)];
union work_values {
    FOR_EACH_SHORT_ROW(WORK_OF)
};
enum { MOST_VALUES = sizeof(union work_values) };

/* Constants wherever these functions are inlined. */
struct shape {
    butterfly_function *first, *last;
    int64_t radix, columns;
    enum variant gains;
};

INLINE void open_vector(struct shape shape, int64_t i, struct access open, value *work) {
    const bool has_few = shape.columns < LANES;
    const int64_t column = has_few ? 0 : vector_start(i, shape.columns);
    value bins[MAX_FIRST_RADIX];
    open.source += column * PAIR_BYTES;
    open.fine += i * (shape.radix - 1) * VALUE_BYTES;
    open.bins = bins;
    open.radix = shape.radix;
    shape.first(&open, OPENING | shape.gains |
                           (shape.columns == 1 ? UNTWIDDLED
                            : has_few          ? FEW_COLUMNS
                                               : PLAIN));
    char *starts[LANES];
    UNROLLED
    for (int lane = 0; lane < LANES; lane++) {
        starts[lane] = (char *)(work + (column + lane) * vectors_for(shape.radix));
    }
    turn_bins(bins, shape.radix, starts, false);
}

INLINE void close_vector(struct shape shape, int64_t i, struct access close, const value *work) {
    close.source = (const char *)(work + i);
    close.destination += vector_start(i, shape.radix) * PAIR_BYTES;
    shape.last(&close, shape.gains | CLOSING);
}

/* Unrolled, a row that about fits the registers stays in them. */
INLINE void run_row(struct shape shape, struct access open, struct access close) {
    const int64_t openings = vectors_for(shape.columns), closings = vectors_for(shape.radix);
    value work[MOST_VALUES];
    if (shape.columns * closings <= UNROLLED_VALUES || LANES == 1) {
        UNROLLED
        for (int64_t i = 0; i < openings; i++) {
            open_vector(shape, i, open, work);
        }
        UNROLLED
        for (int64_t i = 0; i < closings; i++) {
            close_vector(shape, i, close, work);
        }
        return;
    }
    for (int64_t i = 0; i < openings; i++) {
        open_vector(shape, i, open, work);
    }
    for (int64_t i = 0; i < closings; i++) {
        close_vector(shape, i, close, work);
    }
}

INLINE void run_rows(struct shape shape, const char *fine, const char *input, char *output,
                     const struct rows *rows) {
    const int64_t input_pitch = rows->input_pitch, output_pitch = rows->output_pitch;
    struct access open = {.gains.im = vector_broadcast(rows->conjugate ? -1 : 1),
                          .source = input,
                          .source_step = shape.columns * PAIR_BYTES};
    struct access close = {.gains = gains_for(rows),
                           .destination = output,
                           .source_step = vectors_for(shape.radix) * VALUE_BYTES,
                           .destination_step = shape.radix * PAIR_BYTES};
    for (int64_t more = rows->more;; more--) {
        open.fine =
            afresh(fine); /* or else the twiddles are copied to the stack, ahead of the loop */
        run_row(shape, open, close);
        if (!more) {
            return;
        }
        open.source += input_pitch;
        close.destination += output_pitch;
    }
}

#define DEFINE_SHORT_ROW(radix, columns)                                                           \
    static void rows_##radix##_##columns(const char *fine, const char *input, char *output,        \
                                         const struct rows *rows) {                                \
        if (needs_gains(rows)) {                                                                   \
            run_rows(                                                                              \
                (struct shape){butterfly_##radix, butterfly_##columns, radix, columns, GAINS},     \
                fine, input, output, rows);                                                        \
        } else {                                                                                   \
            run_rows(                                                                              \
                (struct shape){butterfly_##radix, butterfly_##columns, radix, columns, PLAIN},     \
                fine, input, output, rows);                                                        \
        }                                                                                          \
    }
FOR_EACH_SHORT_ROW(DEFINE_SHORT_ROW)

#define LIST_SHORT_ROW(radix, columns)                                                             \
    {radix, columns, OPERATIONS_##columns, rows_##radix##_##columns},
const struct short_row OWN(short_rows)[] = {FOR_EACH_SHORT_ROW(LIST_SHORT_ROW){0}};
