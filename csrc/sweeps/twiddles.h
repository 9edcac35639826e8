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

#endif
