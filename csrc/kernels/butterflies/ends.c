/* A first pass that reads the caller's columns, and a last pass that writes them. Each spares a
 * copy of the tiles. */
#include "kernels/butterflies/exports.h"

/* The columns are interleaved pairs, which are split into mixed order. Or they are reals, and then
 * each part of a value is a row of its own. */
enum { FROM_PAIRS, TO_PAIRS, FROM_REALS, TO_REALS };

struct access {
    /* Rows of reals have the first gain up to the middle of the butterfly, and then the second. */
    value gains;
    value middle_gains; /* of an odd radix */
    const char *source;
    char *destination;
    char *first_destination; /* TO_PAIRS: output 0, which wraps round in an inverse transform */
    int64_t source_stride, destination_stride, radix;
    const int64_t *offsets; /* of the rows of reals */
    const real *twiddles;
};

INLINE value gains_of_rows(const struct access *access, int64_t j) {
    const vector gain = 2 * j < access->radix ? access->gains.re : access->gains.im;
    return 2 * j + 1 == access->radix ? access->middle_gains : (value){gain, gain};
}

INLINE value fetch(const struct access *access, int variant, int64_t j) {
    if (variant == FROM_REALS) { /* whose first gain is 1 */
        const value z = {vector_load_once(access->source + access->offsets[2 * j]),
                         vector_load_once(access->source + access->offsets[2 * j + 1])};
        const value gains = gains_of_rows(access, j);
        return 2 * j + 1 < access->radix ? z : value_scale(z, gains.re, gains.im);
    }
    const value z = value_load(access->source + j * access->source_stride);
    return variant == FROM_PAIRS ? value_split_mixed(z) : z;
}

INLINE void deliver(const struct access *access, int variant, int64_t k, value z) {
    char *address = access->destination + k * access->destination_stride;
    if (variant == TO_REALS) {
        const value gains = gains_of_rows(access, k);
        z = value_scale(z, gains.re, gains.im);
        vector_store(access->destination + access->offsets[2 * k], z.re);
        vector_store(access->destination + access->offsets[2 * k + 1], z.im);
    } else if (variant == TO_PAIRS) {
        value_store_mixed(k == 0 ? access->first_destination : address,
                          value_scale(z, access->gains.re, access->gains.re));
    } else {
        value_store(address, twiddled(z, access->twiddles, k));
    }
}

#include "butterflies.h"

INLINE void prefetch_rows(const char *row, int64_t stride, int64_t radix, int64_t ahead,
                          int64_t tile, int64_t count) {
    if (ahead) {
        for (int64_t j = 0; j < radix; j++) {
            prefetch_share(row + j * stride, ahead, VALUE_BYTES, tile, count);
        }
    }
}

/* The tiles are the inner loop, so that memory is read in runs of several cache lines. */
INLINE void run_enter(butterfly_function *butterfly, int64_t radix, const struct pass *pass,
                      const struct view *source, const struct tiles *tiles) {
    const struct view from = *source;
    const struct tiles to = *tiles;
    const int64_t span = pass->span, count = to.sequences / LANES;
    struct access access = {.source_stride = span * from.stride,
                            .destination_stride = pass->stride};
    struct pace pace = take_pace(to.lookahead, span * count, radix * VALUE_BYTES);
    for (int64_t j = 0; j < span; j++) {
        access.twiddles = (const real *)pass->twiddles + 2 * (radix - 1) * j;
        for (int64_t tile = 0; tile < count; tile++) {
            access.source = afresh(from.data + j * from.stride + tile * VALUE_BYTES);
            access.destination = afresh(to.data + tile * to.pitch + j * VALUE_BYTES);
            prefetch_rows(access.source, access.source_stride, radix, from.ahead, tile, count);
            look_ahead(&pace);
            butterfly(&access, FROM_PAIRS);
        }
    }
}

