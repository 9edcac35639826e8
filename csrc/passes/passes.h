/* A sequence of in-place Cooley-Tukey passes over a tile. */
#ifndef SANGI_PASSES_PASSES_H
#define SANGI_PASSES_PASSES_H

#include "passes/transform.h"

struct level {
    struct pass pass;
    const struct radix_kernels *kernels;
    const struct fused_kernels *fused;
    int64_t blocks; /* in the whole tile: the product of the earlier radices */
};

struct passes {
    struct level *levels;
    int count;
    int cached; /* the first level whose blocks fit L1 */
    int64_t split_bytes;
};

/* `length` is the product of the owner's radices and of the length of any transform that follows
 * them. Each element is `width` split vectors. With more than one, only a last pass can run level
 * 0.
 */
bool passes_build(struct passes *passes, const struct transform *owner, int64_t length,
                  int64_t width, struct arena *arena);

/* Runs the levels [first, last) over `blocks` consecutive blocks of level `first`. */
void passes_dif(const struct passes *passes, int first, int last, char *tile, int64_t blocks,
                struct lookahead *lookahead);

/* The way back, from the last level up to `first`. The first form goes depth first. */
void passes_dit_by_blocks(const struct passes *passes, int first, char *tile, int64_t blocks,
                          struct lookahead *lookahead);

static inline void passes_dit(const struct passes *passes, int first, char *tile, int64_t blocks,
                              struct lookahead *lookahead) {
    const struct level *top = passes->levels + first, *level = passes->levels + passes->count;
    if (first <= passes->cached && first + 1 < passes->count) {
        passes_dit_by_blocks(passes, first, tile, blocks, lookahead);
        return;
    }
    while (level-- > top) {
        int64_t count = blocks;
        for (const struct level *above = top; above < level; above++) {
            count *= above->pass.radix;
        }
        level->kernels->dit(&level->pass, tile, count, 0, level->pass.span, lookahead);
    }
}

/* Workers take whole blocks of this level, which is the first after 0 to have enough for them. It
 * is no later than `cached`. */
int shared_level(const struct passes *passes, int workers);

/* One earlier level's DIF or DIT pass over the whole tile, shared by its butterflies. */
void share_pass(const struct level *level, bool is_dit, char *tile, int workers);

/* Where the DIF passes leave each bin, with `unit` for a split vector. Returns the product of the
 * radices. */
int64_t passes_positions(const struct passes *passes, int64_t unit, uint32_t *position);

/* The roots of the direct butterfly. NULL when out of memory. */
const void *direct_matrix(const struct kernels *kernels, int64_t radix, struct arena *arena);

static inline const struct level *last_level(const struct transform *transform) {
    return &transform->passes->levels[transform->passes->count - 1];
}

/* The level's butterflies at one offset, for split vectors that are `stride` bytes apart. Its
 * blocks are then the neighbouring split vectors of those rows. */
static inline struct pass pass_along_rows(const struct kernels *kernels, const struct level *level,
                                          int64_t offset, int64_t stride) {
    struct pass pass = level->pass;
    if (pass.twiddles) {
        pass.twiddles =
            (const char *)pass.twiddles + offset * (pass.radix - 1) * 2 * kernels->real_bytes;
    }
    pass.span = 1;
    pass.stride = stride;
    pass.pitch = kernels->split_bytes;
    return pass;
}

/* The frequency, modulo the product of the radices, that ends up at an offset of the tile. */
int64_t passes_frequency(const struct passes *passes, int64_t offset);

#endif
