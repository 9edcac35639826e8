/* Small convolutions take each path on a toy machine. test_convolutions.py checks their values. */
#include <string.h>

#include "convolutions.h"
#include "signal/convolve.h"
#include "signal/cyclic_block.h"
#include "signal/direct_sum.h"

static const struct machine narrow_toy = {0,  16,    8, {2 << 10, 2}, {8 << 10, 4}, {64 << 10, 8},
                                          50, false, 0};

/* What a plan has chosen. */
struct path {
    bool is_direct, is_swapped, prefetches;
    int64_t blocks, channels, tap_rows, rows_together;
};

/* For two matrices of floats, in the mode "full", over both axes or only over `axis`. */
static struct path path_of(const int64_t first[2], const int64_t second[2], int axis) {
    sangi_convolution_dimension dimensions[2];
    int64_t strides[] = {sizeof(float), sizeof(float), sizeof(float)};
    for (int d = 1; d >= 0; d--) {
        const int64_t count = axis < 0 || d == axis ? first[d] + second[d] - 1 : first[d];
        dimensions[axis == 1 ? !d : d] = (sangi_convolution_dimension){
            first[d], second[d], 0, count, strides[0], second[d] > 1 ? strides[1] : 0, strides[2]};
        strides[0] *= first[d], strides[1] *= second[d], strides[2] *= count;
    }
    struct convolver *convolver;
    REQUIRE(!convolver_create(&convolver, SANGI_FLOAT,
                              (struct linear_request){.rank = axis < 0 ? 2 : 1,
                                                      .total_rank = 2,
                                                      .dimensions = dimensions}));
    const struct linear_plan *plan = &convolver->plan;
    struct path path = {.is_direct = plan->method == &direct_sum,
                        .is_swapped = plan->is_swapped,
                        .prefetches = plan->areas[0].bytes && plan->areas[1].bytes,
                        .blocks = plan->blocks,
                        .channels = plan->extents[plan->rank].hop};
    if (path.is_direct) {
        path.tap_rows = ((const struct direct_sum *)plan->own)->tap_rows;
    } else {
        path.rows_together = ((const struct block_layout *)plan->own)->rows_together;
        path.prefetches |= plan->rank > 1 && plan->is_out_of_cache; /* row by row */
    }
    convolver_destroy(convolver);
    return path;
}

#define PLAN(a, b, c, d, axis) path_of((int64_t[]){a, b}, (int64_t[]){c, d}, axis)

void test_convolution_paths(void) {
    pretend_machine(&narrow_toy);
    if (strcmp(sangi_isa(), "portable") != 0 &&
        strcmp(sangi_isa(), "neon") != 0) { /* SSE2's plans */
        REQUIRE(PLAN(1, 3000, 1, 3, 1).is_direct);
        REQUIRE(PLAN(64, 64, 2, 2, -1).tap_rows > 1);
        REQUIRE(!PLAN(1, 3000, 1, 200, 1).is_direct);
        REQUIRE(PLAN(1, 300, 1, 300, 1).blocks == 1);
        REQUIRE(PLAN(1, 200, 1, 3000, 1).is_swapped);
        REQUIRE(!PLAN(3000, 2, 200, 2, 0).is_direct && PLAN(3000, 2, 200, 2, 0).channels == 2);
        REQUIRE(PLAN(50, 28, 50, 28, 1).rows_together > 1);
        REQUIRE(PLAN(1, 6000, 1, 99, 1).prefetches && PLAN(1, 9000, 1, 3, 1).prefetches);
        REQUIRE(PLAN(5, 3000, 1, 3, 1).prefetches && PLAN(80, 80, 15, 15, -1).prefetches);
    }
    pretend_machine(NULL);
}
