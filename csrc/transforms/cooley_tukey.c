/* Mixed-radix decimation in frequency (Cooley and Tukey, 1965), a transform in each lane.
 *
 * For n = r m, with w(n) = exp(-2 pi i / n), j < m, a < r, k < r and l < m:
 *
 *     X[k + r l] = sum over j of w(m)^(j l) w(n)^(j k) (sum over a of w(r)^(a k) x[a m + j])
 *
 * A pass is the inner sums, or butterflies, and the twiddles w(n)^(j k). It leaves r blocks of m,
 * to which the later passes do the same. For n = 12, a pass of radix 4 makes 4 blocks of 3, and a
 * pass of radix 3 then leaves bin k + 4 l at place 3 k + l.
 *
 * So it works in place and leaves the bins in digit-reversed order; whoever reads them next looks
 * up their positions. A self-sorting form would need twice the cache. Primes too large for a
 * butterfly come last, as a child that runs on contiguous blocks.
 */
#include "sweeps/passes.h"
#include "transforms/algorithms.h"

struct cooley_tukey {
    struct transform base;
    struct passes passes;
};

static const uint32_t *run(const struct transform *transform, const char *input, char *tile,
                           const struct job *job) {
    (void)input;
    if (job->more_tiles) {
        passes_split_tiles(transform->passes, tile, job->more_tiles + 1, job->pitch);
    } else {
        run_levels(transform, 0, transform->passes->count, tile, job);
    }
    return transform->position[job->kind == SANGI_IFFT];
}

static bool build(struct transform *transform, struct arena *arena) {
    struct passes *passes = &((struct cooley_tukey *)transform)->passes;
    transform->passes = passes;
    uint32_t *position = allocate_positions(transform, arena);
    if (!position || !passes_build(passes, transform, &transform->recipe->radices,
                                   transform->length, 1, arena)) {
        return false;
    }
    const int64_t known = passes_positions(passes, 1, position);
    const struct transform *child = transform->children[0];
    transform->takes_many = !child;
    for (int64_t digit = child ? child->length - 1 : -1; digit >= 0; digit--) {
        for (int64_t k = 0; k < known; k++) {
            position[digit * known + k] = position[k] + child->position[0][digit];
        }
    }
    finish_positions(transform, position);
    return true;
}

const struct algorithm_methods cooley_tukey = {.name = "cooley-tukey",
                                               .option = SANGI_COOLEY_TUKEY,
                                               .size = sizeof(struct cooley_tukey),
                                               .build = build,
                                               .run = run};
