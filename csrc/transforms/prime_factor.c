/* The prime factor algorithm (Good, 1958; Thomas, 1963).
 *
 * For n = r c with coprime r and c, and w(n) = exp(-2 pi i / n):
 *
 *     X[k] = sum over a and b of w(r)^(a k) w(c)^(b k) x[(a c + b r) mod n]
 *
 * That is the plain two-dimensional transform of a matrix, read at (k mod r, k mod c). For 15 = 3 x
 * 5, the matrix has the rows 0 3 6 9 12, 5 8 11 14 2 and 10 13 1 4 7, and bin 7 lies at (1, 2).
 *
 * It saves the twiddles, but vectors multiply faster than they permute, so Cooley-Tukey wins
 * wherever it has a butterfly. The generated butterflies use this algorithm inside, where permuting
 * is free.
 */
#include "transforms/two_sweeps.h"

struct prime_factor {
    struct transform base;
    const uint32_t *into_matrix, *out_of_matrix;
    struct two_sweeps sweeps;
};

static void permute(const struct transform *transform, const char *source, const uint32_t *index,
                    char *destination, const struct job *job) {
    struct permutation order = permuting(source, index, destination);
    gather(transform, &order, transform->length, job);
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct prime_factor *self = (const struct prime_factor *)transform;
    struct job inner = inner_job(job, job->kind);
    char *matrix = take_buffer(transform, &inner);
    inner.rows.scale = job->rows.scale;
    permute(transform, input, self->into_matrix, output, job);
    run_two_sweeps(&self->sweeps, transform, output, matrix, &inner);
    permute(transform, matrix, self->out_of_matrix, output, job);
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct prime_factor *self = (struct prime_factor *)transform;
    const int64_t n = transform->length;
    const int64_t rows = transform->children[0]->length, columns = transform->children[1]->length;
    uint32_t *into = arena_allocate(arena, 2 * n * (int64_t)sizeof *into);
    if (!into) {
        return false;
    }
    uint32_t *out_of = into + n;
    self->into_matrix = into;
    self->out_of_matrix = out_of;
    for (int64_t i = 0; i < rows; i++) {
        for (int64_t j = 0; j < columns; j++) {
            const int64_t sample = i * columns + j * rows;
            into[i * columns + j] = (uint32_t)(sample < n ? sample : sample - n);
        }
    }
    for (int64_t k = 0, i = 0, j = 0; k < n; k++) { /* the matrix ends up transposed */
        out_of[k] = (uint32_t)(j * rows + i);
        i = i + 1 == rows ? 0 : i + 1;
        j = j + 1 == columns ? 0 : j + 1;
    }
    plan_two_sweeps(&self->sweeps, transform->recipe);
    return true;
}

static void propose(struct search *search) {
    if (search->problem->layout == ALONG && !has_cooley_tukey(search) &&
        search->length <= MAX_INDEXED_LENGTH) {
        consider_matrices(search, 2 * gather_cost(search->prices, search->problem), true);
    }
}

static void reserve(struct recipe *recipe) {
    struct two_sweeps sweeps;
    add_buffers(recipe, 1, 2 * recipe->problem.length);
    recipe->needs.worker_bytes = plan_two_sweeps(&sweeps, recipe);
}

const struct algorithm_methods prime_factor = {{SANGI_PFA, 1 << COMPLEX, 0, propose, reserve},
                                               "prime-factor",
                                               sizeof(struct prime_factor),
                                               build,
                                               run,
                                               NULL};
