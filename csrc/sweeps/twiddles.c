#include "sweeps/twiddles.h"

#include "sweeps/pointwise.h"

enum { MAX_FULL_TABLE = 8192, FINE_TABLE_BYTES = 12 << 10 };

bool twiddles_build(struct twiddle_table *table, const struct kernels *kernels, int64_t order,
                    int64_t rows, int64_t columns, struct arena *arena) {
    const int64_t lanes = kernels->lanes, tiles = divide_up(columns, lanes);
    const int64_t tile_bytes = rows * kernels->value_bytes, pair_bytes = 2 * kernels->real_bytes;
    table->rows = rows;
    /* A tile's worth of columns, but at least 8, or the coarse table would not be small. */
    table->shift = rows * columns <= MAX_FULL_TABLE ? 32 : lanes > 8 ? 4 : 3;
    const int64_t period = smaller(tiles * lanes, (int64_t)1 << table->shift);
    const int64_t runs = (columns - 1) >> table->shift;
    table->fine = arena_allocate(arena, period * rows * pair_bytes);
    table->coarse = arena_allocate(arena, runs * rows * pair_bytes);
    if (!table->fine || !table->coarse) {
        return false;
    }
    for (int64_t column = 0; column < period; column++) {
        char *first =
            table->fine + column / lanes * tile_bytes + column % lanes * kernels->real_bytes;
        kernels->roots(&(struct progression){order, rows, 0, column % order, 0},
                       &(struct placement){first, 2 * lanes, 2 * lanes * lanes, lanes, 0, 0, 0});
    }
    for (int64_t run = 0; run < runs; run++) {
        const int64_t column = (run + 1) * period;
        write_roots(kernels, (struct progression){order, rows, 0, column, 0}, 1,
                    table->coarse + run * rows * pair_bytes, 1);
    }
    return true;
}

struct twiddles twiddles_at(const struct twiddle_table *table, const struct kernels *kernels,
                            int64_t column, bool conjugate) {
    const int64_t run = column >> table->shift, within = column - (run << table->shift);
    const int64_t column_bytes = table->rows * 2 * kernels->real_bytes;
    return (struct twiddles){table->fine + within * column_bytes,
                             run ? table->coarse + (run - 1) * column_bytes : NULL, conjugate};
}

char *root_matrix(const struct kernels *kernels, int64_t order, int64_t rows, int64_t first,
                  int64_t columns, unsigned options, struct arena *arena) {
    const int64_t lanes = kernels->lanes, halves = options & PAIRED_ROOTS && lanes > 1 ? 2 : 1;
    const int64_t width = lanes / halves, whole = columns / width;
    char *matrix = arena_allocate(arena, divide_up(columns, width) * rows * kernels->value_bytes);
    struct placement place = {matrix,   1,        halves * 2 * lanes * rows, lanes, options,
                              rows - 1, 2 * lanes};
    if (matrix && rows) {
        kernels->roots(&(struct progression){order, whole * width, first, 1, 0}, &place);
    }
    if (matrix && rows && whole * width < columns) {
        place.data = matrix + whole * rows * kernels->value_bytes;
        kernels->roots(&(struct progression){order, width, first + columns - width, 1, 0}, &place);
    }
    return matrix;
}

bool column_twiddles_build(struct column_twiddles *table, const struct kernels *kernels,
                           int64_t order, int64_t radix, int64_t columns, bool mixed,
                           struct arena *arena) {
    const int64_t lanes = kernels->lanes, pair_bytes = 2 * kernels->real_bytes;
    const int64_t vector_bytes = (radix - 1) * kernels->value_bytes;
    int64_t vectors = divide_up(columns, lanes);
    if (vectors * vector_bytes > MAX_FULL_TABLE_BYTES) {
        vectors = divide_up(FINE_TABLE_BYTES, vector_bytes);
    }
    const int64_t period = vectors * lanes, runs = divide_up(columns, period);
    const int64_t rest = round_up(columns - (runs - 1) * period, lanes);
    *table = (struct column_twiddles){.fine = root_matrix(kernels, order, radix - 1, 0,
                                                          smaller(period, columns),
                                                          mixed ? MIXED_ROOTS : 0, arena),
                                      .runs = runs,
                                      .period = period,
                                      .columns = columns,
                                      .last_start = runs > 1 ? columns - rest : 0,
                                      .coarse_bytes = (radix - 1) * pair_bytes};
    table->coarse = arena_allocate(arena, (runs - 1) * table->coarse_bytes);
    if (!table->fine || !table->coarse) {
        return false;
    }
    if (runs > 1) {
        write_roots(kernels, (struct progression){order, runs - 2, period, period, 0}, radix - 1,
                    table->coarse, radix - 1);
        write_roots(kernels, (struct progression){order, 1, table->last_start, 0, 0}, radix - 1,
                    table->coarse + (runs - 2) * table->coarse_bytes, radix - 1);
    }
    return true;
}
