/* The whole spectrum of real samples, from its half: X[n - k] = conj(X[k]).
 *
 * For n = 8, the child gives the bins 0 to 4, and bins 5, 6 and 7 are the conjugates of 3, 2 and 1.
 * So the symmetry is exact, and the lower half has the very bits of the real transform.
 */
#include "sweeps/orders.h"
#include "transforms/algorithms.h"

/* A tile needs only its order, by which the store reads the lower half twice. A row of even length
 * is mirrored as it is untangled. Others are mirrored a few at a time, while they are still in L1.
 */
static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    if (transform->layout == ACROSS) {
        return run_child(transform, input, output, job);
    }
    if (transform->children[0]->untangling) {
        struct job whole = *job;
        whole.mirrors = true;
        return run_child(transform, input, output, &whole);
    }
    const int64_t block = transform->blocking.rows;
    const int64_t bytes = 2 * transform->kernels->real_bytes, pitch = job->rows.output_pitch;
    for (int64_t row = 0; row <= job->rows.more; row += block) {
        const int64_t count = smaller(block, job->rows.more + 1 - row);
        const struct view bins = view_of(output + row * pitch, transform->length, bytes, pitch, 2);
        run_rows(transform->children[0], input + row * job->rows.input_pitch, bins.data, count,
                 job);
        write_images(transform->kernels, &bins, &bins, count, job);
    }
    return NULL;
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
static void propose(struct search *search) { consider_wrapper(search, REAL, search->length, 0); }

static void reserve(struct recipe *recipe) {
    recipe->blocking.rows = larger(1, row_block_bytes(recipe->problem.machine) /
                                          buffer_bytes(recipe, 2 * recipe->problem.length));
}

const struct algorithm_methods mirroring = {
    {0, 1 << MIRRORED, MANY_ROWS | MANY_TILES, propose, reserve},
    "mirroring",
    sizeof(struct transform),
    build,
    run};
