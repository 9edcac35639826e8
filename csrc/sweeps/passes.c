#include "sweeps/passes.h"

#include "sweeps/pointwise.h"
#include "system/cpu.h"

static const void *build_twiddles(const struct kernels *kernels, int64_t radix, int64_t span,
                                  struct arena *arena) {
    const int64_t pair_bytes = 2 * kernels->real_bytes;
    char *twiddles = arena_allocate(arena, (radix - 1) * span * pair_bytes);
    for (int64_t k = 1; twiddles && k < radix; k++) {
        write_roots(kernels, (struct progression){radix * span, span, 0, k, 0},
                    twiddles + (k - 1) * pair_bytes, radix - 1);
    }
    return twiddles;
}

/* Root j k, for j and k from 1 to radix / 2, and for further k to fill the last batch. */
static const void *build_matrix(const struct kernels *kernels, int64_t radix, struct arena *arena) {
    const int64_t half = radix / 2, rows = round_up(half, DIRECT_BATCH);
    const int64_t row_bytes = half * 2 * kernels->real_bytes;
    char *matrix = arena_allocate(arena, rows * row_bytes);
    for (int64_t k = 1; matrix && k <= rows; k++) {
        write_roots(kernels, (struct progression){radix, half, k, k, 0},
                    matrix + (k - 1) * row_bytes, 1);
    }
    return matrix;
}

bool passes_build(struct passes *passes, const struct kernels *kernels,
                  const struct radices *radices, int64_t length, struct arena *arena) {
    *passes = (struct passes){.count = radices->count, .value_bytes = kernels->value_bytes};
    passes->levels = arena_allocate_zeros(arena, passes->count * (int64_t)sizeof(struct level));
    int64_t blocks = 1;
    for (int i = 0; passes->levels && i < passes->count; i++) {
        const int64_t radix = radices->radix[i], span = length / blocks / radix;
        const bool direct = radix > MAX_GENERATED_RADIX;
        struct level *level = &passes->levels[i];
        *level = (struct level){
            {radix, span, NULL, NULL}, &kernels->radices[direct ? 0 : radix], blocks};
        if (span > 1) {
            level->pass.twiddles = build_twiddles(kernels, radix, span, arena);
        }
        if (direct) {
            level->pass.matrix = build_matrix(kernels, radix, arena);
        }
        if ((span > 1 && !level->pass.twiddles) || (direct && !level->pass.matrix)) {
            return false;
        }
        if (radix * span * kernels->value_bytes > this_cpu()->caches.level1_bytes * 3 / 4) {
            passes->cached = i + 1;
        }
        blocks *= radix;
    }
    return passes->levels != NULL;
}

/* Depth first, until a block fits the cache. */
void passes_split(const struct passes *passes, int first, int last, char *tile, int64_t blocks) {
    if (first <= passes->cached && first + 1 < last && blocks > 1) {
        const struct pass *pass = &passes->levels[first].pass;
        for (int64_t block = 0; block < blocks; block++) {
            passes_split(passes, first, last, tile, 1);
            tile += pass->radix * pass->span * passes->value_bytes;
        }
    } else if (first < last) {
        const struct level *level = &passes->levels[first];
        level->kernels->split(&level->pass, tile, blocks, 0, level->pass.span);
        passes_split(passes, first + 1, last, tile, blocks * level->pass.radix);
    }
}

void run_levels(const struct transform *transform, int first, int last, char *tile,
                const struct job *job) {
    const struct passes *passes = transform->passes;
    const struct transform *part = transform->parts[0];
    if (first < last) {
        passes_split(passes, first, last, tile, passes->levels[first].blocks);
    }
    for (int64_t offset = 0; part && offset < transform->length; offset += part->length) {
        char *block = tile + offset * passes->value_bytes;
        part->run(part, block, block, job);
    }
}

int64_t passes_frequency(const struct passes *passes, int64_t offset) {
    int64_t frequency = 0;
    for (const struct level *level = passes->levels; level < passes->levels + passes->count;
         level++) {
        frequency += offset / level->pass.span * level->blocks;
        offset %= level->pass.span;
    }
    return frequency;
}
