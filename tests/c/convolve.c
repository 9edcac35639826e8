/* Calls of sangi_convolve. */
#include "convolutions.h"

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
    return finish_trial(&all, sangi_convolve(trial->precision, trial->options, trial->rank,
                                             trial->batch_rank, dimensions, all.signal.origin,
                                             all.taps.origin, all.output.origin, trial->workers));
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
}
