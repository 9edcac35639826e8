#include "passes/twiddles.h"

#include "planner/phases.h"
#include "planner/thresholds.h"
#include "system/threads.h"

struct shared_roots {
    const struct kernels *kernels;
    struct progression exponents;
    struct placement place;
};

/* An order whose array fits in memory is too small for these sums to overflow. */
static void find_shares(const void *context, int64_t first, int64_t last, int worker) {
    struct shared_roots own = *(const struct shared_roots *)context;
    struct progression *exponents = &own.exponents;
    (void)worker;
    for (int64_t i = 0; i < first; i++) {
        exponents->first +=
            SHARE * exponents->stride + SHARE * (SHARE - 1) / 2 * exponents->acceleration;
        exponents->first %= exponents->order;
        exponents->stride =
            (exponents->stride + SHARE * exponents->acceleration) % exponents->order;
    }
    exponents->count = smaller(exponents->count, last * SHARE) - first * SHARE;
    own.place.data = (char *)own.place.data + first * SHARE / own.kernels->lanes *
                                                  own.place.vector_stride * own.kernels->real_bytes;
    own.kernels->roots(exponents, &own.place);
}

void find_roots(const struct kernels *kernels, struct progression exponents, struct placement place,
                int workers) {
    threads_run(workers, divide_up(exponents.count, SHARE), find_shares,
                &(struct shared_roots){kernels, exponents, place});
}

/* The kernel finds powers by multiplying, which loses digits beyond MAX_DIRECT_RADIX. So more are
 * found as a progression of their own for each root, whose exponents must then be evenly spaced. */
static void place_roots(const struct kernels *kernels, struct progression exponents,
                        struct placement to, int workers) {
    const int64_t lanes = kernels->lanes;
    if (to.powers < MAX_DIRECT_RADIX) {
        find_roots(kernels, exponents, to, workers);
    }
    for (int64_t i = 0; to.powers >= MAX_DIRECT_RADIX && i < exponents.count; i++) {
        const int64_t exponent = (exponents.first + i * exponents.stride) % exponents.order;
        const int64_t reals = i / lanes * to.vector_stride + i % lanes * to.stride;
        kernels->roots(&(struct progression){exponents.order, to.powers + 1, exponent, exponent, 0},
                       &(struct placement){(char *)to.data + reals * kernels->real_bytes,
                                           to.power_stride, lanes * to.power_stride, to.imaginary,
                                           0, 0, 0});
    }
}

struct stream root_table(const struct kernels *kernels, struct progression exponents,
                         struct arena *arena) {
    const int64_t pitch = staggered(exponents.count * kernels->real_bytes) / kernels->real_bytes;
    char *data = arena_allocate(arena, 2 * pitch * kernels->real_bytes);
    if (data) {
        find_roots(kernels, exponents,
                   (struct placement){data, 1, kernels->lanes, pitch, PLAIN_ROOTS, 0, 0},
                   arena->workers);
    }
    return parts(data, 0, UP, pitch, UP);
}

void write_roots(const struct kernels *kernels, struct progression exponents, int64_t powers,
                 char *data, int64_t stride, int workers) {
    place_roots(
        kernels, exponents,
        (struct placement){data, 2 * stride, 2 * stride * kernels->lanes, 1, 0, powers - 1, 2},
        workers);
}

void write_plain_roots(const struct kernels *kernels, struct progression exponents, char *data,
                       int64_t stride) {
    kernels->roots(&exponents, &(struct placement){data, 2 * stride, 2 * stride * kernels->lanes, 1,
                                                   PLAIN_ROOTS, 0, 0});
}

char *root_matrix(const struct kernels *kernels, int64_t order, int64_t powers, int64_t columns,
                  unsigned options, struct arena *arena) {
    const int64_t lanes = kernels->lanes, halves = options & INTERLEAVED_ROOTS && lanes > 1 ? 2 : 1;
    const int64_t width = lanes / halves, whole = columns / width;
    char *matrix = arena_allocate(arena, divide_up(columns, width) * powers * kernels->split_bytes);
    struct placement place = {matrix,     1,        halves * 2 * lanes * powers, lanes, options,
                              powers - 1, 2 * lanes};
    if (matrix && powers) {
        place_roots(kernels, (struct progression){order, whole * width, 0, 1, 0}, place, 1);
    }
    if (matrix && powers && whole * width < columns) {
        place.data = matrix + whole * powers * kernels->split_bytes;
        place_roots(kernels, (struct progression){order, width, columns - width, 1, 0}, place, 1);
    }
    return matrix;
}

bool twiddles_build(struct twiddle_table *table, const struct transform *owner, int64_t powers,
                    int64_t columns, unsigned options, struct arena *arena) {
    const struct kernels *kernels = owner->kernels;
    const int64_t order = owner->length, period = fine_columns(kernels, powers, columns);
    const int64_t runs = divide_up(columns, period), bytes = powers * 2 * kernels->real_bytes;
    const int64_t rest = round_up(columns - (runs - 1) * period, kernels->lanes);
    *table = (struct twiddle_table){
        .fine = root_matrix(kernels, order, powers, smaller(period, columns), options, arena),
        .runs = runs,
        .period = period,
        .columns = columns,
        .last_start = runs > 1 ? columns - rest : 0,
        .column_bytes = bytes};
    table->coarse = arena_allocate(arena, (runs - 1) * bytes);
    if (table->coarse && runs > 1) {
        write_roots(kernels, (struct progression){order, runs - 2, period, period, 0}, powers,
                    table->coarse, powers, arena->workers);
        write_roots(kernels, (struct progression){order, 1, table->last_start, 0, 0}, powers,
                    table->coarse + (runs - 2) * bytes, powers, 1);
    }
    return table->fine && table->coarse;
}

void twiddle_and_store(const struct twiddle_table *table, const struct kernels *kernels,
                       struct tiles tiles, struct view rows, int64_t first, bool conjugate) {
    const int64_t end = first + tiles.sequences;
    for (int64_t column = first; column < end; column += kernels->lanes) {
        const struct twiddles twiddles = {
            table->fine + column % table->period * table->column_bytes,
            column_run(table, column / table->period).coarse, conjugate};
        tiles.sequences = smaller(kernels->lanes, end - column);
        kernels->store_twiddled(&tiles, &rows, &twiddles);
        tiles.data += tiles.pitch;
        rows.data += tiles.sequences * rows.pitch;
    }
}
