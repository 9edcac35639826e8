/* A prime length as a cyclic convolution of one point fewer (Rader, 1968).
 *
 * The powers of a primitive root g, modulo n, run through 1 to n - 1. With w = exp(-2 pi i / n):
 *
 *     X[g^-k] = x[0] + sum over j of x[g^j] w^(g^(j - k))
 *
 * For n = 7 and g = 3, the samples 1 3 2 6 4 5 are convolved, and give the bins 1 5 4 6 2 3.
 *
 * For real samples the convolution is real, by way of Hartley's transform (Chu and Burrus, 1982).
 * With cas t = cos t + sin t, and the samples halved:
 *
 *     H[g^-k] = x[0] + sum over j of x[g^j] cas(2 pi g^(j - k) / n)
 *     X[k] = H[k] + H[-k] - i (H[k] - H[-k])
 *
 * So the prime 1009 takes two real transforms of 1008 points. In both forms x[0] and X[0] need no
 * pass of their own: the product_kernel adds x[0] to every result, and gives X[0] as x[0] plus the
 * sum of the convolution's inputs.
 *
 * Against Bluestein that halves the convolution and adds two permutations, so it wins where n - 1
 * is smooth. Where it is not, and the caller demands Rader, the convolution is padded.
 */
#include "passes/twiddles.h"
#include "transforms/algorithms.h"
#include "transforms/fixed_taps.h"

struct rader {
    struct transform base;
    struct convolution convolution;
    const uint32_t *power;   /* g^j */
    const uint32_t *results; /* where each bin but 0 is found; of reals, H[-k] and H[k] */
    bool is_real;
};

struct call {
    const struct rader *self;
    struct permutation order;
};

static void load(const void *context, int64_t first, int64_t last) {
    const struct call *call = context;
    const struct transform *transform = &call->self->base;
    transform->kernels->gather[transform->layout](&call->order, first, last);
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct rader *self = (const struct rader *)transform;
    const int64_t cycle = transform->length - 1, complex_bytes = 2 * element_bytes(transform);
    const float gain = self->is_real ? 0.5F : 1;
    char first[MAX_SPLIT_BYTES]; /* x[0], and then bin 0 */
    struct pointwise operation =
        move(transform, self->is_real ? reals(input, 0, UP) : interleaved(input, 0, UP),
             interleaved(first, 0, UP));
    operation.gain[0] = operation.gain[1] = gain;
    transform->kernels->map(&operation, 0, 1);

    struct call call = {self, permuting(input, self->power, job->scratch)};
    call.order.reals = self->is_real;
    call.order.gain = gain / self->convolution.product.headroom;
    const struct edges edges = {
        .context = &call, .load = load, .inputs = cycle, .offset = first, .second_row = output};
    const struct stream results = convolution_run(&self->convolution, &edges, job);

    operation.source.data = first;
    operation.destination.data = output;
    operation.gain[0] = operation.gain[1] = 1 / gain;
    operation.scale = job->rows.scale;
    transform->kernels->map(&operation, 0, 1);

    const bool backwards = job->kind == SANGI_IFFT && transform->layout == ALONG;
    struct permutation order =
        permuting(results.data, self->results, output + (backwards ? cycle : 1) * complex_bytes);
    order.position = results.position;
    order.reals = self->is_real;
    order.backwards = backwards;
    gather(transform, &order, cycle, job);
    if (self->is_real) {
        operation = move(transform, interleaved(output, 1, UP), interleaved(output, 1, UP));
        operation.conjugate = operation.hartley = true;
        operation.gain[1] = job->rows.conjugate ? -1 : 1;
        map(transform, &operation, 0, cycle / 2, job);
    }
    return transform->position[job->kind == SANGI_IFFT];
}

/* g^(j + half) is -g^j. Quotients are estimated and corrected, which is faster than dividing. */
static void write_powers(int64_t prime, uint32_t *power) {
    const int64_t root = primitive_root(prime), half = prime / 2;
    const double ratio = (double)root / (double)prime;
    for (int64_t j = 0, bin = 1; j < half; j++) {
        power[j] = (uint32_t)bin;
        power[j + half] = (uint32_t)(prime - bin);
        bin = bin * root - (int64_t)((double)bin * ratio) * prime;
        bin += bin < 0 ? prime : bin >= prime ? -prime : 0;
    }
    power[prime - 1] = 1;
}

