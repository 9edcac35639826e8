/* A real transform of even length, as a complex one of half the length (Sorensen and others, 1987).
 *
 * Consecutive samples are read as complex numbers, z[j] = x[2 j] + i x[2 j + 1]. Conjugate symmetry
 * separates the spectra of the even and the odd samples, and a butterfly of radix 2 joins them.
 * That is called post-processing. With h = n / 2 and w = exp(-2 pi i / n):
 *
 *     X[k] = (Z[k] + conj(Z[h - k])) / 2 - i w^k (Z[k] - conj(Z[h - k])) / 2
 *
 * So 1000 reals take a transform of 500 points, and Z[3] and Z[497] give bins 3 and 497. Two rows
 * are never packed together instead, because a NaN or a loud row would spoil its partner.
 */
#include "passes/twiddles.h"
#include "system/threads.h"
#include "transforms/algorithms.h"

struct half_length {
    struct transform base;
    postprocessing_kernel *kernel;
    struct postprocessing forwards, full_spectrum, backwards;
    int64_t rows;  /* that go through the child together */
    bool is_short; /* ALONG, and its buffer stays in L1 whatever the output does */
};

struct call {
    postprocessing_kernel *kernel;
    const struct postprocessing *postprocessing;
    const struct rows *rows;
    const char *input;
    char *output;
};

/* The last share takes the remainder, so that the overlapping vector has its neighbour with it. */
static void postprocess_shares(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    struct postprocessing share = *call->postprocessing;
    (void)worker;
    share.first = first * POSTPROCESSING_SHARE;
    share.last =
        last < share.last / POSTPROCESSING_SHARE ? last * POSTPROCESSING_SHARE : share.last;
    call->kernel(&share, call->input, call->output, call->rows);
}

static inline void postprocess(struct call call, int workers) {
    if (workers > 1 && call.postprocessing->last >= (int64_t)2 * POSTPROCESSING_SHARE) {
        const struct call shared = call;
        threads_run(workers, call.postprocessing->last / POSTPROCESSING_SHARE, postprocess_shares,
                    &shared);
    } else {
        call.kernel(call.postprocessing, call.input, call.output, call.rows);
    }
}

/* The buffer follows the child's scratch, so the child can take the job as it is. A child that
 * avoids the output leaves its bins in its own scratch. */
static NOT_INLINE void run_along(const struct half_length *self, bool forward, const char *input,
                                 char *output, const struct job *job) {
    const struct transform *child = self->base.children[0];
    const int64_t pitch = self->base.needs.buffer_bytes, block = self->rows;
    const bool in_work = forward && child->needs.avoids_output;
    const bool in_output = forward && !self->is_short && !in_work;
    struct job inner = inner_job(job, SANGI_FFT);
    struct rows rows = job->rows;
    if (forward) { /* scaled in one place for either sign, so the two are exact conjugates */
        inner.rows.scale = job->rows.scale;
        rows.scale = &one;
        inner.rows.output_pitch = rows.input_pitch = pitch;
    } else {
        inner.rows.input_pitch = rows.output_pitch = pitch;
    }
    for (int64_t row = 0; row <= job->rows.more; row += block) {
        const char *from = input + row * job->rows.input_pitch;
        char *to = output + row * job->rows.output_pitch;
        char *between = in_output ? to : job->scratch + (in_work ? 0 : child->needs.scratch_bytes);
        inner.rows.more = rows.more = smaller(block - 1, job->rows.more - row);
        if (forward) {
            child->run(child, from, between, &inner);
            postprocess(
                (struct call){self->kernel,
                              job->is_full_spectrum ? &self->full_spectrum : &self->forwards, &rows,
                              between, to},
                job->workers);
        } else {
            postprocess((struct call){self->kernel, &self->backwards, &rows, from, between},
                        job->workers);
            child->run(child, between, to, &inner);
        }
    }
}

