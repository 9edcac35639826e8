/* Cooley-Tukey passes in place. Each lane is a transform of its own, so the twiddles are broadcast
 * and nothing is shuffled. */
#include "kernels/butterflies/in_place.h"

#include "kernels/butterflies/direct.h"

INLINE void run_pass(butterfly_function *butterfly, int64_t radix, int direction,
                     const struct pass *pass, char *tile, int64_t blocks, int64_t first,
                     int64_t last, struct lookahead *lookahead) {
    const int64_t pitch = pass->pitch;
    const real *twiddles = pass->twiddles;
    struct access access = {.stride = pass->stride, .radix = radix, .matrix = pass->matrix};
    struct pace pace = take_pace(lookahead, blocks * (last - first), radix * SPLIT_BYTES);
    if (!twiddles) {
        const char *next = pass->prefetches ? beyond(tile, blocks * pitch) : NULL;
        for (int64_t j = first; j < last; j++) {
            char *vectors = tile + j * SPLIT_BYTES;
            for (int64_t block = 0; block < blocks; block++, vectors += pitch) {
                access.source = access.destination = afresh(vectors);
                if (next) {
                    prefetch_bytes(next, 0, radix * SPLIT_BYTES);
                    next = beyond(next, radix * SPLIT_BYTES);
                }
                look_ahead(&pace);
                butterfly(&access, direction);
            }
        }
        return;
    }
    for (int64_t block = 0; block < blocks; block++, tile += pitch) {
        for (int64_t j = first; j < last; j++) {
            access.source = access.destination = afresh(tile + j * SPLIT_BYTES);
            access.twiddles = twiddles + 2 * (radix - 1) * j;
            look_ahead(&pace);
            butterfly(&access, direction | TWIDDLED);
        }
    }
}

#define DEFINE_PASS(name, n, direction)                                                            \
    static void name##_##n(const struct pass *pass, char *tile, int64_t blocks, int64_t first,     \
                           int64_t last, struct lookahead *lookahead) {                            \
        run_pass(butterfly_##n, (n) ? (n) : pass->radix, direction, pass, tile, blocks, first,     \
                 last, lookahead);                                                                 \
    }
#define DEFINE_PASSES(n) DEFINE_PASS(dif, n, FORWARD) DEFINE_PASS(dit, n, INVERSE)
DEFINE_PASSES(0)
FOR_EACH_RADIX(DEFINE_PASSES)

#define LIST_PASSES(n) [n] = {OPERATIONS_##n, dif_##n, dit_##n},
const struct radix_kernels OWN(radices)[MAX_GENERATED_RADIX + 1] = {[0] = {0, dif_0, dit_0},
                                                                    FOR_EACH_RADIX(LIST_PASSES)};