/* Bin k of the inverse is bin n - k of the forward transform, so the rows are written backwards. */
INLINE void run_leave(butterfly_function *butterfly, int64_t radix, const struct pass *pass,
                      const struct tiles *tiles, const struct view *destination, bool inverse,
                      const struct scalar *scale) {
    const struct tiles from = *tiles;
    const struct view to = *destination;
    const int64_t butterflies = to.count / radix, count = from.sequences / LANES;
    struct access access = {.source_stride = pass->stride,
                            .destination_stride =
                                (inverse ? -butterflies : butterflies) * to.stride,
                            .gains.re = vector_broadcast(real_of(scale))};
    struct pace pace = take_pace(from.lookahead, butterflies * count, radix * VALUE_BYTES);
    for (int64_t k = 0; k < butterflies; k++) {
        const char *values = from.data + from.position[k] * VALUE_BYTES;
        char *row = to.data + (inverse ? to.count - k : k) * to.stride;
        for (int64_t tile = 0; tile < count; tile++) {
            access.source = values + tile * from.pitch;
            access.destination = afresh(row + tile * VALUE_BYTES);
            access.first_destination = (k == 0 ? to.data : row) + tile * VALUE_BYTES;
            prefetch_rows(access.destination, access.destination_stride, radix, to.ahead, tile,
                          count);
            look_ahead(&pace);
            butterfly(&access, TO_PAIRS);
        }
    }
}

/* The rows of real columns that hold the values `first`, `first + span` and so on. Folded, the
 * reals past the middle are the odd rows, backwards. */
struct real_butterfly {
    int64_t offsets[2 * MAX_GENERATED_RADIX];
    int64_t ahead[2]; /* up to the middle, and past it */
    value gains, middle_gains;
};

static NOT_INLINE void find_rows(struct real_butterfly *rows, const struct view *view,
                                 enum pairing pairing, real scale, int64_t radix, int64_t span,
                                 int64_t first) {
    const int64_t half = radix * span, stride = view->stride;
    const int64_t step = pairing == CONSECUTIVE ? stride : 2 * stride;
    const int64_t turn = pairing == CONSECUTIVE ? 2 * half : half;
    for (int64_t j = 0, i = 2 * first; j < radix; j++, i += 2 * span) {
        const int64_t up = i * step, down = (4 * half - 1) * stride - up;
        rows->offsets[2 * j] = i < turn ? up : down;
        rows->offsets[2 * j + 1] = i + 1 < turn ? up + step : down - step;
    }
    const real late = pairing == FOLDED_NEGATED ? -scale : scale;
    rows->gains = (value){vector_broadcast(scale), vector_broadcast(late)};
    rows->middle_gains = (value){vector_broadcast(2 * first < span ? scale : late),
                                 vector_broadcast(2 * first + 1 < span ? scale : late)};
    rows->ahead[0] = (pairing == CONSECUTIVE ? 2 : 4) * view->ahead;
    rows->ahead[1] = pairing == CONSECUTIVE ? rows->ahead[0] : -rows->ahead[0];
}

INLINE void prefetch_real_rows(const struct real_butterfly *rows, int64_t radix, const char *origin,
                               int64_t tile, int64_t count) {
    for (int64_t i = 0; rows->ahead[0] && i < radix; i++) {
        prefetch_share(origin, rows->offsets[i] + rows->ahead[0], VECTOR_BYTES, tile, count);
        prefetch_share(origin, rows->offsets[radix + i] + rows->ahead[1], VECTOR_BYTES, tile,
                       count);
    }
}

