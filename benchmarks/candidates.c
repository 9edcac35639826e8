/* Times a row in three phases with radices that the caller chooses, for candidates.py. */
#include <time.h>

#include "kernels/selection.h"
#include "transforms/algorithms.h"

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* `radices` has the first phase's and then the passes', and ends with 0. Returns the seconds for
 * one run, or 0 if the kernels, `narrowed` that many times, cannot do it. */
SANGI_API double time_candidate(sangi_precision precision, int narrowed, const uint8_t *radices,
                                const char *input, char *output, int repeats) {
    struct recipe recipe = {.kernels = selected_kernels(precision),
                            .problem = {.length = radices[0], .layout = ALONG},
                            .algorithm = THREE_PHASES,
                            .first_radix = radices[0]};
    while (narrowed--) {
        recipe.kernels = recipe.kernels->narrower;
    }
    while (*++radices) {
        recipe.radices.radix[recipe.radices.count++] = *radices;
        recipe.problem.length *= *radices;
    }
    if (!has_first_radix(recipe.kernels, recipe.first_radix) ||
        recipe.problem.length < recipe.first_radix * recipe.kernels->lanes) {
        return 0;
    }
    struct arena arena = {0};
    const struct transform *transform = transform_build(&recipe, &arena);
    struct job job = plain_job(SANGI_FFT);
    job.scratch = arena_allocate(&arena, transform->scratch_bytes);
    transform->run(transform, input, output, &job);
    const double start = now();
    for (int i = 0; i < repeats; i++) {
        transform->run(transform, input, output, &job);
    }
    const double seconds = (now() - start) / repeats;
    arena_free(arena);
    return seconds;
}
