/* A prepared plan, with work before and after its transform. */
#include "driver/prepared.h"

#include <math.h>
#include <string.h>

#include "driver/plan.h"
#include "faults.h"
#include "trial.h"

struct frames {
    const double *samples;
    int64_t length, hop;
    const struct kernels *kernels;
    enum layout layout;
    double *powers; /* of bin 1 of each frame */
};

static double window(int64_t i) { return 1 + (double)(i % 3); }

static double *real_at(const struct frames *frames, const struct tiles *tiles, int64_t sequence,
                       int64_t i) {
    const int64_t lanes = frames->layout == ALONG ? 1 : frames->kernels->lanes;
    i = tiles->position ? 2 * (int64_t)tiles->position[i / 2] + i % 2 : i;
    return (double *)(tiles->data + sequence / lanes * tiles->pitch) + i * lanes + sequence % lanes;
}

static void apply_window(const void *context, const struct block *block) {
    const struct frames *frames = context;
    for (int64_t frame = 0; frame < block->tiles.sequences; frame++) {
        for (int64_t i = 0; i < frames->length; i++) {
            *real_at(frames, &block->tiles, frame, i) *= window(i);
        }
    }
}

static void add_power(const void *context, const struct block *block) {
    const struct frames *frames = context;
    REQUIRE((const double *)block->source.data == frames->samples + block->first * frames->hop);
    for (int64_t frame = 0; frame < block->tiles.sequences; frame++) {
        const double re = *real_at(frames, &block->tiles, frame, 2);
        const double im = *real_at(frames, &block->tiles, frame, 3);
        frames->powers[block->first + frame] += re * re + im * im;
    }
}

static void check_powers(const struct frames *frames, int64_t count, int64_t points) {
    for (int64_t frame = 0; frame < count; frame++) {
        double re = 0, im = 0;
        for (int64_t i = 0; i < frames->length; i++) {
            const double sample = frames->samples[frame * frames->hop + i] * window(i);
            re += sample * cos(2 * acos(-1) * (double)i / (double)points);
            im += sample * sin(2 * acos(-1) * (double)i / (double)points);
        }
        REQUIRE(fabs(frames->powers[frame] - (re * re + im * im)) < 1e-9 * (1 + re * re + im * im));
    }
}

/* Frames that overlap are windowed and padded, and only a power is kept of each. */
static void test_frames(enum layout layout, int64_t length, int workers) {
    enum { FRAMES = 37, HOP = 5, MOST = 4096 };
    static double samples[FRAMES * HOP + MOST];
    double powers[FRAMES] = {0};
    char nothing = 0;
    uint64_t state = 7;
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        samples[i] = next_random(&state) % 16 - 7.5;
    }
    const int64_t points = length + 2, real = sizeof(double);
    const sangi_dimension dimensions[] = {{points, length, real, 2 * real},
                                          {FRAMES, 0, HOP * real, (points + 2) * real}};
    sangi_plan *plan;
    REQUIRE(!plan_create(&plan, SANGI_RFFT, SANGI_DOUBLE, SANGI_BORROW_TABLES, 1, 1, dimensions,
                         (struct storage){.uniform_sequences = 1, .has_work = true}));
    const struct recipe *recipe = plan->choices.steps->recipe;
    const struct frames frames = {samples, length, HOP, recipe->kernels, layout, powers};
    struct prepared prepared;
    REQUIRE(recipe->problem.layout == layout && prepare(&prepared, plan, workers, false));
    char *scratch = memory_allocate(prepared.scratch_bytes);
    REQUIRE(scratch);

    sangi_clear_cache(); /* it needs nothing more, of the cache or of the system */
    fail_after(0);
    prepared_run(&prepared, (const char *)samples, &nothing, scratch,
                 (struct extras){.work = &(struct work){&frames, apply_window, add_power, true}});
    REQUIRE(!nothing && (workers > 1 || !has_failed()));
    fail_after(-1);

    check_powers(&frames, FRAMES, points);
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
