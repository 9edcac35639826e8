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

const struct algorithm_methods real_row = {{SANGI_COOLEY_TUKEY, 0, MANY_ROWS, NULL, NULL},
                                           "real-row",
                                           sizeof(struct real_butterfly),
                                           build,
                                           run};
