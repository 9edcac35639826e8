#include "planner/blocking.h"

#include "planner/schedule.h"
#include "planner/thresholds.h"

enum {
    MAX_FULL_TABLE_BYTES = 128 << 10, /* beyond it, loading a twiddle costs more than a product */
    FINE_TABLE_BYTES = 12 << 10,      /* so that it stays in the first cache */
    LEAST_FINE_COLUMNS = 8,           /* or the coarse table would not be small */
};

int64_t fine_columns(const struct kernels *kernels, int64_t powers, int64_t columns) {
    const int64_t vector_bytes = powers * kernels->value_bytes, lanes = kernels->lanes;
    if (divide_up(columns, lanes) * vector_bytes <= MAX_FULL_TABLE_BYTES) {
        return round_up(columns, lanes);
    }
    return larger(divide_up(FINE_TABLE_BYTES, vector_bytes) * lanes, LEAST_FINE_COLUMNS);
}

/* How many of the first `most` passes over that many values have blocks too large for the cache. */
static int count_outer_passes(const struct recipe *recipe, int64_t values, int most) {
    const int64_t room = level1_room(recipe->problem.machine) / recipe->kernels->value_bytes;
    int count = 0;
    while (count < most && values > room) {
        values /= recipe->radices.radix[count++];
    }
    return count;
}

static void add_buffers(struct recipe *recipe, int64_t count, int64_t reals) {
    recipe->needs.buffer_bytes = buffer_bytes(recipe, reals);
    recipe->needs.scratch_bytes += count * recipe->needs.buffer_bytes;
}

/* Where the radix fills whole vectors, a long row is worked on in the output, and has no buffer.
 * But the first phase scatters its stores, so distant rows share a buffer, which stays in the
 * cache. Shorter ones need none, since the lookahead fetches their output at no cost. */
static void block_phases(struct recipe *recipe) {
    const struct machine *machine = recipe->problem.machine;
    const struct kernels *kernels = recipe->kernels;
    const int64_t radix = recipe->first_radix, columns = recipe->problem.length / radix;
    const int64_t values = columns * divide_up(radix, kernels->lanes);
    const int64_t bytes = values * kernels->value_bytes;
    const bool prefetches = uses(machine, _LONG_ROW_PREFETCH);
    recipe->blocking = (struct blocking){
        .avoids_output = recipe->problem.is_distant && 2 * bytes > early_bytes(machine) &&
                         radix % kernels->lanes == 0,
        .outer_passes = count_outer_passes(recipe, values, recipe->radices.count),
        .fine_columns = fine_columns(kernels, radix - 1, columns),
        .prefetches_input = prefetches && bytes >= machine->level2.bytes,
        .prefetches_work = prefetches && bytes > far_bytes(machine)};
    recipe->needs.works_in_place =
        radix % kernels->lanes || bytes <= machine->level2.bytes || recipe->blocking.avoids_output;
    add_buffers(recipe, recipe->needs.works_in_place, bytes / kernels->real_bytes);
}

/* The product takes whole blocks of the last pass, even if one does not fit the cache. By a child,
 * it takes two buffers, but the output can be one of them. */
static void block_convolution(struct recipe *recipe) {
    const struct recipe *child = recipe->children[0];
    const bool along = recipe->problem.layout == ALONG;
    if (child) {
        const int64_t length = child->problem.length;
        add_buffers(recipe, along && length < recipe->problem.length ? 1 : 2,
                    child->problem.family == REAL ? length + 2 : 2 * length);
        return;
    }
    const int64_t values = recipe->padded / (along ? recipe->kernels->lanes : 1);
    add_buffers(recipe, 1, 2 * recipe->padded);
    recipe->blocking.outer_passes = count_outer_passes(recipe, values, recipe->radices.count - 1);
    if (recipe->algorithm == CYCLIC_CONVOLUTION) {
        recipe->blocking.period = shared_blocks(recipe->problem.machine, recipe->kernels, values);
    }
    if (recipe->blocking.outer_passes) {
        recipe->blocking.piece = divide_up(early_bytes(recipe->problem.machine),
                                           recipe->radices.radix[0] * recipe->kernels->value_bytes);
    }
}

/* The next three algorithms always have their children.
 * NOLINTBEGIN(clang-analyzer-core.NullDereference) */
static void block_half_length(struct recipe *recipe) {
    const struct machine *machine = recipe->problem.machine;
    const int64_t n = recipe->problem.length, bytes = buffer_bytes(recipe, n);
    recipe->blocking.rows =
        recipe->children[0]->needs.takes_many ? larger(1, waiting_bytes(machine) / bytes) : 1;
    recipe->blocking.is_short = bytes <= resident_bytes(machine);
    add_buffers(recipe, recipe->blocking.rows, n);
}

/* A row as a matrix with as many rows as child 0 is long. Its columns are transformed, and `kept`
 * bins of each are written as a row, `pitch` apart. The columns of that are transformed in place.
 */
