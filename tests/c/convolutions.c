#include "convolutions.h"

#include <math.h>
#include <string.h>

#include "arrays.h"
#include "faults.h"

struct operands {
    struct array signal, taps, output;
    int rank; /* that is convolved */
    int64_t first[TRIAL_RANK];
    bool correlates;
};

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

static struct operands operands_of(sangi_precision precision, unsigned options, int rank,
                                   int batch_rank) {
    const struct array array = {.rank = rank + batch_rank,
                                .parts = options & SANGI_COMPLEX ? 2 : 1,
                                .precision = precision};
    return (struct operands){array, array, array, rank, {0}, options & SANGI_CORRELATE};
}

/* After a failure, nothing has been written. */
static sangi_status finish(const struct operands *all, sangi_status status) {
    if (status == SANGI_OK) {
        check_results(all);
    }
    check_blank(&all->output);
    unmap_array(&all->signal);
    unmap_array(&all->taps);
    unmap_array(&all->output);
    return status;
}

sangi_status convolution_trial_run(const struct convolution_trial *trial) {
    struct operands all =
        operands_of(trial->precision, trial->options, trial->rank, trial->batch_rank);
    sangi_convolution_dimension dimensions[TRIAL_RANK];
    for (int d = 0; d < all.signal.rank; d++) {
        const sangi_convolution_dimension *given = &trial->dimensions[d];
        all.signal.count[d] = d < all.rank ? given->signal_length : given->count;
        all.taps.count[d] = d < all.rank ? given->taps_length : given->count;
        all.output.count[d] = given->count;
        all.first[d] = given->first;
    }
    map_array(&all.signal, &trial->signal, false);
    map_array(&all.taps, &trial->taps, trial->shares_taps && trial->batch_rank);
    map_array(&all.output, &trial->output, false);
    fill_with_noise(&all.signal, 1);
    fill_with_noise(&all.taps, 2);
    for (int d = 0; d < all.signal.rank; d++) {
        dimensions[d] = trial->dimensions[d];
        dimensions[d].signal_stride = all.signal.stride[d];
        dimensions[d].taps_stride = all.taps.stride[d];
        dimensions[d].output_stride = all.output.stride[d];
    }
    return finish(&all, sangi_convolve(trial->precision, trial->options, trial->rank,
                                       trial->batch_rank, dimensions, all.signal.origin,
                                       all.taps.origin, all.output.origin, trial->workers));
}

static void run_stream(sangi_filter *filter, const struct filter_trial *trial,
                       const struct operands *all, int64_t samples) {
    const int64_t stride = all->signal.stride[0];
    for (int64_t done = 0, turn = 0; done < samples; turn++) {
        const int64_t count = smaller(trial->blocks[turn % BLOCK_SIZES], samples - done);
        REQUIRE(!sangi_filter_run(filter, all->signal.origin + done * stride,
                                  all->output.origin + done * stride, count, stride,
                                  all->signal.stride[1]));
        done += count;
    }
}

sangi_status filter_trial_run(const struct filter_trial *trial) {
    struct operands all = operands_of(trial->precision, trial->options, 1, 1);
    all.signal.count[0] = all.output.count[0] = trial->samples;
    all.taps.count[0] = trial->taps;
    all.signal.count[1] = all.taps.count[1] = all.output.count[1] = trial->channels;
    map_array(&all.signal, &trial->arrangement, false);
    map_array(&all.taps, &(struct arrangement){0}, trial->shares_taps);
    map_array(&all.output, &trial->arrangement, false);
    fill_with_noise(&all.signal, 1);
    fill_with_noise(&all.taps, 2);
    sangi_filter *filter;
    const sangi_status status =
        sangi_filter_create(&filter, trial->precision, trial->options, trial->channels,
                            all.taps.origin, trial->taps, all.taps.stride[1]);
    REQUIRE((status == SANGI_OK) == (filter != NULL));
    if (filter) {
        const int64_t held = held_blocks();
        run_stream(filter, trial, &all, trial->samples / 3);
        sangi_filter_reset(filter);
        run_stream(filter, trial, &all, trial->samples);
        REQUIRE(held_blocks() == held);
    }
    sangi_filter_destroy(filter);
    return finish(&all, status);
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

static sangi_status convolve_with(unsigned options, sangi_convolution_dimension dimension,
                                  int workers) {
    double data[3] = {2, 3, 0};
    return sangi_convolve(SANGI_DOUBLE, options, 1, 0, &dimension, data, data + 1, data + 2,
                          workers);
}

void test_convolution_refusals(void) {
    const sangi_convolution_dimension one = {1, 1, 0, 1, 0, 0, 0};
    REQUIRE(convolve_with(0, one, 1) == SANGI_OK);
    REQUIRE(convolve_with(0, one, 0) == SANGI_BAD_OPTION);
    REQUIRE(convolve_with(SANGI_DIVIDE_BY_N, one, 1) == SANGI_BAD_OPTION);
    REQUIRE(convolve_with(0, (sangi_convolution_dimension){1, 1, 0, 0, 0, 0, 0}, 1) == SANGI_OK);
    REQUIRE(convolve_with(0, (sangi_convolution_dimension){1, 0, 0, 0, 0, 0, 0}, 1) ==
            SANGI_BAD_LENGTH);
    REQUIRE(convolve_with(0, (sangi_convolution_dimension){1, 1, 1, 1, 0, 0, 0}, 1) ==
            SANGI_BAD_LENGTH);
    REQUIRE(convolve_with(0, (sangi_convolution_dimension){INT64_MAX, 1, 0, 1, 0, 0, 0}, 1) ==
            SANGI_TOO_LARGE);
    REQUIRE(convolve_with(0, (sangi_convolution_dimension){9, 1, 0, 1, INT64_MIN, 0, 0}, 1) ==
            SANGI_TOO_LARGE);
    REQUIRE(sangi_convolve(SANGI_FLOAT, 0, 0, 1, &one, &one, &one, NULL, 1) == SANGI_BAD_RANK);
    REQUIRE(sangi_convolve(SANGI_FLOAT, 0, 1, 0, &one, &one, &one, NULL, 1) == SANGI_NULL_POINTER);
    sangi_filter *filter;
    float data[1] = {1};
    REQUIRE(sangi_filter_create(&filter, SANGI_FLOAT, 0, 1, data, 0, 0) == SANGI_BAD_LENGTH);
    REQUIRE(sangi_filter_create(&filter, SANGI_FLOAT, 0, 1, NULL, 1, 0) == SANGI_NULL_POINTER);
    REQUIRE(sangi_filter_create(&filter, SANGI_FLOAT, SANGI_DIRECT, 1, data, 1, 0) ==
            SANGI_BAD_OPTION);
    REQUIRE(sangi_filter_create(&filter, SANGI_FLOAT, 0, INT64_MAX, data, 1, 0) == SANGI_TOO_LARGE);
    REQUIRE(!filter && sangi_filter_run(filter, data, data, 1, 0, 0) == SANGI_NULL_POINTER);
    REQUIRE(sangi_filter_create(&filter, SANGI_FLOAT, 0, 1, data, 1, 0) == SANGI_OK);
    REQUIRE(sangi_filter_run(filter, data, data, -1, 0, 0) == SANGI_BAD_LENGTH);
    REQUIRE(sangi_filter_run(filter, NULL, NULL, 0, 0, 0) == SANGI_OK);
    sangi_filter_destroy(filter);
}