static NOT_INLINE const uint32_t *run_across(const struct half_length *self, bool forward,
                                             char *tile, const struct job *job) {
    const struct fusion source = {job->fusion->source, NULL, job->fusion->scale};
    const struct fusion destination = {NULL, job->fusion->destination, job->fusion->scale};
    const struct fusion *own = forward ? &destination : &source; /* the end that has the spectrum */
    struct job inner = inner_job(job, SANGI_FFT);
    struct postprocessing postprocessing = forward ? self->forwards : self->backwards;
    inner.fusion = forward ? &source : &destination;
    postprocessing.position = forward ? run_child(&self->base, tile, tile, &inner) : NULL;
    if (own->source || own->destination) {
        self->base.kernels->postprocess_columns(&postprocessing, own, tile, &job->rows);
    } else {
        self->kernel(&postprocessing, tile, tile, &job->rows);
    }
    return forward ? postprocessing.position : run_child(&self->base, tile, tile, &inner);
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct half_length *self = (const struct half_length *)transform;
    const struct transform *child = transform->children[0];
    if (self->is_short && job->kind == SANGI_RFFT && !job->is_full_spectrum &&
        !job->rows.more) { /* the job suits both kernels */
        char *between = job->scratch + child->needs.scratch_bytes;
        child->run(child, input, between, job);
        self->kernel(&self->forwards, between, output, &job->rows);
        return NULL;
    }
    const bool forward = job->kind == SANGI_RFFT || job->kind == SANGI_IHFFT;
    if (transform->layout == ACROSS) {
        return run_across(self, forward, output, job);
    }
    run_along(self, forward, input, output, job);
    return NULL;
}

static int64_t rows_together(const struct recipe *recipe) {
    const int64_t bytes = buffer_bytes(recipe, recipe->problem.length);
    return larger(1, recipe->children[0]->needs.takes_many *
                         waiting_bytes(recipe->problem.machine) / bytes);
}

static bool build(struct transform *transform, struct arena *arena) {
    struct half_length *self = (struct half_length *)transform;
    const int64_t n = transform->length, bins = n / 4;
    const bool along = transform->layout == ALONG;
    const struct kernels *kernels = transform->kernels;
    const int64_t lanes = along ? kernels->lanes : 1, vectors = divide_up(bins, lanes);
    char *roots = arena_allocate(arena, vectors * lanes * 2 * kernels->real_bytes);
    if (!roots) {
        return false;
    }
    /* -i root^k is root n + 4 k of the order 4 n. */
    struct placement place = {roots,
                              along ? 1 : 2,
                              2 * kernels->lanes,
                              lanes,
                              AVERAGED_ROOTS | (along ? MIXED_ROOTS | REVERSED_ROOTS : 0),
                              0,
                              0};
    find_roots(kernels, (struct progression){4 * n, bins / lanes * lanes, n + 4, 4, 0}, place,
               arena->workers);
    if (bins % lanes) {
        place.data = roots + bins / lanes * kernels->split_bytes;
        kernels->roots(&(struct progression){4 * n, lanes, n + 4 * (1 + bins - lanes), 4, 0},
                       &place);
    }
    self->rows = rows_together(transform->recipe);
    self->is_short = along && transform->needs.buffer_bytes <=
                                  resident_bytes(transform->recipe->problem.machine);
    self->kernel = kernels->postprocess[transform->layout];
    self->forwards = (struct postprocessing){
        .roots = roots, .half = n / 2, .last = vectors, .step = 1, .stride = kernels->split_bytes};
    transform->postprocessing = &self->forwards;
    self->backwards = self->full_spectrum = self->forwards;
    self->full_spectrum.is_full_spectrum = true;
    self->backwards.backwards = true;
    transform->position[0] = transform->children[0]->position[0];
    return true;
}

/* Its kernel takes many rows in a call, and overlaps at a ragged end. ALONG it reads across the
 * child's last stores, and so waits for them. */
static void propose(struct search *search) {
    const bool along = search->problem->layout == ALONG;
    const int64_t steps =
        divide_up(search->length / 4, along ? wrapper_kernels(search->problem)->lanes : 1);
    if (search->length % 2 == 0) {
        consider_wrapper(search, COMPLEX, search->length / 2,
                         COST_CALL * (along ? 1.5 : 1) + 2 * COST_POINTWISE * (double)steps);
    }
}

static void reserve(struct recipe *recipe) {
    add_buffers(recipe, recipe->problem.layout == ALONG ? rows_together(recipe) : 0,
                recipe->problem.length);
}

const struct algorithm_methods half_length = {
    {0, 1 << REAL, MANY_ROWS | MANY_TILES, propose, reserve},
    "half-length",
    sizeof(struct half_length),
    build,
    run,
    NULL};
