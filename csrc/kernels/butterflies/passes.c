/* Cooley-Tukey passes around the generated butterflies. Each lane is a transform of its own, so
 * the twiddles are broadcast and nothing is shuffled but on entering and leaving a tile. */
#include "kernels/butterflies/phases.h"

#include "butterflies.h"

INLINE void run_in_place(butterfly_function *butterfly, int64_t radix, enum variant variant,
                         const struct pass *pass, char *tile, int64_t blocks, int64_t first,
                         int64_t last, struct lookahead *lookahead) {
    const int64_t stride = pass->stride, pitch = pass->pitch;
    const real *twiddles = pass->twiddles;
    struct pace pace = take_pace(lookahead, blocks * (last - first), radix * VALUE_BYTES);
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
                look_ahead(&pace);
                butterfly(&access, variant & INVERSE);
            }
        }
        return;
    }
    for (int64_t block = 0; block < blocks; block++, tile += pitch) {
        for (int64_t j = first; j < last; j++) {
            struct access access =
                in_place(afresh(tile + j * VALUE_BYTES), stride, twiddles + 2 * (radix - 1) * j);
            look_ahead(&pace);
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
            prefetch_rows(access.source, access.source_stride, radix, from.ahead);
            look_ahead(&pace);
            butterfly(&access, FROM_PAIRS | TWIDDLE_AFTER);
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
            prefetch_rows(access.destination, access.destination_stride, radix, to.ahead);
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
                               int64_t tile) {
    if (rows->ahead[0] && starts_line(tile)) {
        for (int64_t i = 0; i < radix; i++) {
            prefetch(beyond(origin, rows->offsets[i] + rows->ahead[0]));
            prefetch(beyond(origin, rows->offsets[radix + i] + rows->ahead[1]));
        }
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
            prefetch_real_rows(&rows, radix, access.source, tile);
            look_ahead(&pace);
            butterfly(&access, FROM_REALS | TWIDDLE_AFTER);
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
            prefetch_real_rows(&rows, radix, access.destination, tile);
            look_ahead(&pace);
            butterfly(&access, TO_REALS);
        }
    }
}

/* The other radices are rare, and would take as long to compile as all of these. */
#define MOVES_REALS(radix) (LANES > 1 && ((radix) <= 10 || (radix) % 4 == 0))

#define DEFINE_PASSES(radix)                                                                       \
    static void split_##radix(const struct pass *pass, char *tile, int64_t blocks, int64_t first,  \
                              int64_t last, struct lookahead *lookahead) {                         \
        run_in_place(butterfly_##radix, radix, TWIDDLE_AFTER, pass, tile, blocks, first, last,     \
                     lookahead);                                                                   \
    }                                                                                              \
    static void merge_##radix(const struct pass *pass, char *tile, int64_t blocks, int64_t first,  \
                              int64_t last, struct lookahead *lookahead) {                         \
        run_in_place(butterfly_##radix, radix, TWIDDLE_BEFORE | INVERSE, pass, tile, blocks,       \
                     first, last, lookahead);                                                      \
    }                                                                                              \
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
        if (MOVES_REALS(radix)) {                                                                  \
            run_enter_reals(butterfly_##radix, radix, pass, ends, tiles, first, last);             \
        }                                                                                          \
    }                                                                                              \
    static void leave_reals_##radix(const struct pass *pass, const struct ends *ends,              \
                                    const struct tiles *tiles) {                                   \
        if (MOVES_REALS(radix)) {                                                                  \
            run_leave_reals(butterfly_##radix, radix, pass, ends, tiles);                          \
        }                                                                                          \
    }                                                                                              \
    static void close_##radix(const struct closing *closing, const char *work, char *output,       \
                              const struct rows *rows) {                                           \
        close_row(butterfly_##radix, radix, closing, work, output, rows);                          \
    }
FOR_EACH_RADIX(DEFINE_PASSES)

#define LIST_PASSES(radix)                                                                         \
    [radix] = {OPERATIONS_##radix,  MOVES_REALS(radix),  split_##radix,                            \
               merge_##radix,       enter_##radix,       leave_##radix,                            \
               enter_reals_##radix, leave_reals_##radix, close_##radix},
const struct radix_kernels OWN(radices)[MAX_GENERATED_RADIX + 1] = {
    [0] = {.split = OWN(split_direct), .merge = OWN(merge_direct), .close = OWN(close_direct)},
    FOR_EACH_RADIX(LIST_PASSES)};
