/* A real transform whose spectrum is FFTPACK's n reals, without the parts that are always zero:
 *
 *     y[0] = Re X[0]        y[2 k - 1] = Re X[k]        y[2 k] = Im X[k]
 *
 * For n = 4 that is Re X[0], Re X[1], Im X[1] and Re X[2]. So y is the reals of the usual spectrum,
 * but for real 1. A tile needs only an order that skips it.
 */
#include <string.h>

#include "passes/orders.h"
#include "transforms/algorithms.h"

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    if (transform->layout == ACROSS) {
        return run_child(transform, input, output, job);
    }
    const size_t real = (size_t)element_bytes(transform),
                 rest = (size_t)(transform->length - 1) * real;
    struct job inner = inner_job(job, job->kind);
    char *bins = take_buffer(transform, &inner);
    inner.rows.scale = job->rows.scale;
    if (job->kind == SANGI_RFFT) {
        run_child(transform, input, bins, &inner);
        memcpy(output, bins, real);
        memcpy(output + real, bins + 2 * real, rest);
    } else {
        memcpy(bins, input, real);
        memcpy(bins + 2 * real, input + real, rest);
        run_child(transform, bins, output, &inner);
    }
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    if (transform->layout == ALONG) {
        return true;
    }
    const int64_t n = transform->length;
    uint32_t *place = allocate_orders(transform, 2 * n, arena);
    if (!place) {
        return false;
    }
    for (int64_t i = 0; i < n; i++) {
        place[i] = moved(transform->children[0]->position[0], i + (i > 0));
        place[n + i] = moved(NULL, i + (i > 0));
    }
    transform->orders[SANGI_RFFT].output.place = place;
    transform->orders[SANGI_IRFFT].input.place = place + n;
    return true;
}

static void propose(struct search *search) {
    consider_wrapper(search, REAL, search->length,
                     passes_cost(search->problem, 0.5 * (search->problem->layout == ALONG)));
}

static void reserve(struct recipe *recipe) {
    recipe->needs.works_in_place = true;
    add_buffers(recipe, recipe->problem.layout == ALONG, recipe->problem.length + 2);
}

const struct algorithm_methods packing = {{0, 1 << PACKED, MANY_TILES, propose, reserve},
                                          "packing",
                                          sizeof(struct transform),
                                          build,
                                          run,
                                          NULL};
