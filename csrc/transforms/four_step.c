/* Cooley-Tukey for one long row, split once into two large factors (Gentleman and Sande, 1966;
 * Bailey, 1990).
 *
 * It is the equation of cooley_tukey.c, with a child for each of the two sums. For n = 51187, which
 * is 3011 x 17, one sweep does 17 transforms of 3011 points, twiddles and transposes. Another does
 * 3011 transforms of 17.
 *
 * Neighbouring columns fill the lanes in both sweeps, so every length vectorises. Memory is swept
 * twice however long the row is, and the output serves as the intermediate.
 */
#include "transforms/two_sweeps.h"

struct four_step {
    struct transform base;
    struct two_sweeps sweeps;
};

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct four_step *self = (const struct four_step *)transform;
    run_two_sweeps(&self->sweeps, transform, input, output, job);
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct four_step *self = (struct four_step *)transform;
    const int64_t columns = round_up(transform->children[1]->length, transform->kernels->lanes);
    plan_two_sweeps(&self->sweeps, transform->recipe);
    return twiddles_build(&self->sweeps.twiddles, transform, transform->children[0]->length - 1,
                          columns, 0, arena);
}

enum { LONG_ROW = 4096 }; /* points; a shorter row with idle lanes still beats two sweeps */

/* Tiles cannot beat a row that fills most of its lanes. */
static void propose(struct search *search) {
    const bool is_narrow = 2 * search->best.first_radix <= search->problem->kernels->lanes;
    if (search->problem->layout == ALONG &&
        (isinf(search->best.cost) || (is_narrow && search->length > LONG_ROW))) {
        consider_matrices(search, 0, false);
    }
}

static void reserve(struct recipe *recipe) {
    struct two_sweeps sweeps;
    recipe->needs.worker_bytes = plan_two_sweeps(&sweeps, recipe);
}

const struct algorithm_methods four_step = {{SANGI_COOLEY_TUKEY, 1 << COMPLEX, 0, propose, reserve},
                                            "four-step",
                                            sizeof(struct four_step),
                                            build,
                                            run,
                                            NULL};
