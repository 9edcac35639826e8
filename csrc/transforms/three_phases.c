/* Cooley-Tukey for one row that stays near the cache, as a matrix of r rows and m columns.
 *
 *     X[k + r l] = sum over j of w(m)^(j l) w(n)^(j k) (sum over a of w(r)^(a k) x[a m + j])
 *
 * The first phase is the inner sum and its twiddle, for neighbouring columns j at once. It
 * transposes them in registers, so that each column becomes a row of the work matrix, in
 * digit-reversed order. The second phase is in-place DIT passes over those rows, depth
 * first, with k in the lanes. The third is the last of those passes, which also interleaves and
 * scales. For n = 4096 and r = 8, the first phase does 512 columns, the second is two passes of
 * radix 8, and the third is one more.
 *
 * So the data is deinterleaved once and interleaved once, and where r fills whole vectors the
 * output is itself the work matrix. Two sweeps would do both twice.
 *
 * Real samples need only the rows k <= r / 2, since X[n - i] = conj(X[i]). So the first phase has
 * real butterflies, and the third stores the upper half of its results backwards, as conjugates.
 * That spares the post-processing of half_length.c. For r = 15, its 8 rows fill 8 lanes.
 *
 * The DIT kernels compute an inverse, so the work matrix has its real and imaginary parts swapped,
 * which makes them go forwards. The inverse is the conjugate of the transform of the conjugate.
 */
#include "passes/twiddles.h"
#include "planner/phases.h"
#include "system/threads.h"
#include "transforms/algorithms.h"

struct three_phases {
    struct transform base;
    struct twiddle_table twiddles;
    struct passes passes;
    struct first_pass first_pass;
    struct last_pass last_pass;
    first_pass_kernel *first_kernel;
    last_pass_kernel *last_kernel;
    bool may_use_output;
};

struct call {
    const struct three_phases *self;
    const char *input;
    char *work, *output;
    const struct rows *rows;
    int level;         /* whose blocks the workers take */
    int64_t first_row; /* of the last pass */
};

static void first_pass_runs(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct three_phases *self = call->self;
    const int64_t real_bytes = self->base.kernels->real_bytes, parts = 2 - self->last_pass.is_real;
    struct first_pass first_pass = self->first_pass;
    (void)worker;
    for (int64_t run = first; run < last; run++) {
        const struct column_run columns = column_run(&self->twiddles, run);
        first_pass.columns = columns.count;
        first_pass.coarse = columns.coarse;
        first_pass.position = self->first_pass.position + columns.first;
        self->first_kernel(&first_pass, call->input + columns.first * parts * real_bytes,
                           call->work, call->rows);
    }
}

static void middle_passes(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct passes *passes = &call->self->passes;
    const int64_t block_bytes = passes->levels[call->level - 1].pass.stride;
    (void)worker;
    passes_dit(passes, call->level, call->work + first * block_bytes, last - first,
               call->rows->lookahead);
}

static void last_pass_rows(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    struct last_pass last_pass = call->self->last_pass;
    (void)worker;
    last_pass.first = call->first_row + first;
    last_pass.last = call->first_row + last;
    call->self->last_kernel(&last_pass, call->work, call->output, call->rows);
}

/* The last run overlaps the one before it, so the two must not be written at once. Nor must
 * the two halves of a last pass over reals, since both write some of the same bins. */
