/* Calls of the streaming filter. */
#include "convolutions.h"
#include "faults.h"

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
    return finish_trial(&all, status);
}

void test_filter_refusals(void) {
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
