/* A first pass that reads the caller's columns, and a last pass that writes them. Each spares a
 * copy of the tiles. */
#include "kernels/butterflies/exports.h"

/* The columns are interleaved complex, and are deinterleaved into mixed order. Or they are reals,
 * and then each part of a split vector is a row of its own. */
enum { FROM_INTERLEAVED, TO_INTERLEAVED, FROM_REALS, TO_REALS };

struct access {
    vector scale;
    const char *source;
    char *destination;
    char *
        first_destination; /* TO_INTERLEAVED: output 0, which wraps round in an inverse transform */
    int64_t source_stride, destination_stride;
    int64_t next_row; /* of real columns: the bytes to the imaginary part */
    const real *twiddles;
};

INLINE split_complex fetch(const struct access *access, int variant, int64_t j) {
    const char *address = access->source + j * access->source_stride;
    if (variant == FROM_REALS) {
        return (split_complex){vector_load_once(address),
                               vector_load_once(address + access->next_row)};
    }
    const split_complex z = split_load(address);
    return variant == FROM_INTERLEAVED ? deinterleave_mixed(z) : z;
}

INLINE void deliver(const struct access *access, int variant, int64_t k, split_complex z) {
    char *address = access->destination + k * access->destination_stride;
    if (variant == TO_REALS) {
        vector_store(address, vector_multiply(z.re, access->scale));
        vector_store(address + access->next_row, vector_multiply(z.im, access->scale));
    } else if (variant == TO_INTERLEAVED) {
        split_store_mixed(k == 0 ? access->first_destination : address,
                          split_scale(z, access->scale, access->scale));
    } else {
        split_store(address, twiddled(z, access->twiddles, k));
    }
}

#include "butterflies.h"

/* The tiles are the inner loop, so that memory is read in runs of several cache lines. */
INLINE void run_fused_load(butterfly_function *butterfly, int64_t radix, int variant,
                           const struct pass *pass, const struct view *source, int64_t apart,
                           const struct tiles *tiles) {
    const struct view from = *source;
    const struct tiles to = *tiles;
    const int64_t span = pass->span, count = to.sequences / LANES,
                  rows = variant == FROM_REALS ? 2 : 1;
    struct access access = {.source_stride = rows * apart * from.stride,
                            .destination_stride = pass->stride,
                            .next_row = from.stride};
    struct pace pace = take_pace(to.lookahead, span * count, radix * SPLIT_BYTES);
    for (int64_t j = 0; j < span; j++) {
        access.twiddles = (const real *)pass->twiddles + 2 * (radix - 1) * j;
        for (int64_t tile = 0; tile < count; tile++) {
            access.source =
                afresh(from.data + rows * j * from.stride + tile * (SPLIT_BYTES / rows));
            access.destination = afresh(to.data + tile * to.pitch + j * SPLIT_BYTES);
            look_ahead(&pace);
            butterfly(&access, variant);
        }
    }
}

/* Bin k of the inverse is bin n - k of the forward transform, so the rows are written backwards. */
INLINE void run_fused_store(butterfly_function *butterfly, int64_t radix, int variant,
                            const struct pass *pass, const struct tiles *tiles,
                            const struct view *destination, bool inverse,
                            const struct scalar *scale) {
    const struct tiles from = *tiles;
    const struct view to = *destination;
    const int64_t rows = variant == TO_REALS ? 2 : 1;
    const int64_t butterflies = to.count / rows / radix, count = from.sequences / LANES;
    struct access access = {.source_stride = pass->stride,
                            .destination_stride =
                                rows * (inverse ? -butterflies : butterflies) * to.stride,
                            .next_row = to.stride,
                            .scale = vector_broadcast(real_of(scale))};
    struct pace pace = take_pace(from.lookahead, butterflies * count, radix * SPLIT_BYTES);
    for (int64_t k = 0; k < butterflies; k++) {
        const char *vectors = from.data + from.position[k] * SPLIT_BYTES;
        char *row = to.data + (inverse ? to.count - k : rows * k) * to.stride;
        for (int64_t tile = 0; tile < count; tile++) {
            access.source = vectors + tile * from.pitch;
            access.destination = afresh(row + tile * (SPLIT_BYTES / rows));
            access.first_destination = (k == 0 ? to.data : row) + tile * (SPLIT_BYTES / rows);
            look_ahead(&pace);
            butterfly(&access, variant);
        }
    }
}

/* The other radices are rare, and would take as long to compile as all of these. */
#define MOVES_REALS(radix) (LANES > 1 && ((radix) <= 10 || (radix) % 4 == 0))

#define DEFINE_BOTH(radix, form)                                                                   \
    static void fused_load_##form##_##radix(const struct pass *pass, const struct view *source,    \
                                            int64_t apart, const struct tiles *tiles) {            \
        run_fused_load(butterfly_##radix, radix, FROM_##form, pass, source, apart, tiles);         \
    }                                                                                              \
    static void fused_store_##form##_##radix(const struct pass *pass, const struct tiles *tiles,   \
                                             const struct view *destination, bool inverse,         \
                                             const struct scalar *scale) {                         \
        run_fused_store(butterfly_##radix, radix, TO_##form, pass, tiles, destination, inverse,    \
                        scale);                                                                    \
    }
#define DEFINE_FUSED(radix) DEFINE_BOTH(radix, INTERLEAVED) DEFINE_BOTH(radix, REALS)
FOR_EACH_RADIX(DEFINE_FUSED)

#define LIST_FUSED(radix)                                                                          \
    [radix] = {                                                                                    \
        fused_load_INTERLEAVED_##radix, MOVES_REALS(radix) ? fused_load_REALS_##radix : NULL,      \
        fused_store_INTERLEAVED_##radix, MOVES_REALS(radix) ? fused_store_REALS_##radix : NULL},
const struct fused_kernels OWN(fused)[MAX_GENERATED_RADIX + 1] = {FOR_EACH_RADIX(LIST_FUSED)};
