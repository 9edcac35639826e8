/* Transforms of rows and of interleaved channels, which have paths of their own. */
#include <math.h>

#include "trial.h"

/* Contiguous rows have kernels of their own for most short lengths, whose last vectors overlap. */
void test_rows(int64_t longest) {
    static const sangi_kind kinds[] = {SANGI_FFT,   SANGI_IFFT, SANGI_RFFT,
                                       SANGI_IRFFT, SANGI_DCT2, SANGI_DST3};
    uint64_t state = 4;
    for (int64_t n = 1; n <= longest; n++) {
        for (size_t i = 0; i < 2 * sizeof kinds / sizeof *kinds; i++) {
            const uint32_t bits = next_random(&state);
            const struct trial trial = {.kind = kinds[i / 2],
                                        .precision = i % 2 ? SANGI_DOUBLE : SANGI_FLOAT,
                                        .options =
                                            kinds[i / 2] == SANGI_IFFT ? SANGI_DIVIDE_BY_N : 0,
                                        .rank = 1,
                                        .batch_rank = 1,
                                        .length = {n, bits & 1 ? 3 : 1},
                                        .input.guard_before = bits & 2,
                                        .output.guard_before = bits & 4,
                                        .in_place = bits & 8,
                                        .rehearsed = bits & 16,
                                        .workers = 1};
            REQUIRE(trial_run(&trial) == SANGI_OK);
        }
    }
}

/* A few channels with no gaps are read and written by vectors that reach into their neighbours. */
void test_channels(long count) {
    static const sangi_kind kinds[] = {SANGI_FFT,  SANGI_RFFT, SANGI_IRFFT,
                                       SANGI_DCT2, SANGI_DST2, SANGI_DST3};
    static const enum format formats[8] = {SIGNED_16, UNSIGNED_8, SWAPPED_REAL, NARROW_REAL};
    uint64_t state = 5;
    for (long i = 0; i < count; i++) {
        const uint32_t bits = next_random(&state);
        const int64_t n = 2 + next_random(&state) % (bits & 1 ? 70 : 700);
        const int64_t rows = 1 + next_random(&state) % (bits & 1 ? 40 : 2);
        const struct trial trial = {
            .kind = kinds[i % 6],
            .precision = bits & 2 ? SANGI_DOUBLE : SANGI_FLOAT,
            .options = i % 12 == 0 ? SANGI_REAL_INPUT : 0,
            .rank = 1,
            .batch_rank = 2,
            .length = {n, rows, 2 + next_random(&state) % 5},
            .surplus = {bits & 4 ? 0 : -3},
            .input = {.innermost = 2,
                      .gap = {(int)(bits >> 11) % 4 * 4, 0, (int)(bits >> 7) % 3 * 4},
                      .reversed = {false, false, bits & 1024},
                      .guard_before = bits & 8},
            .output = {.innermost = 2, .guard_before = bits & 16},
            .format = formats[next_random(&state) % 8],
            .is_narrow = bits & 64,
            .in_place = bits & 32,
            .workers = 1};
        REQUIRE(trial_run(&trial) == SANGI_OK);
    }
}

/* Long enough for coarse twiddles, for workers within the row, and for no scratch. */
void test_long_rows(void) {
    static const int64_t lengths[] = {3 << 15, 3 * 5 * 7 * 9 * 11 * 13};
    static const sangi_kind kinds[] = {SANGI_FFT,  SANGI_FFT,  SANGI_FFT,
                                       SANGI_IFFT, SANGI_DCT2, SANGI_RFFT};
    for (int i = 0; i < 6; i++) {
        const struct trial trial = {.kind = kinds[i],
                                    .precision = SANGI_DOUBLE,
                                    .rank = 1,
                                    .length = {lengths[i % 2]},
                                    .in_place = i >= 2,
                                    .workers = 2};
        REQUIRE(trial_run(&trial) == SANGI_OK);
    }
}

/* From the fuzzer: the error of the large bin 0 lands at two thirds of the row. */
void test_samples_with_a_mean(void) {
    const struct trial trial = {.kind = SANGI_DCT2,
                                .precision = SANGI_DOUBLE,
                                .options = SANGI_DIVIDE_BY_SQRT_N,
                                .rank = 2,
                                .length = {117, 17},
                                .surplus = {-1},
                                .format = UNSIGNED_64,
                                .workers = 1};
    REQUIRE(trial_run(&trial) == SANGI_OK);
}

/* Workers transform long channels apart, and then interleave them together. */
void test_shared_channels(void) {
    static const sangi_kind kinds[] = {SANGI_RFFT, SANGI_DCT2, SANGI_FFT};
    for (int i = 0; i < 3; i++) {
        const struct trial trial = {.kind = kinds[i],
                                    .precision = SANGI_DOUBLE,
                                    .rank = 1,
                                    .batch_rank = 1,
                                    .length = {24000, i ? 3 : 2},
                                    .input.innermost = i < 2,
                                    .output.innermost = 1,
                                    .in_place = i == 1,
                                    .workers = 2};
        REQUIRE(trial_run(&trial) == SANGI_OK);
    }
}

/* FFTPACK's order is the usual spectrum without the parts that are always zero. */
void test_packed(int64_t n, int64_t rows) {
    const int64_t real = sizeof(double), width = 2 * (n / 2 + 1);
    double *samples = malloc((size_t)(rows * n * real)),
           *packed = malloc((size_t)(rows * n * real));
    double *bins = malloc((size_t)(rows * width * real));
    const sangi_dimension dimensions[] = {{n, n, real, real}, {rows, rows, n * real, n * real}};
    const struct storage storage = {.is_packed = true};
    sangi_plan *usual, *forward, *back;
    REQUIRE(samples && packed && bins);
    REQUIRE(!sangi_plan_create(&usual, SANGI_RFFT, SANGI_DOUBLE, 0, n, rows));
    REQUIRE(!plan_create(&forward, SANGI_RFFT, SANGI_DOUBLE, 0, 1, 1, dimensions, storage));
    REQUIRE(!plan_create(&back, SANGI_IRFFT, SANGI_DOUBLE, SANGI_DIVIDE_BY_N, 1, 1, dimensions,
                         storage));
    for (int64_t i = 0; i < rows * n; i++) {
        samples[i] = (double)(i * i % 7);
    }
    REQUIRE(!sangi_execute(usual, samples, bins, 1) && !sangi_execute(forward, samples, packed, 1));
    for (int64_t i = 0; i < rows * n; i++) {
        REQUIRE(fabs(packed[i] - bins[i / n * width + i % n + (i % n > 0)]) < 1e-12);
    }
    REQUIRE(!sangi_execute(back, packed, packed, 1));
    for (int64_t i = 0; i < rows * n; i++) {
        REQUIRE(fabs(packed[i] - samples[i]) < 1e-12);
    }
    sangi_plan_destroy(usual);
    sangi_plan_destroy(forward);
    sangi_plan_destroy(back);
    free(samples);
    free(packed);
    free(bins);
}
