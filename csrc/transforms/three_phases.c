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
 * The DIT kernels compute an inverse, so the work matrix has its real and imaginary parts swapped,
 * which makes them go forwards. The inverse is the conjugate of the transform of the conjugate.
 */
#include "passes/twiddles.h"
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
};

static void first_pass_runs(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct three_phases *self = call->self;
    const int64_t complex_bytes = 2 * self->base.kernels->real_bytes;
    struct first_pass first_pass = self->first_pass;
    (void)worker;
    for (int64_t run = first; run < last; run++) {
        const struct column_run columns = column_run(&self->twiddles, run);
        first_pass.columns = columns.count;
        first_pass.coarse = columns.coarse;
        first_pass.position = self->first_pass.position + columns.first;
        self->first_kernel(&first_pass, call->input + columns.first * complex_bytes, call->work,
                           call->rows);
    }
}

static void middle_passes(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct passes *passes = &call->self->passes;
    const int64_t block_bytes = passes->levels->pass.span * passes->split_bytes;
    (void)worker;
    passes_dit(passes, 1, call->work + first * block_bytes, last - first, call->rows->lookahead);
}

static void last_pass_rows(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    struct last_pass last_pass = call->self->last_pass;
    (void)worker;
    last_pass.first = first;
    last_pass.last = last;
    call->self->last_kernel(&last_pass, call->work, call->output, call->rows);
}

/* The last run overlaps the one before it, so the two must not be written at once. */
static NOT_INLINE void run_in_pieces(struct call call, int workers) {
    const struct three_phases *self = call.self;
    const int64_t runs = self->twiddles.runs;
    threads_run(workers, runs - 1, first_pass_runs, &call);
    first_pass_runs(&call, runs - 1, runs, 0);
    threads_run(workers, self->last_pass.pass.radix, middle_passes, &call);
    threads_run(workers, self->last_pass.pass.span, last_pass_rows, &call);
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
            run_in_pieces((struct call){self, input, work, output, &job->rows}, job->workers);
        } else {
            self->first_kernel(&self->first_pass, input, work, &job->rows);
            passes_dit(&self->passes, 1, work, self->last_pass.pass.radix, job->rows.lookahead);
            self->last_kernel(&self->last_pass, work, output, &job->rows);
        }
        if (!more) {
            return NULL;
        }
        input += job->rows.input_pitch;
        output += job->rows.output_pitch;
    }
}

static int64_t matrix_bytes(const struct recipe *recipe) {
    return recipe->problem.length / recipe->first_radix *
           divide_up(recipe->first_radix, recipe->kernels->lanes) * recipe->kernels->split_bytes;
}

/* A row of that many bytes or more prefetches within its own first passes. */
static bool prefetches(const struct recipe *recipe, int64_t least) {
    return uses(recipe->problem.machine, _LONG_ROW_PREFETCH) && matrix_bytes(recipe) >= least;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct three_phases *self = (struct three_phases *)transform;
    const struct kernels *kernels = transform->kernels;
    const int64_t radix = transform->recipe->first_radix, columns = transform->length / radix;
    const int64_t vectors = divide_up(radix, kernels->lanes);
    const bool direct = !has_first_radix(kernels, radix);
    const struct machine *machine = transform->recipe->problem.machine;
    uint32_t *position =
        arena_allocate_zeros(arena, (columns + COLUMNS_AHEAD) * (int64_t)sizeof *position);
    const void *matrix = direct ? direct_matrix(kernels, radix, arena) : NULL;
    if (!position || (direct && !matrix) ||
        !twiddles_build(&self->twiddles, transform, radix - 1, columns, MIXED_ROOTS, arena) ||
        !passes_build(&self->passes, transform, columns, vectors, arena)) {
        return false;
    }
    passes_positions(&self->passes, kernels->split_bytes, position);
    self->first_kernel = kernels->first_radices[direct ? 0 : radix].kernel;
    self->first_pass = (struct first_pass){
        .fine = self->twiddles.fine,
        .matrix = matrix,
        .position = position,
        .radix = radix,
        .columns = columns,
        .stride = columns * 2 * kernels->real_bytes,
        .ahead = prefetches(transform->recipe, machine->level2.bytes) ? INPUT_AHEAD : 0,
        .is_out_of_cache = prefetches(transform->recipe, safe_level3_bytes(machine))};
    const struct level *top = self->passes.levels;
    self->last_kernel = kernels->last_passes[top->pass.matrix ? 0 : top->pass.radix];
    self->last_pass = (struct last_pass){top->pass, radix, 0, top->pass.span / vectors};
    self->last_pass.pass.span = self->last_pass.last;
    self->passes.levels[self->passes.count - 1].pass.prefetches = self->first_pass.is_out_of_cache;
    self->may_use_output = vectors * kernels->lanes == radix && !transform->needs.avoids_output;
    return true;
}

enum { FEW_WAYS = 8 }; /* a cache with no more has none to spare for a wider first radix */

enum { FREE_STREAMS = 8 }; /* see streams_cost */

/* Beyond this, two sweeps are about as fast, with far smaller tables and next to no scratch. */
enum { MAX_SCRATCH_BYTES = 16 << 20 };

/* For one vector of columns. */
static double first_pass_cost(const struct prices *prices, int64_t radix) {
    const struct kernels *kernels = prices->kernels;
    const double transposing = (double)round_up(radix, kernels->lanes) * prices->transposition;
    if (!has_first_radix(kernels, radix)) {
        return transposing + (double)radix * pass_cost(prices, radix);
    }
    return transposing + butterfly_cost(kernels, radix, kernels->first_radices[radix].operations) +
           COST_WIDE * (double)larger(0, radix - MAX_GENERATED_RADIX);
}