/* Tap j is root g^-j. When padded, the taps also wrap round the end, as negative j. */
static bool write_taps(const struct transform *transform, const struct kernels *kernels, char *taps,
                       int64_t length) {
    const struct rader *self = (const struct rader *)transform;
    const int64_t n = transform->length, complex_bytes = 2 * kernels->real_bytes;
    char *roots = memory_allocate(n * complex_bytes);
    if (!roots) {
        return false;
    }
    write_plain_roots(kernels, (struct progression){n, n / 2 + 1, 0, 1, 0}, roots, 1);
    const struct view circle = view_of(roots, n, complex_bytes, 0, 2);
    fill_hermitian(kernels, &circle, &circle, 1, &(struct job){.workers = 1});
    struct permutation order = permuting(roots, self->power + 1, taps + (n - 2) * complex_bytes);
    order.backwards = true;
    kernels->gather[ALONG](&order, 0, n - 1);
    order.destination = taps + (length - 1) * complex_bytes;
    kernels->gather[ALONG](&order, 0, length > n - 1 ? n - 2 : 0);
    memory_free(roots, n * complex_bytes);
    if (self->is_real) { /* cas is the real part of a root less its imaginary part */
        struct pointwise operation =
            move(transform, interleaved(taps, 0, UP), interleaved(taps, 0, UP));
        operation.layout = ALONG;
        operation.hartley = true;
        operation.gain[1] = 0;
        kernels->map(&operation, 0, length);
    }
    return true;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct rader *self = (struct rader *)transform;
    const int64_t n = transform->length;
    uint32_t *power = arena_allocate(arena, 2 * n * (int64_t)sizeof *power);
    if (!power) {
        return false;
    }
    uint32_t *results = power + n;
    self->power = power;
    self->results = results;
    self->is_real = transform->recipe->problem.family == ODD_REAL;
    write_powers(n, power);
    for (int64_t j = 0; j < n - 1; j++) { /* bin g^j is result -j */
        const int64_t k = power[j];
        const int64_t place = !self->is_real ? k - 1 : 2 * k < n ? 2 * k - 1 : 2 * (n - k) - 2;
        results[place] = (uint32_t)(j ? n - 1 - j : 0);
    }
    const float headroom = self->convolution.product.headroom = convolution_headroom(n);
    return build_with_fixed_taps(&self->convolution, transform, write_taps, headroom, arena) &&
           (self->is_real || set_natural_positions(transform, arena));
}

static void consider_by_child(struct search *search, struct problem child, double around) {
    consider(search,
             &(struct candidate){.cost = 2 * cheapest(search->planner, &child).cost + around,
                                 .children = {child}});
}

/* ALONG, its convolution is two whole transforms. They take any length, and their interleaved
 * numbers are permuted in one move each. */
static void propose_complex(struct search *search) {
    const struct problem *problem = search->problem;
    const int64_t cycle = problem->length - 1;
    const double around = 2 * gather_cost(search->prices, problem) + 2 * COST_CALL;
    struct convolution_choice choice = exact_convolution(search->prices, ACROSS, cycle);
    if (isinf(choice.cost) && problem->demand) { /* once padded, it never beats Bluestein */
        choice = padded_convolution(search->prices, ACROSS, 2 * cycle - 1);
    }
    if (problem->layout == ACROSS) {
        consider_convolution(search, choice, around);
    } else if (!isinf(choice.cost)) {
        struct problem child = child_of(problem, choice.length, COMPLEX, ALONG);
        child.demand = SANGI_COOLEY_TUKEY;
        consider_by_child(search, child, pointwise_cost(problem, 0.5, cycle) + around);
    }
}

static void propose_real(struct search *search) {
    const struct problem *problem = search->problem;
    const int64_t cycle = problem->length - 1;
    const struct factors factors = factorise(cycle);
    if (largest_prime(&factors) <= MAX_DIRECT_RADIX) {
        const double around =
            (problem->layout == ALONG ? 2 : 1) * gather_cost(search->prices, problem) +
            passes_cost(problem, 1) + pointwise_cost(problem, 3, 0);
        consider_by_child(search, child_of(problem, cycle, REAL, problem->layout), around);
    }
}

static void propose(struct search *search) {
    const bool is_rough = search->length > MAX_GENERATED_RADIX;
    if (search->length != search->largest_prime || search->length > MAX_INDEXED_LENGTH) {
        return;
    }
    if (search->problem->family == ODD_REAL && is_rough) {
        propose_real(search);
    } else if (search->problem->family == COMPLEX && search->length > 1 &&
               (is_rough || !has_cooley_tukey(search))) {
        propose_complex(search);
    }
}

const struct algorithm_methods rader = {
    {SANGI_RADER, 1 << COMPLEX | 1 << ODD_REAL, 0, propose, reserve_fixed_taps},
    "rader",
    sizeof(struct rader),
    build,
    run,
    NULL};
