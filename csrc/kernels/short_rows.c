/* Whole rows of a few values: the first and the last phase as straight code, with every stride a
 * constant, and the loop over rows inside. repertoire.py has the rule for which lengths get one. */
#include "kernels/phases.h"

#include "butterflies.h"

INLINE void run_rows(butterfly_function *first, int64_t radix, butterfly_function *last,
                     int64_t columns, enum variant gains, const char *fine, const char *input,
                     char *output, const struct rows *rows) {
    const int64_t values = vectors_for(radix), pair_bytes = 2 * REAL_BYTES;
    const int64_t input_pitch = rows->input_pitch, output_pitch = rows->output_pitch;
    value bins[MAX_GENERATED_RADIX], work[MAX_GENERATED_RADIX * MAX_GENERATED_RADIX / LANES];
    struct access open = {.gains.im = vector_broadcast(rows->conjugate ? -1 : 1),
                          .source_step = columns * pair_bytes,
                          .bins = bins};
    struct access close = {.gains = gains_for(rows),
                           .source_step = values * VALUE_BYTES,
                           .destination_step = radix * pair_bytes};
    for (int64_t more = rows->more;; more--, input += input_pitch, output += output_pitch) {
        fine = afresh(fine); /* or else the twiddles are copied to the stack, ahead of the loop */
        for (int64_t i = 0; i < vectors_for(columns); i++) {
            const int64_t column = vector_start(i, columns);
            open.source = input + column * pair_bytes;
            open.fine = fine + i * (radix - 1) * VALUE_BYTES;
            first(&open, gains | (columns == 1 ? OPENING | UNTWIDDLED : OPENING));
            char *starts[LANES];
            UNROLLED
            for (int lane = 0; lane < LANES; lane++) {
                starts[lane] = (char *)(work + (column + lane) * values);
            }
            turn_bins(bins, radix, starts);
        }
        SHORT_LOOP
        for (int64_t i = 0; i < values; i++) {
            close.source = (const char *)(work + i);
            close.destination = output + vector_start(i, radix) * pair_bytes;
            last(&close, gains | CLOSING);
        }
        if (!more) {
            return;
        }
    }
}

#define DEFINE_SHORT_ROW(radix, columns)                                                           \
    static void rows_##radix##_##columns(const char *fine, const char *input, char *output,        \
                                         const struct rows *rows) {                                \
        if (needs_gains(rows)) {                                                                   \
            run_rows(butterfly_##radix, radix, butterfly_##columns, columns, GAINS, fine, input,   \
                     output, rows);                                                                \
        } else {                                                                                   \
            run_rows(butterfly_##radix, radix, butterfly_##columns, columns, PLAIN, fine, input,   \
                     output, rows);                                                                \
        }                                                                                          \
    }
FOR_EACH_SHORT_ROW(DEFINE_SHORT_ROW)

#define LIST_SHORT_ROW(radix, columns) {radix, columns, rows_##radix##_##columns},
const struct short_row OWN(short_rows)[] = {FOR_EACH_SHORT_ROW(LIST_SHORT_ROW){0, 0, NULL}};
