/* Cooley-Tukey for a row of one or two radices, as one kernel for its length.
 *
 * It is the equation of cooley_tukey.c, with a single butterfly for each of the two sums. For n =
 * 64, 8 butterflies run down the columns of an 8 x 8 matrix, and after a transposition 8 more. The
 * three phases would spend too long on their calls, their addresses, and deinterleaving the
 * numbers.
 */
#include "passes/twiddles.h"
#include "transforms/algorithms.h"

struct whole_row {
    struct transform base;
    codelet_kernel *kernel;
    const char *twiddles;
};

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct whole_row *self = (const struct whole_row *)transform;
    self->kernel(self->twiddles, input, output, &job->rows);
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct whole_row *self = (struct whole_row *)transform;
    const struct codelet *row = find_codelet(transform->kernels, transform->length);
    self->kernel = row->kernel;
    const int64_t rows = row->columns > 1 ? row->radix - 1 : 0;
    self->twiddles = root_matrix(transform->kernels, transform->length, rows, row->columns,
                                 INTERLEAVED_ROOTS, arena);
    return self->twiddles != NULL;
}

/* A codelet has wide radices at both ends. From memory, a longer row than this is up to half as
 * slow again as in three phases. */
enum { MAX_BYTES_FROM_MEMORY = 5 << 10 };

#define COST_LANE 1e-6 /* gives a tie to the narrower kernels, since idle lanes are not free */

static void propose(struct search *search) {
    const struct kernels *kernels = search->prices->kernels;
    const struct codelet *row = find_codelet(kernels, search->length);
    if (row && (!search->problem->is_out_of_cache ||
                2 * search->length * kernels->real_bytes <= MAX_BYTES_FROM_MEMORY)) {
        consider(search, &(struct candidate){codelet_cost(kernels, row) +
                                                 COST_LANE * (double)kernels->lanes,
                                             .radices = {row->columns > 1, {(uint8_t)row->columns}},
                                             row->radix, .kernels = kernels});
    }
}

static void reserve(struct recipe *recipe) { recipe->needs.works_in_place = true; }

const struct algorithm_methods codelet = {
    {SANGI_COOLEY_TUKEY, 1 << COMPLEX, MANY_ROWS, propose, reserve},
    "codelet",
    sizeof(struct whole_row),
    build,
    run,
    NULL};
