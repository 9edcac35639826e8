/* Machines of many CPUs, on which that many threads really start. */
#include <string.h>

#include "convolutions.h"
#include "faults.h"

enum { POINTS = 1 << 18 };

static double input[2 * POINTS], alone[2 * POINTS], shared[2 * POINTS];

/* Returns the bytes that the call took, since the cache keeps none. */
static int64_t run(const sangi_plan *plan, double *output, int workers) {
    take_allocated_bytes();
    REQUIRE(sangi_execute(plan, input, output, workers) == SANGI_OK);
    return take_allocated_bytes();
}

static void check(int cpus, sangi_kind kind, int rank, int64_t rows, int64_t n, bool are_columns) {
    const sangi_dimension across = {n, n, 16, 16}, down = {rows, rows, 16 * n, 16 * n};
    const sangi_dimension dimensions[][2] = {{across, down}, {down, across}};
    sangi_plan *plan = NULL;
    REQUIRE(sangi_plan_create_strided(&plan, kind, SANGI_DOUBLE, 0, rank, 2 - rank,
                                      dimensions[are_columns]) == SANGI_OK);
    memset(alone, 0, sizeof alone);
    memset(shared, 0, sizeof shared);
    const int64_t one = run(plan, alone, 1), all = run(plan, shared, 1000);
    REQUIRE(memcmp((char *)alone, (char *)shared, sizeof alone) == 0);
    REQUIRE(all <= one + 2 * (int64_t)sizeof input + cpus * (16 << 10));
    sangi_plan_destroy(plan);
}

void test_many_cpus(long trials) {
    static struct machine machines[3];
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof input / sizeof *input; i++) {
        input[i] = (double)(next_random(&seed) % 2001) / 1000 - 1;
    }
    sangi_set_cache_limit(0);
    int64_t started[3];
    for (int i = 0; i < 3; i++) {
        const int cpus = (int[]){3, 16, 64}[i];
        machines[i] =
            (struct machine){0, 0, cpus, {2 << 10, 2}, {8 << 10, 4}, {64 << 10, 8}, 50, false, 0};
        pretend_machine(&machines[i]);
        check(cpus, SANGI_FFT, 1, 1, POINTS / 2, false);
        check(cpus, SANGI_RFFT, 1, 1, 40009, false);
        check(cpus, SANGI_FFT, 1, POINTS / 16, 6, true);
        check(cpus, SANGI_DCT2, 2, 300, 400, true);
        check(cpus, SANGI_RFFT, 2, 256, 500, true);
        random_frames(5 + (uint64_t)i, trials);
        random_convolutions(5 + (uint64_t)i, trials, 20000);
        started[i] = started_threads();
    }
    REQUIRE(started[2] - started[1] == 64 - 16); /* earlier tests have started more than three */
}