static NOT_INLINE void run_in_pieces(struct call call, int workers) {
    const struct three_phases *self = call.self;
    const int64_t runs = self->twiddles.runs;
    threads_run(workers, runs - 1, first_pass_runs, &call);
    first_pass_runs(&call, runs - 1, runs, 0);
    call.level = shared_level(&self->passes, workers);
    const struct level *level = self->passes.levels + call.level - 1;
    threads_run(workers, level->blocks * level->pass.radix, middle_passes, &call);
    for (; level > self->passes.levels; level--) {
        share_pass(level, true, call.work, workers);
    }
    const int64_t rows = self->last_pass.last, later = self->last_pass.is_real * rows / 2;
    threads_run(workers, rows - later, last_pass_rows, &call);
    call.first_row = rows - later;
    threads_run(workers, later, last_pass_rows, &call);
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct three_phases *self = (const struct three_phases *)transform;
    for (int64_t more = job->rows.more;; more--) {
        const bool in_output =
            !transform->needs.scratch_bytes ||
            (self->may_use_output && input != output && is_aligned(output, transform->kernels));
        char *work = in_output ? output : job->scratch;
        if (self->twiddles.runs > 1) {
            run_in_pieces((struct call){self, input, work, output, &job->rows, 0, 0}, job->workers);
        } else {
            self->first_kernel(&self->first_pass, input, work, &job->rows);
            passes_dit(&self->passes, 1, work, self->last_pass.pass.radix, job->rows.lookahead);
            self->last_kernel(&self->last_pass, work, output, &job->rows);
        }
        if (self->last_pass
                .is_real) { /* and so are the first and last bins, whatever the samples */
            clear_real(transform->kernels, output, 1);
            clear_real(transform->kernels, output,
                       transform->length % 2 ? 1 : transform->length + 1);
        }
        if (!more) {
            return NULL;
        }
        input += job->rows.input_pitch;
        output += job->rows.output_pitch;
    }
}

static int64_t bins_of(const struct recipe *recipe) {
    return kept_bins(recipe->first_radix, recipe->problem.family != COMPLEX,
                     recipe->kernels->lanes);
}

static int64_t matrix_bytes(const struct recipe *recipe) {
    return recipe->problem.length / recipe->first_radix *
           divide_up(bins_of(recipe), recipe->kernels->lanes) * recipe->kernels->split_bytes;
}

/* A row of that many bytes or more prefetches within its own first passes. */
static bool prefetches(const struct recipe *recipe, int64_t least) {
    return uses(recipe->problem.machine, _LONG_ROW_PREFETCH) && matrix_bytes(recipe) >= least;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct three_phases *self = (struct three_phases *)transform;
    const struct kernels *kernels = transform->kernels;
    const int64_t radix = transform->recipe->first_radix, columns = transform->length / radix;
    const int64_t kept = bins_of(transform->recipe), vectors = divide_up(kept, kernels->lanes);
    const bool is_real = transform->recipe->problem.family != COMPLEX;
    const struct first_radix *first_radix = first_radix_of(kernels, is_real, radix);
    const bool direct = !first_radix->operations;
    const struct machine *machine = transform->recipe->problem.machine;
    uint32_t *position =
        arena_allocate_zeros(arena, (columns + COLUMNS_AHEAD) * (int64_t)sizeof *position);
    const void *matrix = direct ? direct_matrix(kernels, radix, arena) : NULL;
    if (!position || (direct && !matrix) ||
        !twiddles_build(&self->twiddles, transform, kept - 1, columns, is_real ? 0 : MIXED_ROOTS,
                        arena) ||
        !passes_build(&self->passes, transform, columns, vectors, arena)) {
        return false;
    }
    passes_positions(&self->passes, kernels->split_bytes, position);
    self->first_kernel = first_radix->kernel;
    self->first_pass = (struct first_pass){
        .fine = self->twiddles.fine,
        .matrix = matrix,
        .position = position,
        .radix = radix,
        .columns = columns,
        .stride = columns * (2 - is_real) * kernels->real_bytes,
        .ahead = prefetches(transform->recipe, machine->level2.bytes) ? INPUT_AHEAD : 0,
        .is_out_of_cache = prefetches(transform->recipe, safe_level3_bytes(machine))};
    const struct level *top = self->passes.levels;
    self->last_kernel = kernels->last_passes[top->pass.matrix ? 0 : top->pass.radix];
    self->last_pass = (struct last_pass){top->pass, radix, is_real, 0, top->pass.span / vectors};
    self->last_pass.pass.span = self->last_pass.last;
    self->passes.levels[self->passes.count - 1].pass.prefetches = self->first_pass.is_out_of_cache;
    self->may_use_output =
        !is_real && vectors * kernels->lanes == radix && !transform->needs.avoids_output;
    return true;
}

/* Beyond this, two sweeps are about as fast, with far smaller tables and next to no scratch. */
enum { MAX_SCRATCH_BYTES = 16 << 20 };

