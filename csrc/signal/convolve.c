/* Checking a linear convolution, choosing its method, and sharing out its blocks. */
#include "signal/convolve.h"

#include <math.h>

#include "api/private.h"
#include "planner/costs.h"
#include "signal/workspace.h"
#include "sweeps/lookahead.h"
#include "system/float_mode.h"

/* Of two that cost the same, the earlier is taken. */
static const struct linear_method *const methods[] = {&direct_sum, &overlap_save, NULL};

static sangi_status check_dimensions(const struct linear_request *request, bool *is_empty) {
    double signal = 1, taps = 1, results = 1, extent = 0;
    for (int d = 0; d < request->total_rank; d++) {
        sangi_convolution_dimension given = request->dimensions[d];
        if (d >= request->rank) {
            given.signal_length = larger(1, given.count), given.taps_length = 1, given.first = 0;
        }
        if (given.signal_length < 1 || given.taps_length < 1 || given.first < 0 ||
            given.count < 0) {
            return SANGI_BAD_LENGTH;
        }
        if (larger(given.signal_length, given.taps_length) > SANGI_MAX_LENGTH) {
            return SANGI_TOO_LARGE;
        }
        const int64_t sums = given.signal_length + given.taps_length - 1;
        if (given.count > sums - given.first) {
            return SANGI_BAD_LENGTH;
        }
        signal *= (double)given.signal_length;
        taps *= (double)given.taps_length;
        results *= (double)given.count;
        extent +=
            (double)sums * (fabs((double)given.signal_stride) + fabs((double)given.taps_stride) +
                            fabs((double)given.output_stride));
    }
    *is_empty = results == 0;
    return fmax(results, fmax(signal, taps)) > MAX_ELEMENTS || extent > MAX_EXTENT ? SANGI_TOO_LARGE
                                                                                   : SANGI_OK;
}

/* `target` has only the machine and the kernels. False when out of memory. */
static bool choose_plan(struct convolver *convolver, const struct linear_plan *target,
                        const struct linear_request *request) {
    struct arena *arena = &convolver->arena;
    struct linear_plan *plan = &convolver->plan;
    plan->cost = INFINITY;
    for (const struct linear_method *const *method = methods; *method; method++) {
        struct linear_plan candidate = *target;
        candidate.method = *method;
        candidate.own = arena_allocate_zeros(arena, candidate.method->own_bytes);
        candidate.extents =
            arena_allocate(arena, (request->total_rank + 2) * (int64_t)sizeof(struct extent));
        if (!candidate.own || !candidate.extents) {
            return false;
        }
        candidate.cost = candidate.method->propose(&candidate, request);
        if (candidate.cost < plan->cost) {
            *plan = candidate;
        }
    }
    if (!plan->method || !plan->method->reserve(plan, arena)) {
        return false;
    }
    plan->is_worth_sharing = useful_workers(plan->machine, 2, plan->cost) > 1;
    plan->is_brief = plan->cost < COST_HANDOVER;
    plan->blocks = 1;
    for (int d = 0; d < plan->total_rank; d++) {
        struct extent *extent = &plan->extents[d];
        extent->blocks = divide_up(extent->count, extent->hop);
        plan->blocks *= extent->blocks;
        if (extent->recipe) {
            convolver->tables[d] = cache_reference(&extent->recipe->problem);
            if (!convolver->tables[d]) {
                return false;
            }
            convolver->table_count++;
        }
    }
    return true;
}

sangi_status convolver_create(struct convolver **convolver, sangi_precision precision,
                              struct linear_request request) {
    *convolver = NULL;
    bool is_empty = false;
    if (request.options & ~(unsigned)(SANGI_COMPLEX | SANGI_CORRELATE | SANGI_DIRECT)) {
        return SANGI_BAD_OPTION;
    }
    struct linear_plan target = {0};
    sangi_status status = find_target(precision, &target.machine, &target.kernels);
    status = status == SANGI_OK ? check_dimensions(&request, &is_empty) : status;
    if (status != SANGI_OK) {
        return status;
    }
    struct arena arena = {0};
    struct convolver *created = arena_allocate_zeros(
        &arena, (int64_t)(sizeof *created + request.rank * sizeof(struct entry *)));
    if (!created) {
        return SANGI_OUT_OF_MEMORY;
    }
    created->arena = arena;
    struct float_mode callers;
    float_mode_reset(&callers);
    const bool is_planned = is_empty || choose_plan(created, &target, &request);
    float_mode_restore(&callers);
    if (!is_planned) {
        convolver_destroy(created);
        return SANGI_OUT_OF_MEMORY;
    }
    *convolver = created;
    return SANGI_OK;
}