INLINE void run_enter_reals(butterfly_function *butterfly, int64_t radix, const struct pass *pass,
                            const struct ends *ends, const struct tiles *tiles, int64_t first,
                            int64_t last) {
    const struct tiles to = *tiles;
    const char *data = ends->source->data;
    const int64_t span = pass->span, count = to.sequences / LANES;
    struct real_butterfly rows;
    struct access access = {
        .destination_stride = pass->stride, .radix = radix, .offsets = rows.offsets};
    struct pace pace = take_pace(to.lookahead, (last - first) * count, radix * VALUE_BYTES);
    for (int64_t j = first; j < last; j++) {
        find_rows(&rows, ends->source, ends->pairing, 1, radix, span, j);
        access.gains = rows.gains;
        access.middle_gains = rows.middle_gains;
        access.twiddles = (const real *)pass->twiddles + 2 * (radix - 1) * j;
        for (int64_t tile = 0; tile < count; tile++) {
            access.source = afresh(data + tile * VECTOR_BYTES);
            access.destination = afresh(to.data + tile * to.pitch + (j - first) * VALUE_BYTES);
            prefetch_real_rows(&rows, radix, access.source, tile, count);
            look_ahead(&pace);
            butterfly(&access, FROM_REALS);
        }
    }
}

INLINE void run_leave_reals(butterfly_function *butterfly, int64_t radix, const struct pass *pass,
                            const struct ends *ends, const struct tiles *tiles) {
    const struct tiles from = *tiles;
    char *data = ends->destination->data;
    const int64_t span = ends->destination->count / (2 * radix), count = from.sequences / LANES;
    struct real_butterfly rows;
    struct access access = {.source_stride = pass->stride, .radix = radix, .offsets = rows.offsets};
    struct pace pace = take_pace(from.lookahead, span * count, radix * VALUE_BYTES);
    for (int64_t k = 0; k < span; k++) {
        find_rows(&rows, ends->destination, ends->pairing, real_of(ends->scale), radix, span, k);
        access.gains = rows.gains;
        access.middle_gains = rows.middle_gains;
        const char *values = from.data + from.position[k] * VALUE_BYTES;
        for (int64_t tile = 0; tile < count; tile++) {
            access.source = afresh(values + tile * from.pitch);
            access.destination = afresh(data + tile * VECTOR_BYTES);
            prefetch_real_rows(&rows, radix, access.destination, tile, count);
            look_ahead(&pace);
            butterfly(&access, TO_REALS);
        }
    }
}

/* The other radices are rare, and would take as long to compile as all of these. */
#define MOVES_REALS(radix) (LANES > 1 && ((radix) <= 10 || (radix) % 4 == 0))

#define DEFINE_ENDS(radix)                                                                         \
    static void enter_##radix(const struct pass *pass, const struct view *source,                  \
                              const struct tiles *tiles) {                                         \
        run_enter(butterfly_##radix, radix, pass, source, tiles);                                  \
    }                                                                                              \
    static void leave_##radix(const struct pass *pass, const struct tiles *tiles,                  \
                              const struct view *destination, bool inverse,                        \
                              const struct scalar *scale) {                                        \
        run_leave(butterfly_##radix, radix, pass, tiles, destination, inverse, scale);             \
    }                                                                                              \
    static void enter_reals_##radix(const struct pass *pass, const struct ends *ends,              \
                                    const struct tiles *tiles, int64_t first, int64_t last) {      \
        run_enter_reals(butterfly_##radix, radix, pass, ends, tiles, first, last);                 \
    }                                                                                              \
    static void leave_reals_##radix(const struct pass *pass, const struct ends *ends,              \
                                    const struct tiles *tiles) {                                   \
        run_leave_reals(butterfly_##radix, radix, pass, ends, tiles);                              \
    }
FOR_EACH_RADIX(DEFINE_ENDS)

#define LIST_ENDS(radix)                                                                           \
    [radix] = {enter_##radix, leave_##radix, MOVES_REALS(radix) ? enter_reals_##radix : NULL,      \
               MOVES_REALS(radix) ? leave_reals_##radix : NULL},
const struct end_kernels OWN(ends)[MAX_GENERATED_RADIX + 1] = {FOR_EACH_RADIX(LIST_ENDS)};
