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
#include "transforms/algorithms.h"

struct cooley_tukey {
    struct transform base;
    struct passes passes;
};

/* The levels [first, last) of one tile, and then the child on each of its blocks. */
static void run_tile(const struct transform *transform, int first, int last, char *tile,
                     const struct job *job) {
    const struct passes *passes = transform->passes;
    const struct transform *child = transform->children[0];
    if (first < last) {
        passes_dif(passes, first, last, tile, passes->levels[first].blocks, job->rows.lookahead);
    }
    for (int64_t offset = 0; child && offset < transform->length; offset += child->length) {
        struct job single = inner_job(job, job->kind);
        char *block = tile + offset * passes->split_bytes;
        single.rows.more = 0;
        child->run(child, block, block, &single);
    }
}

static const uint32_t *run(const struct transform *transform, const char *input, char *tile,
                           const struct job *job) {
    const struct passes *passes = transform->passes;
    const struct fusion *fusion = job->fusion;
    const int64_t count = job->rows.more + 1;
    const int first = fusion->source != NULL, last = passes->count - (fusion->destination != NULL);
    const bool inverse = job->kind == SANGI_IFFT;
    const struct tiles tiles = {.data = tile,
                                .pitch = job->rows.output_pitch,
                                .sequences = count * transform->kernels->lanes,
                                .position = transform->position[0],
                                .lookahead = job->rows.lookahead};
    (void)input;
    if (fusion->source) {
        const struct level *level = passes->levels;
        (fusion->source->parts == 2 ? level->fused->fused_load : level->fused->fused_load_reals)(
            &level->pass, fusion->source, level->pass.span, &tiles);
    }
    if (passes->count == 1 && first < last && !transform->children[0]) { /* all in one call */
        struct pass pass = passes->levels->pass;
        pass.pitch = job->rows.output_pitch;
        passes->levels->kernels->dif(&pass, tile, count, 0, 1, job->rows.lookahead);
    } else if (first < last || transform->children[0]) {
        for (int64_t i = 0; i < count; i++) {
            run_tile(transform, first, last, tile + i * job->rows.output_pitch, job);
        }
    }
    if (fusion->destination) {
        const struct level *level = last_level(transform);
        (fusion->destination->parts == 2 ? level->fused->fused_store
                                         : level->fused->fused_store_reals)(
            &level->pass, &tiles, fusion->destination, inverse, fusion->scale);
    }
    return transform->position[inverse];
}

static bool build(struct transform *transform, struct arena *arena) {
    struct passes *passes = &((struct cooley_tukey *)transform)->passes;
    transform->passes = passes;
    uint32_t *position = allocate_positions(transform, arena);
    if (!position || !passes_build(passes, transform, transform->length, 1, arena)) {
        return false;
    }
    const int64_t known = passes_positions(passes, 1, position);
    const struct transform *child = transform->children[0];
    for (int64_t digit = child ? child->length - 1 : -1; digit >= 0; digit--) {
        for (int64_t k = 0; k < known; k++) {
            position[digit * known + k] = position[k] + child->position[0][digit];
        }
    }
    finish_positions(transform, position);
    return true;
}

static void propose(struct search *search) {
    const struct problem *problem = search->problem;
    const int64_t n = problem->length;
    if (problem->layout == ALONG || n > MAX_INDEXED_LENGTH) {
        return;
    }
    struct candidate candidate = {0};
    const double passes =
        problem->is_out_of_cache
            ? choose_radices_for_rows(search->prices, &search->factors, n, &candidate.radices)
            : choose_radices(search->prices, &search->factors, &candidate.radices);
    int64_t smooth = 1;
    for (int i = 0; i < candidate.radices.count; i++) {
        smooth *= candidate.radices.radix[i];
    }
    if (smooth == 1 && n > 1) {
        return;
    }
    candidate.cost =
        (double)n * (passes + cache_cost(search->prices, n)) + COST_CALL * candidate.radices.count;
    if (smooth < n) {
        candidate.children[0] = child_of(problem, n / smooth, COMPLEX, ACROSS);
        candidate.cost += (double)smooth * lane_cost(search->planner, n / smooth) -
                          (double)n * cache_cost(search->prices, n / smooth);
    } else if (n > 1) {
        candidate.cost -= (double)n * COST_TWIDDLE; /* the last pass has no twiddles */
    }
    consider(search, &candidate);
}

const struct algorithm_methods cooley_tukey = {
    {SANGI_COOLEY_TUKEY, 1 << COMPLEX, MANY_TILES, propose, NULL},
    "cooley-tukey",
    sizeof(struct cooley_tukey),
    build,
    run,
    NULL};
