/* A prepared plan, which needs nothing more of the cache or of the system. */
#include "api/prepared.h"

#include <math.h>

#include "api/plan.h"
#include "faults.h"
#include "trial.h"

enum { FRAMES = 37, HOP = 5, MOST = 1024 };

static void check_bin_1(const double *samples, int64_t length, int64_t points, const double *bin) {
    double re = 0, im = 0;
    for (int64_t i = 0; i < length; i++) {
        re += samples[i] * cos(2 * acos(-1) * (double)i / (double)points);
        im -= samples[i] * sin(2 * acos(-1) * (double)i / (double)points);
    }
    REQUIRE(fabs(bin[0] - re) + fabs(bin[1] - im) < 1e-9);
}

/* The frames overlap, and are padded. */
static void test_frames(enum layout layout, int64_t length, int workers) {
    static double samples[FRAMES * HOP + MOST], spectra[FRAMES][MOST];
    uint64_t state = 7;
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        samples[i] = next_random(&state) % 16 - 7.5;
    }
    const int64_t points = length + 2, real = sizeof(double);
    const sangi_dimension dimensions[] = {{points, length, real, 2 * real},
                                          {FRAMES, 0, HOP * real, MOST * real}};
    sangi_plan *plan;
    REQUIRE(!plan_create(&plan, SANGI_RFFT, SANGI_DOUBLE, SANGI_BORROW_TABLES, 1, 1, dimensions,
                         (struct storage){.uniform_sequences = 1}));
    struct prepared prepared;
    REQUIRE(plan->choices.recipes[0]->problem.layout == layout &&
            prepare(&prepared, plan, workers, false));
    char *scratch = memory_allocate(prepared.scratch_bytes);
    REQUIRE(scratch);

    sangi_clear_cache();
    fail_after(0);
    prepared_run(&prepared, (const char *)samples, (char *)spectra, scratch, NULL);
    REQUIRE(workers > 1 || !has_failed());
    fail_after(-1);

    for (int64_t frame = 0; frame < FRAMES; frame++) {
        check_bin_1(samples + frame * HOP, length, points, spectra[frame] + 2);
    }
    memory_free(scratch, prepared.scratch_bytes);
    prepared_release(&prepared);
    sangi_plan_destroy(plan);
}

void test_prepared_plans(void) {
    for (int workers = 1; workers <= 3; workers += 2) {
        test_frames(ACROSS, 13, workers);
        test_frames(ACROSS, 28, workers);
        test_frames(ALONG, 62, workers);
        test_frames(ALONG, 799, workers);
    }
}
