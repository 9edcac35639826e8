/* Any length as a convolution with a chirp (Bluestein, 1970).
 *
 * With c[j] = exp(-pi i j^2 / n), and since 2 j k = j^2 + k^2 - (k - j)^2:
 *
 *     X[k] = c[k] (sum over j of x[j] c[j] conj(c[k - j]))
 *
 * The convolution may be padded to any length from 2 n - 1 on. So the prime 1019 can take two
 * transforms of 2048 points. Real input wants only half the bins, so there 1536 will do. The
 * squares are reduced modulo 2 n in integers, since a rounded phase would cost digits.
 */
#include <string.h>

#include "passes/twiddles.h"
#include "transforms/algorithms.h"
#include "transforms/fixed_taps.h"

/* The unwanted results of the convolution can peak above the wanted ones, by up to this factor. */
#define MARGIN 8.0F

struct bluestein {
    struct transform base;
    struct convolution convolution;
    /* c[n - j] is c[j] times (-1)^n, so the table stops at `middle` and is then read backwards. */
    struct stream chirp;
    int64_t middle;
    int64_t bins;
    float headroom;
    bool real;
};

struct call {
    const struct bluestein *self;
    struct pointwise load, store;
};

/* Runs an operation over the elements [first, last), with the chirp as its table. */
static void map_with_chirp(const struct bluestein *self, struct pointwise operation, int64_t first,
                           int64_t last) {
    const int64_t n = self->base.length;
    if (first < self->middle) {
        operation.table = self->chirp;
        self->base.kernels->map(&operation, first, smaller(last, self->middle));
    }
    if (last > self->middle) {
        operation.table = parts(self->chirp.data, n, DOWN, self->chirp.origin[1] + n, DOWN);
        operation.gain[0] *= n % 2 ? -1 : 1;
        operation.gain[1] *= n % 2 ? -1 : 1;
        self->base.kernels->map(&operation, larger(first, self->middle), last);
    }
}

static void load(const void *context, int64_t first, int64_t last) {
    const struct call *call = context;
    map_with_chirp(call->self, call->load, first, last);
}

static void store(const void *context, int64_t first, int64_t last) {
    const struct call *call = context;
    map_with_chirp(call->self, call->store, first, last);
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct bluestein *self = (const struct bluestein *)transform;
    const bool inverse = job->kind == SANGI_IFFT, along = transform->layout == ALONG;
    const struct stream work = split(job->scratch);
    struct call call = {
        self, move(transform, self->real ? reals(input, 0, UP) : interleaved(input, 0, UP), work),
        move(transform, work, interleaved(output, 0, UP))};
    call.load.conjugate = inverse && along;
    call.store.scale = job->rows.scale;
    call.load.gain[0] = call.load.gain[1] = 1 / self->headroom;
    call.store.gain[0] = MARGIN;
    call.store.gain[1] = call.load.conjugate || job->kind == SANGI_IHFFT ? -MARGIN : MARGIN;
    convolution_run(&self->convolution,
                    &(struct edges){.context = &call,
                                    .load = load,
                                    .store = store,
                                    .inputs = transform->length,
                                    .outputs = self->bins},
                    job);
    if (self->real) { /* the imaginary part of bin 0 is exactly zero */
        memset(output + element_bytes(transform), 0, (size_t)element_bytes(transform));
    }
    return transform->position[inverse];
}

/* The chirp's conjugate, from -(n - 1) to the last bin. Only the taps from 0 to n / 2 are computed,
 * since the others are their reflections. */
static bool write_taps(const struct transform *transform, const struct kernels *kernels, char *taps,
                       int64_t length) {
    const int64_t n = transform->length, bins = ((const struct bluestein *)transform)->bins;
    write_plain_roots(kernels, (struct progression){2 * n, n / 2 + 1, 0, 2 * n - 1, 2 * n - 2},
                      taps, 1);
    struct pointwise reflection =
        move(transform, interleaved(taps, 0, UP), interleaved(taps, length, DOWN));
    reflection.layout = ALONG;
    kernels->map(&reflection, 1, n / 2 + 1);
    reflection.gain[0] = reflection.gain[1] = n % 2 ? -1 : 1;
    reflection.destination = interleaved(taps, length - n, UP);
    kernels->map(&reflection, 1, (n + 1) / 2);
    reflection.destination = interleaved(taps, n, DOWN);
    kernels->map(&reflection, n + 1 - bins, (n + 1) / 2);
    return true;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct bluestein *self = (struct bluestein *)transform;
    const int64_t n = transform->length;
    self->real = transform->recipe->problem.family == ODD_REAL;
    self->bins = self->real ? n / 2 + 1 : n;
    self->headroom = convolution_headroom(n);
    self->middle = smaller(n, round_up(n / 2 + 1, transform->kernels->lanes));
    self->chirp =
        root_table(transform->kernels, (struct progression){2 * n, self->middle, 0, 1, 2}, arena);
    return self->chirp.data &&
           build_with_fixed_taps(&self->convolution, transform, write_taps, self->headroom / MARGIN,
                                 arena) &&
           (self->real || set_natural_positions(transform, arena));
}

/* It loses wherever Cooley-Tukey has generated butterflies for the whole length. Its tables and
 * scratch take six times the memory of a row. SciPy needs as much only where a prime factor is
 * above the root of the length, so any other long row keeps the way that it has. */
static void propose(struct search *search) {
    const struct problem *problem = search->problem;
    const int64_t n = search->length, largest = search->largest_prime;
    const bool is_real = problem->family == ODD_REAL, is_rough = largest > MAX_GENERATED_RADIX;
    const bool may_win =
        is_real ? is_rough : !has_cooley_tukey(search) || (is_rough && problem->layout == ALONG);
    const bool is_wasteful = 2 * n * problem->kernels->real_bytes > MAX_CHIRP_BYTES &&
                             largest <= 2 * n / largest && (is_real || !isinf(search->best.cost));
    const int64_t bins = is_real ? n / 2 + 1 : n;
    const double around = pointwise_cost(problem, 2, n + bins / 2);
    if (may_win && !is_wasteful &&
        (problem->layout == ALONG || is_real || n <= MAX_INDEXED_LENGTH) &&
        around + least_convolution_cost(search->prices, problem->layout, n + bins - 1) <
            search->best.cost) {
        consider_convolution(
            search, padded_convolution(search->prices, problem->layout, n + bins - 1), around);
    }
}

const struct algorithm_methods bluestein = {
    {SANGI_BLUESTEIN, 1 << COMPLEX | 1 << ODD_REAL, 0, propose, reserve_fixed_taps},
    "bluestein",
    sizeof(struct bluestein),
    build,
    run,
    NULL};
