/* Tables of roots of unity. A function that allocates one gives NULL when out of memory. */
#ifndef SANGI_PASSES_TWIDDLES_H
#define SANGI_PASSES_TWIDDLES_H

#include "passes/pointwise.h"

/* The kernel `roots`, shared among the workers. */
void find_roots(const struct kernels *kernels, struct progression exponents, struct placement place,
                int workers);

/* A table for `struct pointwise`. */
struct stream root_table(const struct kernels *kernels, struct progression exponents,
                         struct arena *arena);

/* Roots as interleaved complex numbers, `stride` of them apart, each followed by its powers up to
 * that one. */
void write_roots(const struct kernels *kernels, struct progression exponents, int64_t powers,
                 char *data, int64_t stride, int workers);

/* Roots alone, as data to be transformed. */
void write_plain_roots(const struct kernels *kernels, struct progression exponents, char *data,
                       int64_t stride);

/* Root k * column, for that many columns: for each vector of them, a split vector
 * for each k from 1 to `powers`. The options are those of a placement. The last vector overlaps if
 * it must.
 */
char *root_matrix(const struct kernels *kernels, int64_t order, int64_t powers, int64_t columns,
                  unsigned options, struct arena *arena);

/* The same for a whole row that is seen as a matrix, in two levels. The columns come in runs, which
 * share one fine table. Each later run has coarse factors, those of its first column. A single run
 * rounds less. Several are as fast, take little cache, and are much quicker to build. */
struct twiddle_table {
    char *fine, *coarse;
    int64_t runs, period, columns;
    int64_t last_start; /* the last run has whole vectors, so it may overlap the one before */
    int64_t column_bytes;
};

/* Of the owner's length. False when out of memory. */
bool twiddles_build(struct twiddle_table *table, const struct transform *owner, int64_t powers,
                    int64_t columns, unsigned options, struct arena *arena);

struct column_run {
    int64_t first, count;
    const char *coarse;
};

static inline struct column_run column_run(const struct twiddle_table *table, int64_t run) {
    const bool is_last = run == table->runs - 1;
    return (struct column_run){is_last ? table->last_start : run * table->period,
                               is_last ? table->columns - table->last_start : table->period,
                               run ? table->coarse + (run - 1) * table->column_bytes : NULL};
}

/* Twiddles tiles and stores them as complex rows. Their sequences are the columns of the table from
 * `first` on, which must fill whole vectors. */
void twiddle_and_store(const struct twiddle_table *table, const struct kernels *kernels,
                       struct tiles tiles, struct view rows, int64_t first, bool conjugate);

#endif
