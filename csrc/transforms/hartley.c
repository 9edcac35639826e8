/* A real transform of odd length, in either direction, from a child that only goes forwards.
 *
 * The real part of a spectrum less its imaginary part is the Hartley transform, which is its own
 * inverse (Bracewell, 1983). With Y the spectrum of the reals H:
 *
 *     H[k] = Re X[k] - Im X[k]        n x[j] = Re Y[j] - Im Y[j]
 *
 * So the way back is that difference, a forward transform, and the difference again, and no odd
 * algorithm has to be written twice. For n = 5, bin 1 gives H[1] and H[4], and bin 2 H[2] and H[3].
 */
#include "transforms/algorithms.h"

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    if (job->kind == SANGI_RFFT || job->kind == SANGI_IHFFT) {
        return run_child(transform, input, output, job);
    }
    struct job inner = inner_job(job, SANGI_RFFT);
    char *spectrum = take_buffer(transform, &inner);
    char *samples = transform->layout == ACROSS ? spectrum : output;
    take_difference(transform, input, samples, job->kind == SANGI_HFFT, &inner);
    run_child(transform, samples, spectrum, &inner);
    take_difference(transform, spectrum, output, false, job);
    return NULL;
}

static void propose(struct search *search) {
    if (search->length % 2) {
        consider_wrapper(search, ODD_REAL, search->length, passes_cost(search->problem, 1));
    }
}

static void reserve(struct recipe *recipe) { add_buffers(recipe, 1, recipe->problem.length + 1); }

const struct algorithm_methods hartley = {{0, 1 << REAL, MANY_TILES, propose, reserve},
                                          "hartley",
                                          sizeof(struct transform),
                                          NULL,
                                          run,
                                          NULL};