static struct factors without(struct factors factors, int64_t divisor) {
    for (int i = 0; i < factors.count; i++) {
        for (; (uint32_t)divisor % (uint32_t)factors.prime[i] == 0; factors.power[i]--) {
            divisor = (uint32_t)divisor / (uint32_t)factors.prime[i];
        }
    }
    return factors;
}

static void consider_first_radix(struct search *search, int64_t radix) {
    const struct prices *prices = search->prices;
    const int64_t n = search->length, lanes = prices->kernels->lanes;
    const bool is_real = search->problem->family != COMPLEX,
               needs_scratch = is_real || radix % lanes;
    if (n / radix < larger(lanes, 2) ||
        (needs_scratch && n * 2 * prices->kernels->real_bytes > MAX_SCRATCH_BYTES)) {
        return;
    }
    const struct factors rest = without(search->factors, radix);
    struct candidate choice = {.first_radix = radix, .kernels = prices->kernels};
    choose_radices(prices, &rest, &choice.radices);
    choice.cost = phases_cost(prices, search->problem, radix, &choice.radices);
    consider(search, &choice);

    /* The last pass has a loop for each row, which a larger radix runs less often. */
    uint8_t *passes = choice.radices.radix, *largest = passes;
    for (int i = 1; i < choice.radices.count; i++) {
        largest = passes[i] > *largest ? passes + i : largest;
    }
    if (largest != passes) {
        const uint8_t last = *largest;
        *largest = *passes;
        *passes = last;
        choice.cost = phases_cost(prices, search->problem, radix, &choice.radices);
        consider(search, &choice);
    }
}

/* A codelet of a few vectors is quicker, whatever the prices say. */
static void propose(struct search *search) {
    const struct kernels *kernels = search->prices->kernels;
    const bool is_real = search->problem->family != COMPLEX;
    if (search->best.algorithm == CODELET && search->best.kernels == kernels &&
        search->length <= FEW_VECTORS * kernels->lanes) {
        return;
    }
    for (int64_t radix = 2; radix <= MAX_FIRST_RADIX; radix++) {
        if (first_radix_of(kernels, is_real, radix)->operations &&
            (uint32_t)search->length % (uint32_t)radix == 0) {
            consider_first_radix(search, radix);
        }
    }
    for (int i = 0; !is_real && i < search->factors.count; i++) {
        if (search->factors.prime[i] > MAX_GENERATED_RADIX) {
            consider_first_radix(search, search->factors.prime[i]);
        }
    }
}

/* Where the radix fills whole vectors, a long row is worked on in the output, and has no buffer.
 * But the first pass scatters its stores, so rows from memory share a buffer, which stays in the
 * cache. A row that fits L2 has one too, but uses it only if the output is the input or is not
 * aligned. */
static void reserve(struct recipe *recipe) {
    const struct machine *machine = recipe->problem.machine;
    const struct kernels *kernels = recipe->kernels;
    const int64_t radix = recipe->first_radix, bytes = matrix_bytes(recipe);
    struct needs *needs = &recipe->needs;
    if (recipe->problem.family != COMPLEX) {
        add_buffers(recipe, 1, bytes / kernels->real_bytes);
        return;
    }
    needs->avoids_output = recipe->problem.is_out_of_cache && 2 * bytes > early_bytes(machine) &&
                           radix % kernels->lanes == 0;
    needs->works_in_place =
        radix % kernels->lanes || bytes <= machine->level2.bytes || needs->avoids_output;
    add_buffers(recipe, needs->works_in_place, bytes / kernels->real_bytes);
}

static void print(const struct recipe *recipe, struct text *text) {
    say_if(text, recipe->needs.avoids_output, "never in the output");
    say_if(text, prefetches(recipe, recipe->problem.machine->level2.bytes), "prefetching");
}

const struct algorithm_methods three_phases = {{SANGI_COOLEY_TUKEY,
                                                1 << COMPLEX | 1 << FROM_REALS | 1 << ODD_REAL,
                                                MANY_ROWS, propose, reserve},
                                               "three-phases",
                                               sizeof(struct three_phases),
                                               build,
                                               run,
                                               print};
