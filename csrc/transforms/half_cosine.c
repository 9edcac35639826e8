/* Cosine and sine transforms of types 2 and 3 and of even length, from a complex transform of half
 * that length.
 *
 * It is the equation of makhoul.c around that of half_length.c, with their two rotations made in
 * one pass. For n = 100, the folded samples take a complex transform of 50 points. Its bins 3 and
 * 47 then give the terms 3, 97, 47 and 53.
 */
#include "passes/orders.h"
#include "passes/twiddles.h"
#include "transforms/algorithms.h"

struct half_cosine {
    struct transform base;
    struct stream roots;
};

static struct stream terms(const char *data, int64_t n, bool sine) {
    return reals(data, sine ? n - 1 : 0, sine ? DOWN : UP);
}

static inline void convert(const struct transform *transform, struct pointwise *operation,
                           const struct job *job) {
    operation->table = ((const struct half_cosine *)transform)->roots;
    operation->orthogonal = job->orthogonalize;
    run_pointwise(transform->kernels->cosines, operation, 0, transform->length / 4 + 1, job);
}

/* A tile is folded, and the terms of a sine are reversed, as it is loaded or stored. */
static void run_across(const struct transform *transform, char *tile, const struct job *job) {
    const int64_t n = transform->length;
    const struct job inner = inner_job(job, SANGI_FFT);
    struct pointwise operation = move(transform, two_ended(tile, n / 2), terms(tile, n, false));
    if (job->kind == SANGI_DCT2 || job->kind == SANGI_DST2) {
        operation.source.position = run_child(transform, tile, tile, &inner);
        convert(transform, &operation, job);
    } else {
        operation = move(transform, operation.destination, operation.source);
        convert(transform, &operation, job);
        run_child(transform, tile, tile, &inner);
    }
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    if (transform->layout == ACROSS) {
        run_across(transform, output, job);
        return NULL;
    }
    const int64_t n = transform->length;
    const bool sine = job->kind == SANGI_DST2 || job->kind == SANGI_DST3;
    struct job inner = inner_job(job, SANGI_FFT);
    char *before = output, *after = take_buffer(transform, &inner);
    if (job->kind == SANGI_DCT2 || job->kind == SANGI_DST2) {
        fold(transform, input, before, sine ? -1 : 1, job);
        run_child(transform, before, after, &inner);
        struct pointwise operation =
            move(transform, two_ended(after, n / 2), terms(output, n, sine));
        operation.scale = job->rows.scale;
        convert(transform, &operation, job);
    } else {
        struct pointwise operation =
            move(transform, terms(input, n, sine), two_ended(before, n / 2));
        convert(transform, &operation, job);
        run_child(transform, before, after, &inner);
        unfold(transform, after, output, sine ? -1 : 1, job);
    }
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    const struct kernels *kernels = transform->kernels;
    const int64_t n = transform->length, count = n / 4 + 1;
    char *roots = arena_allocate(arena, 6 * count * kernels->real_bytes);
    /* The three runs that kernels/pointwise/cosines.c describes, as exponents of the order 4 n. */
    const int64_t first[] = {n / 2, 4 * n - n / 2, 0}, stride[] = {2, 4 * n - 3, 3};
    for (int run = 0; roots && run < 3; run++) {
        const struct placement place = {
            roots + run * count * kernels->real_bytes, 1, kernels->lanes, 3 * count, 0, 0, 0};
        find_roots(kernels, (struct progression){4 * n, count, first[run], stride[run], 0}, place,
                   arena->workers);
    }
    ((struct half_cosine *)transform)->roots = parts(roots, 0, UP, 3 * count, UP);
    return roots && (transform->layout == ALONG ||
                     build_cosine_orders(transform, transform->children[0]->position[0], arena));
}

static void propose(struct search *search) {
    if (search->length % 2 == 0) {
        consider_wrapper(search, COMPLEX, search->length / 2,
                         passes_cost(search->problem, 1 + (search->problem->layout == ALONG)));
    }
}

static void reserve(struct recipe *recipe) {
    add_buffers(recipe, recipe->problem.layout == ALONG, recipe->problem.length + 2);
}

const struct algorithm_methods half_cosine = {{0, 1 << TYPES_2_AND_3, MANY_TILES, propose, reserve},
                                              "half-cosine",
                                              sizeof(struct half_cosine),
                                              build,
                                              run,
                                              NULL};
