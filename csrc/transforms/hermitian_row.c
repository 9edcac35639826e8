/* The whole spectrum of real samples, from its half: X[n - k] = conj(X[k]).
 *
 * For n = 8, the child gives the bins 0 to 4, and bins 5, 6 and 7 are the conjugates of 3, 2 and 1.
 * So the symmetry is exact, and the lower half has the very bits of the real transform.
 */
#include "passes/orders.h"
#include "transforms/algorithms.h"

/* A tile needs only its order, by which the store reads the lower half twice. A row of even length
 * gets its upper half from the post-processing kernel. */
static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    struct job inner = *job;
    inner.is_full_spectrum = true;
    const uint32_t *position = run_child(transform, input, output, &inner);
    if (transform->layout == ALONG && !transform->children[0]->postprocessing) {
        const struct view bins =
            view_of(output, transform->length, 2 * transform->kernels->real_bytes,
                    job->rows.output_pitch, 2);
        fill_hermitian(transform->kernels, &bins, &bins, job->rows.more + 1, job);
    }
    return position;
}

static bool build(struct transform *transform, struct arena *arena) {
    if (transform->layout == ALONG) {
        return true;
    }
    const int64_t n = transform->length;
    const uint32_t *position = transform->children[0]->position[0];
    uint32_t *place = allocate_orders(transform, 2 * n, arena);
    if (!place) {
        return false;
    }
    for (int64_t k = 0; k < n; k++) {
        place[2 * k] = moved(position, 2 * smaller(k, n - k));
        place[2 * k + 1] = (place[2 * k] + 1) | (2 * k > n ? NEGATED : 0);
    }
    transform->orders[SANGI_RFFT].output = transform->orders[SANGI_IHFFT].output =
        (struct order){place, true};
    return true;
}

/* It costs nothing, so that the layout and the bits are those of the half spectrum. */
static void propose(struct search *search) {
    consider_wrapper(search, FROM_REALS, search->length, 0);
}

const struct algorithm_methods hermitian_row = {
    {0, 1 << FULL_SPECTRUM, MANY_ROWS | MANY_TILES, propose, NULL},
    "hermitian-row",
    sizeof(struct transform),
    build,
    run,
    NULL};
