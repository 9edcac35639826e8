#include "passes/passes.h"

#include <string.h>

#include "passes/twiddles.h"
#include "planner/team.h"
#include "planner/thresholds.h"
#include "system/threads.h"

/* Each offset's twiddles stand `copies` times in a row. */
static const void *build_twiddles(const struct kernels *kernels, int64_t radix, int64_t span,
                                  int64_t copies, struct arena *arena) {
    const int64_t complex_bytes = 2 * kernels->real_bytes, bytes = (radix - 1) * complex_bytes;
    char *twiddles = arena_allocate(arena, span * copies * bytes);
    if (twiddles) {
        write_roots(kernels, (struct progression){radix * span, span, 0, 1, 0}, radix - 1, twiddles,
                    (radix - 1) * copies, arena->workers);
    }
    for (int64_t offset = 0; twiddles && copies > 1 && offset < span; offset++) {
        char *original = twiddles + offset * copies * bytes;
        for (int64_t copy = 1; copy < copies; copy++) {
            memcpy(original + copy * bytes, original, (size_t)bytes);
        }
    }
    return twiddles;
}

/* Root j k, for j and k from 1 to radix / 2, and for further k to fill the last batch. */
const void *direct_matrix(const struct kernels *kernels, int64_t radix, struct arena *arena) {
    const int64_t half = radix / 2, rows = round_up(half, MAX_DIRECT_BATCH);
    const int64_t row_bytes = half * 2 * kernels->real_bytes;
    char *matrix = arena_allocate(arena, rows * row_bytes);
    if (matrix) {
        write_roots(kernels, (struct progression){radix, rows, 1, 1, 0}, half, matrix, half, 1);
    }
    return matrix;
}

bool passes_build(struct passes *passes, const struct transform *owner, int64_t length,
                  int64_t width, struct arena *arena) {
    const struct radices *radices = &owner->recipe->radices;
    const struct kernels *kernels = owner->kernels;
    *passes = (struct passes){NULL, radices->count, 0, kernels->split_bytes};
    passes->levels = arena_allocate_zeros(arena, passes->count * (int64_t)sizeof(struct level));
    int64_t blocks = 1;
    for (int i = 0; passes->levels && i < passes->count; i++) {
        const int64_t radix = radices->radix[i], span = length / blocks / radix;
        const bool direct = radix > MAX_GENERATED_RADIX;
        struct level *level = &passes->levels[i];
        const int64_t stride = span * width * kernels->split_bytes, pitch = radix * stride;
        *level = (struct level){{radix, span * width, stride, NULL, NULL, false, pitch},
                                &kernels->radices[direct ? 0 : radix],
                                &kernels->fused[direct ? 0 : radix],
                                blocks};
        passes->cached += pitch > level1_room(owner->recipe->problem.machine);
        const bool has_twiddles = span > 1 || (i == 0 && owner->recipe->algorithm == THREE_PHASES);
        if (has_twiddles) {
            level->pass.twiddles = build_twiddles(kernels, radix, span, i ? width : 1, arena);
        }
        if (direct) {
            level->pass.matrix = direct_matrix(kernels, radix, arena);
        }
        if ((has_twiddles && !level->pass.twiddles) || (direct && !level->pass.matrix)) {
            return false;
        }
        blocks *= radix;
    }
    return passes->levels != NULL;
}

/* Depth first, until a block fits the cache. */
void passes_dif(const struct passes *passes, int first, int last, char *tile, int64_t blocks,
                struct lookahead *lookahead) {
    if (first <= passes->cached && first + 1 < last && blocks > 1) {
        const struct pass *pass = &passes->levels[first].pass;
        for (int64_t block = 0; block < blocks; block++) {
            passes_dif(passes, first, last, tile, 1, lookahead);
            tile += pass->pitch;
        }
    } else if (first < last) {
        const struct level *level = &passes->levels[first];
        level->kernels->dif(&level->pass, tile, blocks, 0, level->pass.span, lookahead);
        passes_dif(passes, first + 1, last, tile, blocks * level->pass.radix, lookahead);
    }
}

void passes_dit_by_blocks(const struct passes *passes, int first, char *tile, int64_t blocks,
                          struct lookahead *lookahead) {
    const struct level *level = &passes->levels[first];
    for (; blocks--; tile += level->pass.pitch) {
        passes_dit(passes, first + 1, tile, level->pass.radix, lookahead);
        level->kernels->dit(&level->pass, tile, 1, 0, level->pass.span, lookahead);
    }
}

int shared_level(const struct passes *passes, int workers) {
    int level = 1;
    while (level < passes->cached && level + 1 < passes->count &&
           leaves_idle(workers, passes->levels[level].blocks)) {
        level++;
    }
    return level;
}

struct shared_pass {
    const struct pass *pass;
    pass_kernel *kernel;
    char *tile;
};

static void run_butterflies(const void *context, int64_t first, int64_t last, int worker) {
    const struct shared_pass *own = context;
    const int64_t span = own->pass->span;
    (void)worker;
    for (int64_t start = first / span * span; start < last; start += span) {
        own->kernel(own->pass, own->tile + start / span * own->pass->pitch, 1,
                    larger(0, first - start), smaller(span, last - start), NULL);
    }
}

void share_pass(const struct level *level, bool is_dit, char *tile, int workers) {
    threads_run(workers, level->blocks * level->pass.span, run_butterflies,
                &(struct shared_pass){&level->pass,
                                      is_dit ? level->kernels->dit : level->kernels->dif, tile});
}

/* Each pass settles one more digit of the bin, the lowest first. */
int64_t passes_positions(const struct passes *passes, int64_t unit, uint32_t *position) {
    int64_t known = 1;
    position[0] = 0;
    for (int i = 0; i < passes->count; i++) {
        const struct pass *pass = &passes->levels[i].pass;
        const uint32_t stride = (uint32_t)(pass->span * unit);
        for (int64_t k = known; k < known * pass->radix; k++) {
            position[k] = position[k - known] + stride;
        }
        known *= pass->radix;
    }
    return known;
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
