/* Times a row in three phases with radices that the caller chooses, for candidates.py. */
#include <time.h>

#include "kernels/selection.h"
#include "transforms/algorithms.h"

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double time_recipe(const struct recipe *recipe, const char *input, char *output, int repeats,
                          struct arena *arena) {
    const struct transform *transform = recipe ? transform_build(recipe, arena) : NULL;
    struct job job =
        plain_job(recipe && recipe->problem.family != COMPLEX ? SANGI_RFFT : SANGI_FFT);
    job.scratch =
        transform
            ? arena_allocate(arena, transform->needs.scratch_bytes + transform->needs.worker_bytes)
            : NULL;
    if (!job.scratch) {
        return 0;
    }
    job.worker_scratch = job.scratch + transform->needs.scratch_bytes;
    transform->run(transform, input, output, &job);
    const double start = now();
    for (int i = 0; i < repeats; i++) {
        transform->run(transform, input, output, &job);
    }
    return (now() - start) / repeats;
}

/* `radices` has the first phase's and then the passes', and ends with 0; NULL stands for the
 * planner's pick. Returns the seconds for one run, or 0 if the kernels cannot do it. */
SANGI_API double time_candidate(sangi_precision precision, bool is_real, int64_t length,
                                const uint8_t *radices, const char *input, char *output,
                                int repeats) {
    const struct kernels *kernels = selected_kernels(precision);
    struct recipe candidate = {.problem = {this_machine(), kernels, length,
                                           is_real ? FROM_REALS : COMPLEX, ALONG, 0, false},
                               .kernels = kernels,
                               .algorithm = THREE_PHASES};
    struct arena arena = {0};
    if (radices) {
        candidate.first_radix = *radices;
        if (!first_radix_of(kernels, is_real, *radices)->operations ||
            length < *radices * kernels->lanes) {
            return 0;
        }
        for (const uint8_t *radix = radices + 1; *radix; radix++) {
            candidate.radices.radix[candidate.radices.count++] = *radix;
        }
        reserve_recipe(&candidate, &three_phases.solver);
    }
    const struct recipe *recipe = radices ? &candidate : recipe_create(&candidate.problem, &arena);
    const double seconds = time_recipe(recipe, input, output, repeats, &arena);
    arena_free(arena);
    return seconds;
}
