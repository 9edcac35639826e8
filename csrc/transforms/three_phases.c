/* Cooley-Tukey for one row that stays near the cache, as a matrix of r rows and m columns.
 *
 *     X[k + r l] = sum over j of w(m)^(j l) w(n)^(j k) (sum over a of w(r)^(a k) x[a m + j])
 *
 * The first phase is the inner sum and its twiddle, for neighbouring columns j at once. It
 * transposes them in registers, so that each column becomes a row of the work matrix, in
 * digit-reversed order. The second phase merges those rows in place by decimation in time, depth
 * first, with k in the lanes. The third is the last merge, which also interleaves and scales. For n
 * = 4096 and r = 8, the first phase does 512 columns, the second is two passes of radix 8, and the
 * third is one more.
 *
 * So the data is split once and joined once, and where r fills whole vectors the output is itself
 * the work matrix. Two sweeps would split and join it twice.
 *
 * The inverse is the conjugate of the transform of the conjugate.
 */
#include "sweeps/twiddles.h"
#include "system/threads.h"
#include "transforms/algorithms.h"

struct three_phases {
    struct transform base;
    struct twiddle_table twiddles;
    struct passes passes;
    struct first_pass first_pass;
    struct last_pass last_pass;
    first_pass_kernel *open;
    last_pass_kernel *close;
    bool may_use_output;
};

struct call {
    const struct three_phases *self;
    const char *input;
    char *work, *output;
    const struct rows *rows;
};

static void open_runs(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct three_phases *self = call->self;
    const int64_t pair_bytes = 2 * self->base.kernels->real_bytes;
    struct first_pass first_pass = self->first_pass;
    (void)worker;
    for (int64_t run = first; run < last; run++) {
        const struct column_run columns = column_run(&self->twiddles, run);
        first_pass.columns = columns.count;
        first_pass.coarse = columns.coarse;
        first_pass.position = self->first_pass.position + columns.first;
        self->open(&first_pass, call->input + columns.first * pair_bytes, call->work, call->rows);
    }
}

static void merge_blocks(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct passes *passes = &call->self->passes;
    const int64_t block_bytes = passes->levels->pass.span * passes->value_bytes;
    (void)worker;
    passes_merge(passes, 1, call->work + first * block_bytes, last - first, call->rows->lookahead);
}

static void close_rows(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    struct last_pass last_pass = call->self->last_pass;
    (void)worker;
    last_pass.first = first;
    last_pass.last = last;
    call->self->close(&last_pass, call->work, call->output, call->rows);
}

/* The last run overlaps the one before it, so the two must not be written at once. */
static NOT_INLINE void run_in_pieces(struct call call, int workers) {
    const struct three_phases *self = call.self;
    const int64_t runs = self->twiddles.runs;
    threads_run(workers, runs - 1, open_runs, &call);
    open_runs(&call, runs - 1, runs, 0);
    threads_run(workers, self->last_pass.pass.radix, merge_blocks, &call);
    threads_run(workers, self->last_pass.pass.span, close_rows, &call);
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
            self->open(&self->first_pass, input, work, &job->rows);
            passes_merge(&self->passes, 1, work, self->last_pass.pass.radix, job->rows.lookahead);
            self->close(&self->last_pass, work, output, &job->rows);
        }
        if (!more) {
            return NULL;
        }
        input += job->rows.input_pitch;
        output += job->rows.output_pitch;
    }
}

static bool build(struct transform *transform, struct arena *arena) {
    struct three_phases *self = (struct three_phases *)transform;
    const struct kernels *kernels = transform->kernels;
    const struct blocking *blocking = &transform->blocking;
    const int64_t radix = transform->recipe->first_radix, columns = transform->length / radix;
    const int64_t values = divide_up(radix, kernels->lanes);
    const bool direct = !has_first_radix(kernels, radix);
    uint32_t *position =
        arena_allocate_zeros(arena, (columns + COLUMNS_AHEAD) * (int64_t)sizeof *position);
    const void *matrix = direct ? direct_matrix(kernels, radix, arena) : NULL;
    if (!position || (direct && !matrix) ||
        !twiddles_build(&self->twiddles, transform, radix - 1, columns, MIXED_ROOTS, arena) ||
        !passes_build(&self->passes, transform, columns, values, arena)) {
        return false;
    }
    passes_positions(&self->passes, kernels->value_bytes, position);
    self->open = kernels->first_radices[direct ? 0 : radix].open;
    self->first_pass = (struct first_pass){.fine = self->twiddles.fine,
                                           .matrix = matrix,
                                           .position = position,
                                           .radix = radix,
                                           .columns = columns,
                                           .stride = columns * 2 * kernels->real_bytes,
                                           .ahead = blocking->prefetches_input ? INPUT_AHEAD : 0,
                                           .is_distant = blocking->prefetches_work};
    const struct level *top = self->passes.levels;
    self->close = kernels->last_passes[top->pass.matrix ? 0 : top->pass.radix];
    self->last_pass = (struct last_pass){top->pass, radix, 0, top->pass.span / values};
    self->last_pass.pass.span = self->last_pass.last;
    self->passes.levels[self->passes.count - 1].pass.prefetches = blocking->prefetches_work;
    self->may_use_output = values * kernels->lanes == radix && !blocking->avoids_output;
    return true;
}

/* Where the radix fills whole vectors, a long row is worked on in the output, and has no buffer.
 * But the first phase scatters its stores, so distant rows share a buffer, which stays in the
 * cache. Shorter ones need none, since the lookahead fetches their output at no cost. */
static void reserve(struct recipe *recipe) {
    const struct machine *machine = recipe->problem.machine;
    const struct kernels *kernels = recipe->kernels;
    const int64_t radix = recipe->first_radix, columns = recipe->problem.length / radix;
    const int64_t values = columns * divide_up(radix, kernels->lanes);
    const int64_t bytes = values * kernels->value_bytes;
    const bool prefetches = uses(machine, _LONG_ROW_PREFETCH);
    recipe->blocking = (struct blocking){
        .avoids_output = recipe->problem.is_distant && 2 * bytes > early_bytes(machine) &&
                         radix % kernels->lanes == 0,
        .outer_passes = count_outer_passes(recipe, values, recipe->radices.count),
        .fine_columns = fine_columns(kernels, radix - 1, columns),
        .prefetches_input = prefetches && bytes >= machine->level2.bytes,
        .prefetches_work = prefetches && bytes > far_bytes(machine)};
    recipe->needs.works_in_place =
        radix % kernels->lanes || bytes <= machine->level2.bytes || recipe->blocking.avoids_output;
    add_buffers(recipe, recipe->needs.works_in_place, bytes / kernels->real_bytes);
}

const struct algorithm_methods three_phases = {
    {SANGI_COOLEY_TUKEY, 1 << COMPLEX | 1 << REAL | 1 << ODD_REAL, MANY_ROWS, propose_row, reserve},
    "three-phases",
    sizeof(struct three_phases),
    build,
    run};
