/* Cooley-Tukey for real samples of odd length n = r m (Sorensen and others, 1987).
 *
 * It is the equation of cooley_tukey.c: after one pass of real butterflies, the bins k + r l are
 * the transform of row k. Row 0 is real, and is done in the same way. Only rows 1 to r / 2 of the
 * rest are made, since X[n - k] = conj(X[k]). For 45 = 3 x 15, that is one real and one complex
 * transform of 15 points, which is half of a complex transform's work.
 */
#include "passes/twiddles.h"
#include "system/threads.h"
#include "transforms/algorithms.h"

struct real_butterflies {
    struct transform base;
    struct real_pass pass;
    real_pass_kernel *kernel;
    struct twiddle_table twiddles; /* ALONG */
    const uint32_t *index;         /* ACROSS: where each bin lies among the rows */
};

/* From the tiles to a row of reals and the complex rows after it. */
static void run_pass(const struct real_butterflies *self, const char *tile, char *reals,
                     const struct job *job) {
    self->kernel(&self->pass, tile, reals,
                 reals + (self->pass.span + 1) / 2 * self->base.kernels->split_bytes, &job->rows);
}

static void transform_rows(const struct real_butterflies *self, char *reals, struct job *job) {
    const int64_t span = self->pass.span, split_bytes = self->base.kernels->split_bytes;
    char *row = reals + (span + 1) / 2 * split_bytes;
    job->kind = SANGI_FFT;
    for (int64_t k = 1; 2 * k < self->pass.radix; k++, row += span * split_bytes) {
        run_batch(self->base.children[0], row, row, job);
    }
    job->kind = SANGI_RFFT;
    run_batch(self->base.children[1], reals, reals, job);
}

/* The rows lie in each tile's own scratch, and are gathered back. */
static void run_across(const struct real_butterflies *self, char *tile, const struct job *job) {
    const struct transform *transform = &self->base;
    if (self->pass.span == 1) {
        run_pass(self, tile, tile, job);
        return;
    }
    struct job inner = inner_job(job, SANGI_FFT);
    char *reals = take_buffer(transform, &inner);
    struct permutation order = permuting(reals, self->index, tile);
    order.conjugate = job->rows.conjugate;
    run_pass(self, tile, reals, job);
    transform_rows(self, reals, &inner);
    gather(transform, &order, transform->length / 2 + 1, job);
}

struct call {
    const struct real_butterflies *self;
    const char *input;
    char *output;
    const struct rows *rows;
};

/* The rows wait in the output: the complex ones, and then the real one. */
static void pass_runs(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    struct real_pass pass = call->self->pass;
    const int64_t bytes = call->self->base.kernels->real_bytes;
    char *reals = call->output + (pass.radix - 1) * pass.span * bytes;
    (void)worker;
    for (int64_t run = first; run < last; run++) {
        const struct column_run columns = column_run(&call->self->twiddles, run);
        const int64_t offset = columns.first * bytes;
        pass.columns = columns.count;
        pass.twiddles = columns.coarse;
        call->self->kernel(&pass, call->input + offset, reals + offset, call->output + 2 * offset,
                           call->rows);
    }
}

static void run_along(const struct real_butterflies *self, const char *input, char *output,
                      const struct job *job) {
    const struct transform *transform = &self->base, *child = transform->children[0];
    const struct kernels *kernels = transform->kernels;
    const int64_t radix = self->pass.radix, span = self->pass.span, half = radix / 2;
    const int64_t complex_bytes = 2 * kernels->real_bytes, pitch = transform->needs.buffer_bytes;
    const struct call call = {self, input, output, &job->rows};
    const int64_t runs = self->twiddles.runs; /* the last overlaps the one before it */
    threads_run(job->workers, runs - 1, pass_runs, &call);
    pass_runs(&call, runs - 1, runs, 0);

    struct job inner = inner_job(job, SANGI_RFFT);
    char *spectra = inner.scratch;
    inner.scratch += (half + 1) * pitch;
    inner.rows.scale = job->rows.scale;
    transform->children[1]->run(transform->children[1], output + half * span * complex_bytes,
                                spectra, &inner);
    inner.kind = SANGI_FFT;
    set_batch(&inner, half, span * complex_bytes, pitch);
    run_batch(child, output, spectra + pitch, &inner);

    struct view from = view_of(spectra, span / 2 + 1, complex_bytes, pitch, 2);
    struct view to = view_of(output, 0, radix * complex_bytes, complex_bytes, 2);
    copy(kernels, &from, &to, half + 1, job->rows.conjugate, job);
    /* Conjugating has made the zero of bin 0 negative. */
    clear_real(kernels, output, 1);
    from =
        view_of(spectra + pitch + (span - 1) * complex_bytes, span / 2, -complex_bytes, pitch, 2);
    to = view_of(output + (radix - 1) * complex_bytes, 0, to.stride, -complex_bytes, 2);
    copy(kernels, &from, &to, half, !job->rows.conjugate, job);
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    if (transform->layout == ALONG) {
        run_along((const struct real_butterflies *)transform, input, output, job);
    } else {
        run_across((const struct real_butterflies *)transform, output, job);
    }
    return NULL;
}

