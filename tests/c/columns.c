/* Transforms down the columns of a matrix, which have paths of their own. */
#include "trial.h"

/* Columns of long rows are transformed where they lie, digit-reversed by the first step if there is
 * one.
 */
void test_in_place_columns(long count) {
    static const sangi_kind kinds[] = {SANGI_FFT, SANGI_IFFT, SANGI_RFFT, SANGI_IRFFT, SANGI_IHFFT};
    static const int heights[] = {18, 21,         25, 32,         35,       48,
                                  64, 2 * 17 * 2, 75, 2 * 3 * 13, 7 * 7 * 3};
    uint64_t state = 6;
    for (long i = 0; i < count; i++) {
        const uint32_t bits = next_random(&state);
        const int64_t height = heights[next_random(&state) % (sizeof heights / sizeof *heights)];
        const int64_t width =
            (130 + next_random(&state) % 16) * (bits & 1 ? 1 : 2) * (i % 5 < 2 ? 1 : 2);
        const int rank = i % 5 < 2 && bits & 2 ? 1 : 2;
        const bool is_mirrored = i % 5 < 2 && rank == 2 && bits & 256;
        const struct arrangement how = {.innermost = 1,
                                        .gap = {bits & 4 ? 0 : 3},
                                        .reversed = {bits & 8},
                                        .guard_before = bits & 16};
        const struct trial trial = {.kind = kinds[i % 5],
                                    .precision = bits & 1 ? SANGI_DOUBLE : SANGI_FLOAT,
                                    .options = (bits & 32 ? SANGI_DIVIDE_BY_N : 0) |
                                               (is_mirrored ? SANGI_REAL_INPUT : 0),
                                    .rank = rank,
                                    .batch_rank = 2 - rank,
                                    .length = {height, width},
                                    .surplus = {bits & 512 ? -((bits >> 10) % height) : 0},
                                    .input = bits & 64 ? how : (struct arrangement){.innermost = 1},
                                    .output = how,
                                    .in_place = i % 7 >= 5,
                                    .rehearsed = bits & 128,
                                    .workers = 2};
        REQUIRE(trial_run(&trial) == SANGI_OK);
    }
}

/* Real columns run in the rows of their spectrum, whichever way they have to be loaded. */
void test_in_place_real_columns(long count) {
    static const sangi_kind kinds[] = {SANGI_RFFT, SANGI_IHFFT, SANGI_FFT, SANGI_IFFT};
    static const int halves[] = {18, 21,         25, 32,      35,        48,
                                 64, 2 * 17 * 2, 75, 11 * 13, 7 * 7 * 3, 300};
    uint64_t state = 8;
    for (long i = 0; i < count; i++) {
        const uint32_t bits = next_random(&state);
        const int64_t height =
            2 * (int64_t)halves[next_random(&state) % (sizeof halves / sizeof *halves)];
        const struct arrangement how = {.innermost = 1,
                                        .gap = {bits & 2 ? 0 : 3},
                                        .reversed = {bits & 4},
                                        .guard_before = bits & 8};
        const struct trial trial = {
            .kind = kinds[i % 4],
            .precision = bits & 1 ? SANGI_DOUBLE : SANGI_FLOAT,
            .options = (bits & 16 ? SANGI_DIVIDE_BY_N : 0) | (i % 4 >= 2 ? SANGI_REAL_INPUT : 0),
            .rank = 1,
            .batch_rank = 1,
            .length = {height, (bits & 1 ? 64 : 128) + next_random(&state) % 16},
            .surplus = {bits & 32 && bits & 64 ? -((bits >> 10) % height) : 0},
            .input = {.innermost = 1,
                      .reversed = {bits & 128, bits & 256},
                      .guard_before = bits & 512},
            .output = how,
            .workers = 2};
        REQUIRE(trial_run(&trial) == SANGI_OK);
    }
}

/* Real columns in tiles, where type 1 splits in two. */
void test_real_columns(long count) {
    static const sangi_kind kinds[] = {SANGI_RFFT, SANGI_IRFFT, SANGI_IHFFT, SANGI_HFFT,
                                       SANGI_DCT2, SANGI_DCT3,  SANGI_DST2,  SANGI_DST3,
                                       SANGI_DCT1, SANGI_DST1,  SANGI_FFT};
    uint64_t state = 7;
    for (long i = 0; i < count; i++) {
        const uint32_t bits = next_random(&state);
        const sangi_kind kind = kinds[i % (sizeof kinds / sizeof *kinds)];
        const int64_t odd = 3 + 2 * (next_random(&state) % 200);
        const int64_t even = 2 + 2 * (next_random(&state) % 50);
        const int64_t height = kind == SANGI_DCT1   ? 2 * even + 1
                               : kind == SANGI_DST1 ? 2 * even - 1
                               : bits & 256         ? odd
                                                    : even;
        const struct arrangement how = {.innermost = 1,
                                        .gap = {bits & 2 ? 0 : 3},
                                        .reversed = {bits & 4},
                                        .guard_before = bits & 8};
        const struct trial trial = {
            .kind = kind,
            .precision = bits & 1 ? SANGI_DOUBLE : SANGI_FLOAT,
            .options = (bits & 16 ? SANGI_DIVIDE_BY_SQRT_N | SANGI_ORTHOGONALIZE : 0) |
                       (kind == SANGI_FFT ? SANGI_REAL_INPUT : 0),
            .rank = 1,
            .batch_rank = 1,
            .length = {height, 16 + next_random(&state) % 24},
            .surplus = {bits & 32 && bits & 64 ? -1 : 0},
            .input = how,
            .output = how,
            .in_place = bits & 128,
            .workers = 2};
        REQUIRE(trial_run(&trial) == SANGI_OK);
    }
}