/* For each split vector, of the first pass to run, which has no twiddles. */
static double plain_pass_cost(const struct prices *prices, int64_t radix) {
    return pass_cost(prices, radix) - COST_TWIDDLE * (double)(radix - 1) / (double)radix;
}

/* For each split vector. Where the rows of the work matrix are one split vector wide, the first
 * pass's stores (transpose_vector, in first_pass.c) wait once they have filled one set of the cache
 * twice in succession. A wider radix avoids that, if the set has ways to spare for it. */
static double set_conflict_cost(const struct prices *prices, int64_t columns,
                                const struct radices *radices) {
    const int64_t ways = prices->machine->level1.ways;
    if (ways <= larger(FEW_WAYS, prices->kernels->lanes)) {
        return 0;
    }
    int64_t rows = 1, stride = columns * prices->kernels->split_bytes;
    for (int i = 0; i < radices->count; i++) {
        stride /= radices->radix[i];
        rows *= stride % prices->way_bytes ? 1 : radices->radix[i];
    }
    return COST_SET_CONFLICT * fmax(0, 1 - 2 * (double)ways / (double)rows);
}

static double phases_cost(const struct prices *prices, int64_t radix,
                          const struct radices *radices) {
    const struct kernels *kernels = prices->kernels;
    const int64_t width = divide_up(radix, kernels->lanes);
    int64_t columns = last_radix(radices);
    double each = plain_pass_cost(prices, columns) + 2 * COST_SHUFFLE;
    for (int i = radices->count - 2; i >= 0; i--) {
        const int64_t pass = radices->radix[i];
        each += pass_cost(prices, pass) +
                conflict_cost(prices, pass, columns * width * kernels->split_bytes);
        columns *= pass;
        each += (double)(columns * width) > 2 * prices->level2_vectors ? COST_LEVEL3_PASS : 0;
    }
    each += COST_LOOP / (double)(radices->radix[0] * width) + cache_cost(prices, columns * width);
    each += radix % kernels->lanes ? COST_STRADDLE : 0;
    each += width == 1 ? set_conflict_cost(prices, columns, radices) : 0;

    const int64_t vectors = divide_up(columns, kernels->lanes);
    const bool is_coarse = fine_columns(kernels, radix - 1, columns) < columns;
    const double first_pass =
        first_pass_cost(prices, radix) + (is_coarse ? COST_COARSE * (double)(radix - 1) : 0) +
        (double)radix * conflict_cost(prices, radix, columns * 2 * kernels->real_bytes);
    const double scatter =
        (double)(columns * width) > prices->level2_vectors ? COST_LEVEL3_PASS : 0;
    return (double)vectors * first_pass + (double)columns * scatter +
           (double)(columns * width) * each + COST_CALL * (1 + radices->count);
}

static struct factors without(struct factors factors, int64_t divisor) {
    for (int i = 0; i < factors.count; i++) {
        for (; (uint32_t)divisor % (uint32_t)factors.prime[i] == 0; factors.power[i]--) {
            divisor = (uint32_t)divisor / (uint32_t)factors.prime[i];
        }
    }
    return factors;
}

/* A first pass reads its row at `radix` places at once. While the lookahead keeps memory busy, a
 * processor feeds only a few of those at full speed. */
static double streams_cost(const struct problem *problem, int64_t lanes, int64_t radix) {
    const double vectors = (double)problem->length / (double)lanes;
    return problem->is_out_of_cache && radix > FREE_STREAMS
               ? COST_STREAMS * vectors * log2((double)radix / FREE_STREAMS)
               : 0;
}

static void consider_first_radix(struct search *search, int64_t radix) {
    const struct prices *prices = search->prices;
    const int64_t n = search->length, lanes = prices->kernels->lanes;
    const bool needs_scratch = radix % lanes;
    if (radix < lanes || n / radix < larger(lanes, 2) ||
        (needs_scratch && n * 2 * prices->kernels->real_bytes > MAX_SCRATCH_BYTES)) {
        return;
    }
    const struct factors rest = without(search->factors, radix);
    const double streams = streams_cost(search->problem, lanes, radix);
    struct candidate choice = {.first_radix = radix, .kernels = prices->kernels};
    choose_radices(prices, &rest, &choice.radices);
    choice.cost = phases_cost(prices, radix, &choice.radices) + streams;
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
        choice.cost = phases_cost(prices, radix, &choice.radices) + streams;
        consider(search, &choice);
    }
}

/* A codelet of a few vectors is quicker, whatever the prices say. */
static void propose(struct search *search) {
    const struct kernels *kernels = search->prices->kernels;
    if (search->best.algorithm == CODELET && search->best.kernels == kernels &&
        search->length <= FEW_VECTORS * kernels->lanes) {
        return;
    }
    for (int64_t radix = 2; radix <= MAX_FIRST_RADIX; radix++) {
        if (has_first_radix(kernels, radix) && (uint32_t)search->length % (uint32_t)radix == 0) {
            consider_first_radix(search, radix);
        }
    }
    for (int i = 0; i < search->factors.count; i++) {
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

const struct algorithm_methods three_phases = {
    {SANGI_COOLEY_TUKEY, 1 << COMPLEX, MANY_ROWS, propose, reserve},
    "three-phases",
    sizeof(struct three_phases),
    build,
    run,
    print};
