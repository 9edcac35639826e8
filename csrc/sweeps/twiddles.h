/* The twiddles between the two sweeps of a long transform. */
#ifndef SANGI_SWEEPS_TWIDDLES_H
#define SANGI_SWEEPS_TWIDDLES_H

#include "sweeps/transform.h"

/* Root k * column of some order. A short transform has one table, which rounds less. A long one
 * multiplies two small tables, which is as fast, and much quicker to build. */
struct twiddle_table {
    char *fine;   /* for the first 2^shift columns: `rows` values for each tile */
    char *coarse; /* for each later run of as many columns: `rows` complex numbers */
    int64_t rows;
    int shift;
};

bool twiddles_build(struct twiddle_table *table, const struct kernels *kernels, int64_t order,
                    int64_t rows, int64_t columns, struct arena *arena);

/* For the tile that starts at `column`. */
struct twiddles twiddles_at(const struct twiddle_table *table, const struct kernels *kernels,
                            int64_t column, bool conjugate);

/* Root k * column, for that many columns from `first` on: for each vector of them, a value for each
 * k from 1 to `rows`. The options are those of a placement. The last vector overlaps if it must. */
char *root_matrix(const struct kernels *kernels, int64_t order, int64_t rows, int64_t first,
                  int64_t columns, unsigned options, struct arena *arena);

/* The twiddles of a row's first phase: root k * column, for k from 1 to radix - 1. A long row takes
 * its columns in runs, which share one fine table and each have a coarse factor. */
struct column_twiddles {
    char *fine, *coarse;
    int64_t runs, period, columns;
    int64_t last_start; /* the last run has whole vectors, so it may overlap the one before */
    int64_t coarse_bytes;
};

bool column_twiddles_build(struct column_twiddles *table, const struct kernels *kernels,
                           int64_t order, int64_t radix, int64_t columns, bool mixed,
                           struct arena *arena);

struct column_run {
    int64_t first, count;
    const char *coarse;
};

static inline struct column_run column_run(const struct column_twiddles *table, int64_t run) {
    const bool is_last = run == table->runs - 1;
    return (struct column_run){is_last ? table->last_start : run * table->period,
                               is_last ? table->columns - table->last_start : table->period,
                               run ? table->coarse + (run - 1) * table->coarse_bytes : NULL};
}

#endif