static bool build_across(struct real_butterflies *self, struct arena *arena) {
    struct transform *transform = &self->base;
    const int64_t n = transform->length, radix = self->pass.radix, span = self->pass.span;
    const int64_t complex_bytes = 2 * transform->kernels->real_bytes;
    char *twiddles = arena_allocate(arena, span * (radix / 2) * complex_bytes);
    uint32_t *index = arena_allocate(arena, (n / 2 + 1) * (int64_t)sizeof *index);
    if (!twiddles || !index) {
        return false;
    }
    write_roots(transform->kernels, (struct progression){n, span, 0, 1, 0}, radix / 2, twiddles,
                radix / 2, 1);
    const uint32_t *position = transform->children[0]->position[0];
    for (int64_t i = 0; 2 * i < span; i++) {
        index[radix * i] = (uint32_t)i;
        for (int64_t k = 1; 2 * k < radix; k++) {
            const uint32_t row = (uint32_t)((span + 1) / 2 + (k - 1) * span);
            index[radix * i + k] = row + position[i];
            if (i > 0) {
                index[radix * i - k] = (row + position[span - i]) | NEGATED;
            }
        }
    }
    self->pass.twiddles = twiddles;
    self->index = index;
    return true;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct real_butterflies *self = (struct real_butterflies *)transform;
    const struct kernels *kernels = transform->kernels;
    const int64_t radix = transform->recipe->first_radix, span = transform->length / radix;
    const bool direct = radix > MAX_GENERATED_RADIX;
    self->kernel = kernels->real_passes[direct ? 0 : radix];
    self->pass = (struct real_pass){.radix = radix, .span = span};
    self->pass.matrix = direct ? direct_matrix(kernels, radix, arena) : NULL;
    if (direct && !self->pass.matrix) {
        return false;
    }
    if (transform->layout == ACROSS) {
        return span == 1 || build_across(self, arena);
    }
    const bool built = twiddles_build(&self->twiddles, transform, radix / 2, span, 0, arena);
    self->pass.fine = self->twiddles.fine;
    return built;
}

#define REAL_SHARE 0.6 /* of a complex transform's cost, for a real one of the same odd length */

/* Of putting the bins of the rows in order, after a pass of real butterflies. */
static double ordering_cost(enum layout layout, int64_t n) {
    return layout == ALONG ? 2 * COST_ROW + COST_SINGLE * (double)n : COST_CALL + (double)n;
}

static void consider_real_radix(struct search *search, int64_t radix) {
    const struct problem *problem = search->problem;
    const int64_t n = problem->length, span = n / radix, rows = radix / 2;
    const bool along = problem->layout == ALONG;
    const double butterfly = (double)radix * pass_cost(search->prices, radix) / 2;
    struct candidate candidate = {
        .cost = butterfly, .first_radix = radix, .kernels = problem->kernels};
    if (span > 1) {
        candidate.kernels = along ? kernels_within(candidate.kernels, span) : candidate.kernels;
        candidate.children[0] = child_of(problem, span, COMPLEX, problem->layout);
        candidate.children[1] = child_of(problem, span, ODD_REAL, problem->layout);
        const double child = along ? cheapest(search->planner, candidate.children).cost
                                   : lane_cost(search->planner, span);
        candidate.cost = (double)divide_up(span, along ? candidate.kernels->lanes : 1) * butterfly +
                         ordering_cost(problem->layout, n) + child * (double)rows +
                         REAL_SHARE * child + (along ? ordering_cost(ALONG, span) : 0);
    }
    const bool is_built =
        radix > MAX_GENERATED_RADIX || candidate.kernels->radices[radix].operations;
    if (is_built && (span > 1 || !along)) {
        consider(search, &candidate);
    }
}

static void propose(struct search *search) {
    if (search->length > MAX_INDEXED_LENGTH && search->problem->layout == ACROSS) {
        return;
    }
    for (int64_t radix = 3; radix <= MAX_GENERATED_RADIX; radix += 2) {
        if (search->length % radix == 0) {
            consider_real_radix(search, radix);
        }
    }
    for (int i = 0; i < search->factors.count; i++) {
        const int64_t prime = search->factors.prime[i];
        if (prime > MAX_GENERATED_RADIX && prime <= MAX_DIRECT_RADIX) {
            consider_real_radix(search, prime);
        }
    }
}

static void reserve(struct recipe *recipe) {
    const int64_t n = recipe->problem.length, radix = recipe->first_radix, span = n / radix;
    if (recipe->problem.layout == ALONG) {
        add_buffers(recipe, radix / 2 + 1, 2 * span);
    } else {
        add_buffers(recipe, span > 1, n + 1);
    }
}

const struct algorithm_methods real_butterflies = {
    {SANGI_COOLEY_TUKEY, 1 << ODD_REAL, MANY_TILES, propose, reserve},
    "real-butterflies",
    sizeof(struct real_butterflies),
    build,
    run,
    NULL};