void convolver_destroy(struct convolver *convolver) {
    if (convolver) {
        while (convolver->table_count) {
            cache_unreference(convolver->tables[--convolver->table_count]);
        }
        arena_free(convolver->arena);
    }
}

struct call {
    struct shared_call shared;
    const struct linear_plan *plan;
    const struct transform *const *transforms;
    char *arrays[3];
    atomic *is_finite;
};

static void run_blocks(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct linear_plan *plan = call->plan;
    const bool looks_ahead =
        call->shared.team.inner == 1 && (plan->areas[0].bytes || plan->areas[1].bytes);
    struct block block; /* too large to clear for nothing */
    block.plan = plan;
    block.transforms = call->transforms;
    block.workspace = workspace_of(&call->shared, worker);
    block.workers = call->shared.team.inner;
    for (int64_t number = first; number < last; number++) {
        block.lookahead = looks_ahead && number + 1 < last ? &block.workspace->lookahead : NULL;
        if (block.lookahead) {
            locate_block(&block, number + 1, call->arrays);
            aim(block.lookahead, plan->areas, block.data[IN_SIGNAL], block.data[IN_OUTPUT]);
        }
        locate_block(&block, number, call->arrays);
        if (!plan->method->run(&block)) {
            atomic_write(call->is_finite, false);
        }
    }
}

sangi_status convolver_run(const struct convolver *convolver, const char *signal, const char *taps,
                           char *output, int workers, bool *is_finite) {
    const struct linear_plan *plan = &convolver->plan;
    *is_finite = true;
    if (!plan->blocks) {
        return SANGI_OK;
    }
    workers = usable_threads(plan->machine, plan->is_worth_sharing ? workers : 1);
    const struct team team =
        choose_team(plan->machine, workers, plan->cost, plan->blocks, plan->method->shares_blocks);
    const struct transform *transforms[SANGI_MAX_RANK];
    atomic all_finite = {true};
    struct call call = {{plan->machine, run_blocks, plan->blocks, team, team.outer,
                         plan->scratch_bytes, plan->zeroed_bytes, NULL},
                        plan,
                        transforms,
                        {[IN_OUTPUT] = output},
                        &all_finite};
    call.arrays[plan->is_swapped] = (char *)signal;
    call.arrays[!plan->is_swapped] = (char *)taps;
    int held = 0;
    while (held < convolver->table_count &&
           (transforms[held] =
                cache_use_tables(convolver->tables[held], plan->extents[held].recipe, workers))) {
        held++;
    }
    const bool has_run = held == convolver->table_count && run_shared_call(&call.shared);
    while (held--) {
        cache_release_tables(convolver->tables[held]);
    }
    *is_finite = atomic_read(&all_finite);
    return has_run ? SANGI_OK : SANGI_OUT_OF_MEMORY;
}

sangi_status sangi_convolve(sangi_precision precision, unsigned options, int rank, int batch_rank,
                            const sangi_convolution_dimension *dimensions, const void *signal,
                            const void *taps, void *output, int workers) {
    if (!dimensions) {
        return SANGI_NULL_POINTER;
    }
    if (rank < 1 || batch_rank < 0 || batch_rank > SANGI_MAX_RANK - rank) {
        return SANGI_BAD_RANK;
    }
    struct convolver *convolver;
    const struct linear_request request = {.options = options,
                                           .rank = rank,
                                           .total_rank = rank + batch_rank,
                                           .dimensions = dimensions};
    sangi_status status = convolver_create(&convolver, precision, request);
    if (status == SANGI_OK) {
        bool is_finite;
        status = workers < 1 ? SANGI_BAD_OPTION
                 : convolver->plan.blocks && !(signal && taps && output)
                     ? SANGI_NULL_POINTER
                     : convolver_run(convolver, signal, taps, output, workers, &is_finite);
    }
    convolver_destroy(convolver);
    return status;
}