static bool block_matrix(struct recipe *recipe, int64_t kept, int64_t pitch, struct arena *arena) {
    const int64_t rows = recipe->children[0]->problem.length;
    const int64_t columns = recipe->children[1]->problem.length;
    const int64_t pair_bytes = 2 * recipe->kernels->real_bytes;
    struct schedule *schedules = arena_allocate(arena, 2 * sizeof *schedules);
    if (!schedules) {
        return false;
    }
    struct sweep sweep = {.source = view_of(NULL, rows, columns * pair_bytes, pair_bytes, 2),
                          .destination = view_of(NULL, kept, pair_bytes, pitch, 2),
                          .padded_count = rows,
                          .sequences = columns,
                          .repeats = 1,
                          .footprint = 2 * columns * pitch,
                          .is_twiddled = recipe->algorithm != PRIME_FACTOR};
    schedules[0] = choose_schedule(&sweep, recipe->children[0], 1);
    sweep.source = sweep.destination = view_of(NULL, columns, pitch, pair_bytes, 2);
    sweep.padded_count = columns;
    sweep.sequences = kept;
    sweep.is_twiddled = false;
    schedules[1] = choose_schedule(&sweep, recipe->children[1], 1);
    recipe->blocking.schedules = schedules;
    recipe->blocking.fine_columns = fine_columns(recipe->kernels, kept - 1, columns);
    recipe->needs.worker_bytes = larger(schedules[0].scratch_bytes, schedules[1].scratch_bytes);
    return true;
}

/* Its first sweep is its own, with two tiles. */
static bool block_paired_columns(struct recipe *recipe, struct arena *arena) {
    const struct recipe *child = recipe->children[0];
    const int64_t rows = child->problem.length, kept = rows / 2 + 1;
    add_buffers(recipe, recipe->children[1]->problem.length, 2 * kept);
    if (!block_matrix(recipe, kept, recipe->needs.buffer_bytes, arena)) {
        return false;
    }
    recipe->needs.worker_bytes =
        larger(recipe->blocking.schedules[1].scratch_bytes,
               child->needs.scratch_bytes + 2 * buffer_bytes(child, 2 * (rows + 1)));
    return true;
}

/* NOLINTEND(clang-analyzer-core.NullDereference) */

static bool takes_many(const struct recipe *recipe) {
    enum {
        ROWS = 1 << MATRIX_PRODUCT | 1 << SHORT_ROW | 1 << REAL_ROW | 1 << THREE_PHASES,
        TILES = 1 << HALF_COSINE | 1 << HARTLEY | 1 << MAKHOUL | 1 << QUARTER_WAVE |
                1 << REAL_BUTTERFLIES | 1 << PACKING | 1 << COOLEY_TUKEY | 1 << EVEN_AND_ODD,
        EITHER = 1 << HALF_LENGTH | 1 << MIRRORING
    };
    return (EITHER | (recipe->problem.layout == ALONG ? ROWS : TILES)) & 1 << recipe->algorithm;
}

bool choose_blocking(struct recipe *recipe, struct arena *arena) {
    const struct kernels *kernels = recipe->kernels;
    const int64_t n = recipe->problem.length, radix = recipe->first_radix;
    const int64_t inner = recipe->children[0] ? recipe->children[0]->problem.length : 0;
    const bool along = recipe->problem.layout == ALONG;
    struct needs *needs = &recipe->needs;
    *needs = (struct needs){.takes_many = takes_many(recipe)};
    for (int i = 0; i < 2 && recipe->children[i]; i++) {
        const struct recipe *child = recipe->children[i];
        if (child->problem.layout == recipe->problem.layout) {
            needs->scratch_bytes = larger(needs->scratch_bytes, child->needs.scratch_bytes);
            needs->worker_bytes = larger(needs->worker_bytes, child->needs.worker_bytes);
        }
    }
    switch (recipe->algorithm) {
    case COOLEY_TUKEY:
        recipe->blocking.outer_passes = count_outer_passes(recipe, n, recipe->radices.count);
        break;
    case MATRIX_PRODUCT:
    case SHORT_ROW:
    case REAL_ROW:
        needs->works_in_place = recipe->problem.family == COMPLEX;
        break;
    case THREE_PHASES:
        block_phases(recipe);
        break;
    case BLUESTEIN:
    case RADER:
    case CYCLIC_CONVOLUTION:
        block_convolution(recipe);
        break;
    case FOUR_STEP:
    case PRIME_FACTOR:
        add_buffers(recipe, recipe->algorithm == PRIME_FACTOR, 2 * n);
        return !along || block_matrix(recipe, inner, inner * 2 * kernels->real_bytes, arena);
    case PAIRED_COLUMNS:
        return block_paired_columns(recipe, arena);
    case HALF_LENGTH:
        if (along) {
            block_half_length(recipe);
        }
        break;
    case REAL_BUTTERFLIES:
        add_buffers(recipe, along ? radix / 2 + 1 : inner > 0, along ? 2 * inner : n + 1);
        recipe->blocking.fine_columns = along ? fine_columns(kernels, radix / 2, inner) : 0;
        break;
    case MIRRORING:
        recipe->blocking.rows =
            larger(1, row_block_bytes(recipe->problem.machine) / buffer_bytes(recipe, 2 * n));
        break;
    case PACKING:
    case HALF_COSINE:
    case MAKHOUL:
        needs->works_in_place = recipe->algorithm == PACKING;
        add_buffers(recipe, !along ? 0 : recipe->algorithm == MAKHOUL ? 2 : 1, n + 2);
        break;
    case HARTLEY:
        add_buffers(recipe, 1, n + 1);
        break;
    case EXTENSION:
        add_buffers(recipe, 1 + along, inner + 2);
        break;
    case EVEN_AND_ODD:
        add_buffers(recipe, along ? 4 : 0, n / 2 + 1);
        break;
    case WIDENING:
        add_buffers(recipe, 1 + along, 2 * n);
        break;
    case QUARTER_WAVE:
    case SEPARATION:
        add_buffers(recipe, recipe->algorithm == QUARTER_WAVE ? 2 : 1, 2 * inner);
        break;
    }
    return true;
}
