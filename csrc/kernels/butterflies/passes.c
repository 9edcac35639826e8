/* Cooley-Tukey passes around the generated butterflies. Each lane is a transform of its own, so
 * the twiddles are broadcast and nothing is shuffled but on entering and leaving a tile. */
#include "kernels/butterflies/phases.h"

#include "butterflies.h"

INLINE void run_in_place(butterfly_function *butterfly, int64_t radix, enum variant variant,
                         const struct pass *pass, char *tile, int64_t blocks, int64_t first,
                         int64_t last) {
    const int64_t stride = pass->stride, pitch = pass->pitch;
    const real *twiddles = pass->twiddles;
    if (!twiddles) {
        const char *next = pass->prefetches ? beyond(tile, blocks * pitch) : NULL;
        for (int64_t j = first; j < last; j++) {
            char *values = tile + j * VALUE_BYTES;
            for (int64_t block = 0; block < blocks; block++, values += pitch) {
                struct access access = in_place(afresh(values), stride, NULL);
                if (next) {
                    prefetch_bytes(next, 0, radix * VALUE_BYTES);
                    next = beyond(next, radix * VALUE_BYTES);
                }
                butterfly(&access, variant & INVERSE);
            }
        }
        return;
    }
    for (int64_t block = 0; block < blocks; block++, tile += pitch) {
        for (int64_t j = first; j < last; j++) {
            struct access access =
                in_place(afresh(tile + j * VALUE_BYTES), stride, twiddles + 2 * (radix - 1) * j);
            butterfly(&access, variant);
        }
    }
}

INLINE void prefetch_rows(const char *row, int64_t stride, int64_t radix, int64_t ahead) {
    if (ahead) {
        for (int64_t j = 0; j < radix; j++) {
            prefetch_bytes(row + j * stride, ahead, VALUE_BYTES);
        }
    }
}

/* The tiles are the inner loop, so that memory is read in runs of several cache lines. */
INLINE void run_enter(butterfly_function *butterfly, int64_t radix, enum variant variant,
                      const struct pass *pass, const struct view *source,
                      const struct tiles *tiles) {
    const struct view from = *source;
    const struct tiles to = *tiles;
    const int64_t span = pass->span, count = to.lanes / LANES;
    struct access access = {.source_stride = span * from.stride,
                            .destination_stride = pass->stride};
    for (int64_t j = 0; j < span; j++) {
        if (variant & TWIDDLE_AFTER) {
            access.twiddles = (const real *)pass->twiddles + 2 * (radix - 1) * j;
        }
        for (int64_t tile = 0; tile < count; tile++) {
            access.source = afresh(from.data + j * from.stride + tile * VALUE_BYTES);
            access.destination = afresh(to.data + tile * to.pitch + j * VALUE_BYTES);
            prefetch_rows(access.source, access.source_stride, radix, from.ahead);
            butterfly(&access, variant);
        }
    }
}

/* Bin k of the inverse is bin n - k of the forward transform, so the rows are written backwards. */
INLINE void run_leave(butterfly_function *butterfly, int64_t radix, enum variant gains,
                      const struct pass *pass, const struct tiles *tiles,
                      const struct view *destination, bool inverse, const struct scalar *scale) {
    const struct tiles from = *tiles;
    const struct view to = *destination;
    const int64_t butterflies = to.count / radix, count = from.lanes / LANES;
    struct access access = {.source_stride = pass->stride,
                            .destination_stride =
                                (inverse ? -butterflies : butterflies) * to.stride,
                            .gains.re = vector_broadcast(real_of(scale))};
    for (int64_t k = 0; k < butterflies; k++) {
        const char *values = from.data + from.position[k] * VALUE_BYTES;
        char *row = to.data + (inverse ? to.count - k : k) * to.stride;
        for (int64_t tile = 0; tile < count; tile++) {
            access.source = values + tile * from.pitch;
            access.destination = afresh(row + tile * VALUE_BYTES);
            access.first_destination = (k == 0 ? to.data : row) + tile * VALUE_BYTES;
            prefetch_rows(access.destination, access.destination_stride, radix, to.ahead);
            butterfly(&access, TO_PAIRS | gains);
        }
    }
}

#define DEFINE_PASSES(radix)                                                                       \
    static void split_##radix(const struct pass *pass, char *tile, int64_t blocks, int64_t first,  \
                              int64_t last) {                                                      \
        run_in_place(butterfly_##radix, radix, TWIDDLE_AFTER, pass, tile, blocks, first, last);    \
    }                                                                                              \
    static void merge_##radix(const struct pass *pass, char *tile, int64_t blocks, int64_t first,  \
                              int64_t last) {                                                      \
        run_in_place(butterfly_##radix, radix, TWIDDLE_BEFORE | INVERSE, pass, tile, blocks,       \
                     first, last);                                                                 \
    }                                                                                              \
    static void enter_##radix(const struct pass *pass, const struct view *source,                  \
                              const struct tiles *tiles) {                                         \
        if (!pass->twiddles) {                                                                     \
            run_enter(butterfly_##radix, radix, FROM_PAIRS, pass, source, tiles);                  \
        } else {                                                                                   \
            run_enter(butterfly_##radix, radix, FROM_PAIRS | TWIDDLE_AFTER, pass, source, tiles);  \
        }                                                                                          \
    }                                                                                              \
    static void leave_##radix(const struct pass *pass, const struct tiles *tiles,                  \
                              const struct view *destination, bool inverse,                        \
                              const struct scalar *scale) {                                        \
        if (ALWAYS_GAINS || real_of(scale) != 1) {                                                 \
            run_leave(butterfly_##radix, radix, GAINS, pass, tiles, destination, inverse, scale);  \
        } else {                                                                                   \
            run_leave(butterfly_##radix, radix, PLAIN, pass, tiles, destination, inverse, scale);  \
        }                                                                                          \
    }                                                                                              \
    static void close_##radix(const struct closing *closing, const char *work, char *output,       \
                              const struct rows *rows) {                                           \
        close_row(butterfly_##radix, radix, closing, work, output, rows);                          \
    }
FOR_EACH_RADIX(DEFINE_PASSES)

#define LIST_PASSES(radix)                                                                         \
    [radix] = {OPERATIONS_##radix, split_##radix, merge_##radix,                                   \
               enter_##radix,      leave_##radix, close_##radix},
const struct radix_kernels OWN(radices)[MAX_GENERATED_RADIX + 1] = {
    [0] = {.split = OWN(split_direct), .merge = OWN(merge_direct), .close = OWN(close_direct)},
    FOR_EACH_RADIX(LIST_PASSES)};
