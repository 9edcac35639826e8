/* A row of a few reals, or the way back from its spectrum, as one generated butterfly.
 *
 * It is the whole sum X[k] = sum over j of x[j] exp(-2 pi i j k / n), factored by the generator
 * into straight code. For n = 16, it reads 16 reals and writes 9 bins, with no table and no
 * scratch.
 */
#include "transforms/algorithms.h"

struct real_butterfly {
    struct transform base;
    struct real_row row;
};

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct real_row *row = &((const struct real_butterfly *)transform)->row;
    const bool backwards = job->kind == SANGI_IRFFT || job->kind == SANGI_HFFT;
    (backwards ? row->to_reals : row->from_reals)(input, output, &job->rows);
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    (void)arena;
    ((struct real_butterfly *)transform)->row = transform->kernels->real_rows[transform->length];
    return true;
}

static void propose(struct search *search) {
    const struct kernels *kernels = search->prices->kernels;
    const int64_t n = search->length;
    if (n <= MAX_GENERATED_RADIX && kernels->real_rows[n].operations) {
        const double cost =
            COST_LOOP + COST_OPERATION * (double)(kernels->real_rows[n].operations + n);
        consider(search, &(struct candidate){cost, .first_radix = n, .kernels = kernels});
    }
}

const struct algorithm_methods real_row = {
    {SANGI_COOLEY_TUKEY, 1 << REAL | 1 << ODD_REAL, MANY_ROWS, propose, NULL},
    "real-row",
    sizeof(struct real_butterfly),
    build,
    run,
    NULL};
