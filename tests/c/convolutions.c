#include "convolutions.h"

#include <math.h>
#include <string.h>

#include "faults.h"

/* The sample that the tap with those indices meets in result k, or NULL if it lies outside. */
static const char *find_sample(const struct operands *all, const int64_t *k, const int64_t *j) {
    const char *sample = all->signal.origin;
    for (int d = 0; d < all->signal.rank; d++) {
        const int64_t tap = all->correlates ? all->taps.count[d] - 1 - j[d] : j[d];
        const int64_t index = d < all->rank ? all->first[d] + k[d] - tap : k[d];
        if (index < 0 || index >= all->signal.count[d]) {
            return NULL;
        }
        sample += index * all->signal.stride[d];
    }
    return sample;
}

/* The noise of a transform goes with all of its terms, even in a result that has few. */
static void check_result(const struct operands *all, struct array taps, int64_t flat) {
    int64_t k[TRIAL_RANK] = {0}, j[TRIAL_RANK] = {0};
    const char *result = locate(&all->output, flat, k);
    for (int d = all->rank; d < all->taps.rank; d++) {
        taps.origin += k[d] * taps.stride[d];
    }
    struct sum sums[2] = {{0, 0}, {0, 0}};
    for (int64_t i = 0; i < taps.elements; i++) {
        const char *tap = locate(&taps, i, j), *sample = find_sample(all, k, j);
        if (sample) {
            const long double re = get(&taps, tap, 0),
                              im = get(&taps, tap, 1) * (all->correlates ? -1 : 1);
            add(&sums[0], re * get(&all->signal, sample, 0) - im * get(&all->signal, sample, 1));
            add(&sums[1], re * get(&all->signal, sample, 1) + im * get(&all->signal, sample, 0));
        }
    }
    for (int part = 0; part < taps.parts; part++) {
        const long double sum = sums[part].high + sums[part].low;
        const long double error = fabsl(get(&all->output, result, part) - sum);
        REQUIRE(error <= 16 * epsilon_of(&taps) * (sqrt((double)taps.elements) + fabsl(sum)));
    }
}

static void check_results(const struct operands *all) {
    struct array taps = all->taps;
    taps.rank = all->rank;
    for (int d = all->rank; d < all->taps.rank; d++) {
        taps.elements /= taps.count[d];
    }
    const int64_t samples = TERMS_BUDGET / taps.elements + 8, count = all->output.elements;
    uint64_t state = 2;
    for (int64_t i = 0; i < samples && i < count; i++) {
        check_result(all, taps, samples < count ? next_random(&state) % count : i);
    }
    check_result(all, taps, count - 1);
    blank_numbers(&all->output);
}

struct operands operands_of(sangi_precision precision, unsigned options, int rank, int batch_rank) {
    const struct array array = {.rank = rank + batch_rank,
                                .parts = options & SANGI_COMPLEX ? 2 : 1,
                                .precision = precision};
    return (struct operands){array, array, array, rank, {0}, options & SANGI_CORRELATE};
}

sangi_status finish_trial(const struct operands *all, sangi_status status) {
    if (status == SANGI_OK) {
        check_results(all);
    }
    check_blank(&all->output);
    unmap_array(&all->signal);
    unmap_array(&all->taps);
    unmap_array(&all->output);
    return status;
}

void random_convolutions(uint64_t seed, long count, int64_t elements) {
    for (long i = 0; i < count; i++) {
        uint8_t bytes[128];
        for (size_t b = 0; b < sizeof bytes; b++) {
            bytes[b] = (uint8_t)next_random(&seed);
        }
        const struct convolution_trial convolution =
            convolution_from_bytes(bytes, sizeof bytes, elements);
        const struct filter_trial filter = filter_from_bytes(bytes, sizeof bytes, elements);
        REQUIRE(convolution_trial_run(&convolution) == SANGI_OK);
        REQUIRE(i % 4 || filter_trial_run(&filter) == SANGI_OK);
    }
}

void test_convolution_failures(void) {
    static const struct convolution_trial trials[] = {
        {.rank = 1, .dimensions = {{30000, 700, 0, 30699, 0, 0, 0}}, .workers = 2},
        {.rank = 2,
         .dimensions = {{90, 40, 5, 90, 0, 0, 0}, {70, 30, 0, 99, 0, 0, 0}},
         .options = SANGI_COMPLEX,
         .workers = 2},
        {.rank = 1,
         .dimensions = {{300, 7, 0, 306, 0, 0, 0}},
         .options = SANGI_DIRECT,
         .workers = 1}};
    static const struct filter_trial filter = {
        .channels = 2, .taps = 5000, .samples = 600, .blocks = {100}};
    const size_t count = sizeof trials / sizeof *trials;
    for (size_t i = 0; i <= count; i++) {
        long calls = 0;
        for (bool failed = true; failed; calls++) {
            fail_after(calls);
            const sangi_status status =
                i < count ? convolution_trial_run(&trials[i]) : filter_trial_run(&filter);
            failed = has_failed();
            fail_after(-1);
            REQUIRE(status == SANGI_OK || (failed && status == SANGI_OUT_OF_MEMORY));
            sangi_clear_cache();
            REQUIRE(held_blocks() == 0);
        }
        REQUIRE(calls > 1);
    }
}
