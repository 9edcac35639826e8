/* The libFuzzer target: valid trials, and then the same bytes as raw, mostly invalid requests. */
#include <string.h>

#include "convolutions.h"

static void request_anything(const uint8_t *bytes, size_t size) {
    struct {
        uint8_t kind, precision;
        uint16_t options;
        int8_t rank, batch_rank;
        sangi_dimension dimensions[3];
    } request = {0};
    memcpy(&request, bytes, size < sizeof request ? size : sizeof request);
    const int rank = request.rank % 3, batch_rank = request.batch_rank % 2;
    sangi_plan *plan = NULL;
    const sangi_status status = sangi_plan_create_strided(
        &plan, (sangi_kind)(request.kind % 16), (sangi_precision)(request.precision % 4),
        request.options | SANGI_BORROW_TABLES, rank, batch_rank, request.dimensions);
    REQUIRE((status == SANGI_OK) == (plan != NULL));
    sangi_plan_destroy(plan);
}

static void request_any_convolution(const uint8_t *bytes, size_t size) {
    struct {
        sangi_convolution_dimension dimensions[2];
        uint8_t precision, options, rank;
    } request = {0};
    memcpy(&request, bytes, size < sizeof request ? size : sizeof request);
    /* With no arrays, it gets as far as its plan. */
    const sangi_status status = sangi_convolve(
        (sangi_precision)(request.precision % 4), request.options % 8U * SANGI_COMPLEX,
        1 + request.rank % 2, request.rank % 4 == 2, request.dimensions, NULL, NULL, NULL, 1);
    REQUIRE(status != SANGI_OK || !request.dimensions[0].count || !request.dimensions[1].count);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    sangi_set_cache_limit(0); /* so that every block has its exact size */
    /* Only large trials reach threads and factored twiddles, but they are slow, so they are few. */
    const int64_t elements = size && bytes[size - 1] == 0x5A ? 200000 : 3000;
    const struct trial trial = trial_from_bytes(bytes, size, elements);
    const sangi_status status = trial_run(&trial);
    REQUIRE(status == SANGI_OK || status == SANGI_BAD_ALGORITHM);
    request_anything(bytes, size);
    const struct convolution_trial convolution = convolution_from_bytes(bytes, size, elements);
    const struct filter_trial filter = filter_from_bytes(bytes, size, smaller(elements, 20000));
    REQUIRE(convolution_trial_run(&convolution) == SANGI_OK &&
            filter_trial_run(&filter) == SANGI_OK);
    request_any_convolution(bytes, size);
    uint64_t seed = 0;
    memcpy(&seed, bytes, size < sizeof seed ? size : sizeof seed);
    (seed % 2 ? random_channel_filters : random_ordered_sums)(seed, 1);
    return 0;
}
