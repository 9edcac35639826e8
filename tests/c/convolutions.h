/* Calls of sangi_signal.h, judged against sums term by term. */
#ifndef SANGI_TESTS_CONVOLUTIONS_H
#define SANGI_TESTS_CONVOLUTIONS_H

#include "arrays.h"
#include "sangi_signal.h"
#include "trial.h"

enum { BLOCK_SIZES = 4 };

struct convolution_trial {
    sangi_precision precision;
    unsigned options;
    int rank, batch_rank;
    sangi_convolution_dimension dimensions[TRIAL_RANK]; /* without their strides */
    struct arrangement signal, taps, output;
    bool shares_taps; /* along the last dimension, if that is of the batch */
    int workers;
};

struct filter_trial {
    sangi_precision precision;
    unsigned options;
    int64_t channels, taps, samples;
    int64_t blocks[BLOCK_SIZES]; /* which take turns; the first is not empty */
    struct arrangement arrangement;
    bool shares_taps;
};

struct operands {
    struct array signal, taps, output;
    int rank; /* that is convolved */
    int64_t first[TRIAL_RANK];
    bool correlates;
};

struct operands operands_of(sangi_precision precision, unsigned options, int rank, int batch_rank);

/* Checks the results, or after a failure that nothing has been written. It unmaps the arrays. */
sangi_status finish_trial(const struct operands *all, sangi_status status);

/* Any bytes make a valid trial of at most about `elements` elements. */
struct convolution_trial convolution_from_bytes(const uint8_t *bytes, size_t size,
                                                int64_t elements);
struct filter_trial filter_from_bytes(const uint8_t *bytes, size_t size, int64_t elements);

/* They abort if a result is wrong or a byte outside the output has changed. */
sangi_status convolution_trial_run(const struct convolution_trial *trial);
sangi_status filter_trial_run(const struct filter_trial *trial);

void random_convolutions(uint64_t seed, long count, int64_t elements);
void random_ordered_sums(uint64_t seed, long count);
void random_channel_filters(uint64_t seed, long count);
void test_convolution_failures(void);
void test_convolution_refusals(void);
void test_filter_refusals(void);
void test_convolution_paths(void);

#endif
