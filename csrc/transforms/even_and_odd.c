/* Cosine and sine transforms of type 1, whose even and odd terms are two transforms of half the
 * length (Wang, 1984).
 *
 * Each sample meets its reflection, for their sum and their difference. The middle one is its own
 * reflection. For 9 samples of a cosine, and 7 of a sine:
 *
 *     cosine:  type 1 of the 5 sums gives terms 0 2 4 6 8, and type 3 of the 4 differences 1 3 5 7
 *     sine:    type 3 of the 4 sums gives terms 0 2 4 6, and type 1 of the 3 differences 1 3 5
 *
 * Child 0 is the one of type 1, and may be split again. In all that is half the work of
 * extension.c, and only sums are added, so no accuracy is lost.
 */
#include "passes/orders.h"
#include "transforms/algorithms.h"

struct child {
    const struct transform *transform;
    sangi_kind kind;
    int64_t start; /* of its reals in a tile */
};

/* Type 3 lies first in a tile, since only type 1 may use room past its own length. */
static struct child child_for(const struct transform *transform, bool sine, bool takes_sums) {
    const struct transform *const *children = transform->children;
    return sine == takes_sums
               ? (struct child){children[1], sine ? SANGI_DST3 : SANGI_DCT3, 0}
               : (struct child){children[0], sine ? SANGI_DST1 : SANGI_DCT1, children[1]->length};
}

static void run_across(const struct transform *transform, char *tile, const struct job *job) {
    const int64_t last = transform->length - 1;
    const bool sine = job->kind == SANGI_DST1, weighed = job->orthogonalize && !sine;
    const struct orders orders = transform->orders[job->kind];
    struct permutation reflections = permuting(tile, orders.input.place, tile);
    reflections.more_tiles = job->rows.more;
    reflections.pitch = job->rows.output_pitch;
    for (int64_t i = 0; weighed && i <= last; i += last) {
        rescale(transform, tile, orders.input.place[i], &sqrt_two, job);
    }
    transform->kernels->add_reflections(&reflections, transform->length);
    for (int i = 0; i < 2; i++) {
        const struct child child = child_for(transform, sine, i);
        const struct job inner = inner_job(job, child.kind);
        char *part = tile + child.start * element_bytes(transform);
        run_batch(child.transform, part, part, &inner);
    }
    for (int64_t i = 0; weighed && i <= last; i += last) {
        rescale(transform, tile, orders.output.place[i], &sqrt_half, job);
    }
}

/* The buffers hold the sums, the differences, and the terms of each. */
static void run_along(const struct transform *transform, const char *input, char *output,
                      const struct job *job) {
    const int64_t last = transform->length - 1, middle = last / 2;
    const bool sine = job->kind == SANGI_DST1, weighed = job->orthogonalize && !sine;
    const int64_t bytes = transform->needs.buffer_bytes, apart = bytes / element_bytes(transform);
    struct job inner = inner_job(job, job->kind);
    char *samples = inner.scratch, *terms = samples + 2 * bytes;
    inner.scratch += 4 * bytes;

    struct pointwise operation =
        move(transform, parts(input, 0, UP, last, DOWN), parts(samples, apart, UP, 0, UP));
    operation.hartley = true;
    map(transform, &operation, 0, middle + 1, job);
    for (int i = 0; i < 2; i++) {
        const struct child child = child_for(transform, sine, i == 0);
        if (weighed) {
            rescale(transform, samples + i * bytes, 0, &sqrt_two, job);
        }
        inner.kind = child.kind;
        child.transform->run(child.transform, samples + i * bytes, terms + i * bytes, &inner);
    }
    operation = move(transform, parts(terms, 0, UP, apart, UP), interleaved(output, 0, UP));
    operation.scale = job->rows.scale;
    map(transform, &operation, 0, middle, job);
    operation.source = reals(terms, middle, UP);
    operation.destination = reals(output, last, UP);
    map(transform, &operation, 0, 1, job);
    for (int64_t i = 0; weighed && i <= last; i += last) {
        rescale(transform, output, i, &sqrt_half, job);
    }
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    if (transform->layout == ACROSS) {
        run_across(transform, output, job);
    } else {
        run_along(transform, input, output, job);
    }
    return NULL;
}

static uint32_t place_in(struct child child, struct order order, int64_t i) {
    return (uint32_t)child.start + (order.place ? order.place[i] : (uint32_t)i);
}

/* A sample is loaded where its sum is wanted, and its reflection where their difference is. */
static bool build(struct transform *transform, struct arena *arena) {
    const int64_t n = transform->length;
    const bool sine = transform->recipe->problem.family == SINE_1;
    if (transform->layout == ALONG) {
        return true;
    }
    uint32_t *inputs = allocate_orders(transform, 2 * n, arena);
    for (int odd = 0; inputs && odd < 2; odd++) {
        const struct child child = child_for(transform, sine, !odd);
        const struct orders orders = orders_of(child.transform, child.kind);
        for (int64_t i = 0; i < child.transform->length; i++) {
            inputs[odd ? n - 1 - i : i] = place_in(child, orders.input, i);
            inputs[n + 2 * i + odd] = place_in(child, orders.output, i);
        }
        transform->orders[sine ? SANGI_DST1 : SANGI_DCT1] =
            (struct orders){{inputs, false}, {inputs + n, sine}};
    }
    return inputs != NULL;
}

enum { SPLIT_CALLS = 12 }; /* what the calls and the ragged ends of a row cost, in plain passes */
enum { LEAST_SPLIT = 8 };  /* points in a half, for its calls to be repaid and its tables few */

/* A tile needs no pass to part the samples or to join the terms, but only its orders. */
static void propose(struct search *search) {
    const struct problem *problem = search->problem;
    const int64_t n = problem->length, gaps = problem->family == SINE_1 ? n + 1 : n - 1;
    const int64_t half = gaps / 2;
    if (gaps % 4 == 0 && half >= LEAST_SPLIT && !problem->demand) {
        struct candidate split = {
            .cost = problem->layout == ALONG ? passes_cost(problem, 2) + SPLIT_CALLS * COST_ROW
                                             : passes_cost(problem, 0.5) + 2 * COST_CALL,
            .children = {child_of(problem, n - half, problem->family, problem->layout),
                         child_of(problem, half, TYPES_2_AND_3, problem->layout)}};
        for (int i = 0; i < 2; i++) {
            split.cost += cheapest(search->planner, &split.children[i]).cost;
        }
        consider(search, &split);
    }
}

static void reserve(struct recipe *recipe) {
    add_buffers(recipe, recipe->problem.layout == ALONG ? 4 : 0, recipe->problem.length / 2 + 1);
}

const struct algorithm_methods even_and_odd = {
    {0, 1 << COSINE_1 | 1 << SINE_1, MANY_TILES, propose, reserve},
    "even-and-odd",
    sizeof(struct transform),
    build,
    run,
    NULL};
