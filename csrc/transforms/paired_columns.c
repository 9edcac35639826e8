/* The four-step algorithm for one real row of odd length whose primes are all too large for a
 * butterfly.
 *
 * Two tiles of real columns are transformed as one complex tile, and then separated as in
 * separation.c. Only the first half of each column's bins goes on to the second sweep, since
 * X[n - k] = conj(X[k]). For 4757 = 71 x 67, that is about 34 transforms of 71 points and 36 of 67,
 * which is half of a complex transform's work.
 */
#include <string.h>

#include "system/threads.h"
#include "transforms/two_sweeps.h"

struct paired_columns {
    struct transform base;
    struct two_sweeps sweeps;    /* of which it runs the second */
    int64_t rows, columns, kept; /* `kept` of the `rows` bins of each column */
    int64_t pitch;               /* of the transposed matrix in scratch */
    int64_t tile_bytes;
};

struct call {
    const struct paired_columns *self;
    const char *input;
    char *output;
    const struct job *job;
};

static void transform_pair(const struct call *call, int64_t column, struct job *job) {
    const struct paired_columns *self = call->self;
    const struct transform *child = self->base.children[0];
    const struct kernels *kernels = child->kernels;
    const int64_t lanes = kernels->lanes, width = smaller(2 * lanes, self->columns - column);
    char *tile = job->scratch + child->needs.scratch_bytes, *halves = tile + self->tile_bytes;

    /* Loading leaves the columns in two real tiles, which become the parts of one complex tile. */
    struct view source = view_of((char *)call->input + column * kernels->real_bytes, self->rows,
                                 self->columns * kernels->real_bytes, kernels->real_bytes, 1);
    source.ahead = self->sweeps.second.source.ahead ? kernels->split_bytes : 0;
    kernels->load(&source, &(struct tiles){.data = halves,
                                           .pitch = self->rows * element_bytes(child),
                                           .sequences = width});
    struct pointwise operation =
        move(child, width > lanes ? parts(halves, 0, UP, self->rows, UP) : reals(halves, 0, UP),
             interleaved(tile, 0, UP));
    kernels->map(&operation, 0, self->rows);
    const uint32_t *position = child->run(child, tile, tile, job);

    operation =
        move(child, digit_reversed(two_ended(tile, 0), position), two_ended(halves, self->kept));
    separate_spectra(child, &operation, job);
    twiddle_and_store(&self->sweeps.twiddles, kernels,
                      (struct tiles){.data = halves,
                                     .pitch = self->kept * kernels->split_bytes,
                                     .sequences = width},
                      view_of(call->job->scratch + column * self->pitch, self->kept,
                              2 * kernels->real_bytes, self->pitch, 2),
                      column, false);
}

static void first_sweep(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct transform *transform = &call->self->base;
    struct job job = inner_job(call->job, SANGI_FFT);
    job.workers = 1;
    job.scratch = job.worker_scratch + worker * transform->needs.worker_bytes;
    for (int64_t pair = first; pair < last; pair++) {
        transform_pair(call, pair * 2 * transform->kernels->lanes, &job);
    }
}

/* Entry k of row i is bin i * rows + k, or the conjugate of bin n less that if past the middle. */
static void unpack_rows(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct paired_columns *self = call->self;
    const float sign = call->job->kind == SANGI_IHFFT ? -1 : 1;
    struct pointwise operation =
        move(&self->base, interleaved(NULL, 0, UP), interleaved(NULL, 0, UP));
    operation.scale = call->job->rows.scale;
    (void)worker;
    for (int64_t i = first; i < last; i++) {
        const bool past = i > self->columns / 2;
        operation.source.data = call->job->scratch + i * self->pitch;
        operation.destination =
            past ? interleaved(call->output, (self->columns - i) * self->rows, DOWN)
                 : interleaved(call->output, i * self->rows, UP);
        operation.gain[1] = past ? -sign : sign;
        self->base.kernels->map(&operation, past, self->kept);
    }
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct paired_columns *self = (const struct paired_columns *)transform;
    const struct call call = {self, input, output, job};
    const struct job inner = inner_job(job, SANGI_FFT);
    threads_run(job->workers, divide_up(self->columns, 2 * transform->kernels->lanes), first_sweep,
                &call);
    run_second_sweep(&self->sweeps, transform, job->scratch, &inner);
    threads_run(job->workers, self->columns, unpack_rows, &call);
    memset(output + element_bytes(transform), 0, (size_t)element_bytes(transform));
    return NULL;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct paired_columns *self = (struct paired_columns *)transform;
    self->rows = transform->children[0]->length;
    self->columns = transform->children[1]->length;
    self->kept = self->rows / 2 + 1;
    self->pitch = transform->needs.buffer_bytes;
    self->tile_bytes = buffer_bytes(transform->recipe->children[0], 2 * (self->rows + 1));
    plan_two_sweeps(&self->sweeps, transform->recipe, self->kept, self->pitch);
    return twiddles_build(&self->sweeps.twiddles, transform, self->kept - 1,
                          round_up(self->columns, transform->kernels->lanes), 0, arena);
}

static double cost_of(struct search *search, int64_t rows, int64_t columns) {
    const double vectors = (double)search->length / (double)search->problem->kernels->lanes;
    return sweep_cost(search->planner, rows, divide_up(columns, 2), true) +
           vectors / 2 * COST_POINTWISE +
           sweep_cost(search->planner, columns, rows / 2 + 1, false) +
           pointwise_cost(search->problem, (double)columns, rows / 2 + 1);
}

static void propose(struct search *search) {
    if (isinf(search->best.cost) && search->problem->layout == ALONG &&
        !(search->problem->demand & ~SANGI_COOLEY_TUKEY)) {
        consider_matrices(search, cost_of, false);
    }
}

/* Its first sweep is its own, with two tiles. */
static void reserve(struct recipe *recipe) {
    const struct recipe *child = recipe->children[0];
    const int64_t rows = child->problem.length, kept = rows / 2 + 1;
    struct two_sweeps sweeps;
    add_buffers(recipe, recipe->children[1]->problem.length, 2 * kept);
    plan_two_sweeps(&sweeps, recipe, kept, recipe->needs.buffer_bytes);
    recipe->needs.worker_bytes =
        larger(sweep_scratch(&sweeps.second, (struct team){1, 1}),
               child->needs.scratch_bytes + 2 * buffer_bytes(child, 2 * (rows + 1)));
}

const struct algorithm_methods paired_columns = {{0, 1 << ODD_REAL, 0, propose, reserve},
                                                 "paired-columns",
                                                 sizeof(struct paired_columns),
                                                 build,
                                                 run,
                                                 NULL};
