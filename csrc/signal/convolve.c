/* Checking a linear convolution, finding its tables and scratch, and sharing out its blocks. */
#include "signal/convolve.h"

#include <math.h>
#include <string.h>

#include "api/private.h"
#include "planner/team.h"
#include "signal/direct_sum.h"
#include "signal/overlap_save.h"
#include "system/float_mode.h"
#include "system/threads.h"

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

static bool plan_and_name(struct convolver *convolver, const struct linear_request *request) {
    struct float_mode callers;
    float_mode_reset(&callers);
    const bool is_planned = choose_linear(&convolver->plan, request, &convolver->arena);
    float_mode_restore(&callers);
    const struct linear_plan *plan = &convolver->plan;
    if (!is_planned || plan->is_direct) {
        return is_planned;
    }
    convolver->entries = (struct entry **)arena_allocate_zeros(
        &convolver->arena, plan->rank * (int64_t)sizeof(struct entry *));
    bool is_named = convolver->entries != NULL;
    for (int i = 0; is_named && i < plan->rank; i++) {
        convolver->entries[i] = cache_name(&plan->recipes[i]->problem);
        is_named = convolver->entries[i] != NULL;
    }
    return is_named;
}

sangi_status convolver_create(struct convolver **convolver, sangi_precision precision,
                              struct linear_request request) {
    *convolver = NULL;
    bool is_empty = false;
    if (request.options & ~(unsigned)(SANGI_COMPLEX | SANGI_CORRELATE | SANGI_DIRECT)) {
        return SANGI_BAD_OPTION;
    }
    sangi_status status = find_target(precision, &request.machine, &request.kernels);
    status = status == SANGI_OK ? check_dimensions(&request, &is_empty) : status;
    if (status != SANGI_OK) {
        return status;
    }
    struct arena arena = {0};
    struct convolver *created = arena_allocate_zeros(&arena, sizeof *created);
    if (!created) {
        return SANGI_OUT_OF_MEMORY;
    }
    created->arena = arena;
    if (!is_empty && !plan_and_name(created, &request)) {
        convolver_destroy(created);
        return SANGI_OUT_OF_MEMORY;
    }
    *convolver = created;
    return SANGI_OK;
}

void convolver_destroy(struct convolver *convolver) {
    if (convolver) {
        for (int i = 0; convolver->entries && i < convolver->plan.rank && convolver->entries[i];
             i++) {
            cache_unname(convolver->entries[i]);
        }
        arena_free(convolver->arena);
    }
}

/* Each worker's scratch starts with this, on a cache line of its own. */
struct worker {
    const char *taps; /* that the rest of its scratch has been made ready for, in this call */
    int64_t channels; /* of those taps */
    bool is_finite;
};

struct call {
    const struct linear_plan *plan;
    const struct transform *transforms[SANGI_MAX_RANK];
    const char *signal, *taps;
    char *output, *scratch;
    struct team team;
    bool is_finite;
};

static struct worker *worker_at(const struct call *call, int worker) {
    return (struct worker *)(call->scratch + worker * (CACHE_LINE + call->plan->scratch_bytes));
}

static void run_blocks(const void *context, int64_t first, int64_t last, int number) {
    const struct call *call = context;
    const struct linear_plan *plan = call->plan;
    struct worker *worker = worker_at(call, number);
    char *scratch = (char *)worker + CACHE_LINE;
    struct lookahead lookahead = {.is_near = plan->machine->prefetches_near};
    struct boxes both[2];
    find_boxes(&both[first % 2], plan, first, call->signal, call->taps, call->output);
    for (int64_t block = first; block < last; block++) {
        const struct boxes *boxes = &both[block % 2];
        struct boxes *next = block + 1 < last ? &both[(block + 1) % 2] : NULL;
        if (next) {
            find_boxes(next, plan, block + 1, call->signal, call->taps, call->output);
        }
        const bool has_new_taps =
            boxes->taps.data != worker->taps || boxes->taps.channels != worker->channels;
        worker->taps = boxes->taps.data;
        worker->channels = boxes->taps.channels;
        worker->is_finite &= plan->is_direct
                                 ? sum_block(plan, boxes, next, &lookahead, has_new_taps, scratch)
                                 : transform_block(plan, call->transforms, boxes, next, &lookahead,
                                                   has_new_taps, scratch, call->team.inner);
    }
}

static void run_in(void *context, char *scratch) {
    struct call *call = context;
    call->scratch = scratch;
    for (int i = 0; i < call->team.outer; i++) {
        *worker_at(call, i) = (struct worker){NULL, 0, true};
        if (call->plan->is_direct) {
            memset((char *)worker_at(call, i) + CACHE_LINE, 0, (size_t)call->plan->scratch_bytes);
        }
    }
    threads_run(call->team.outer, call->plan->blocks, run_blocks, call);
    for (int i = 0; i < call->team.outer; i++) {
        call->is_finite &= worker_at(call, i)->is_finite;
    }
}

sangi_status convolver_run(const struct convolver *convolver, const char *signal, const char *taps,
                           char *output, int workers, bool *is_finite) {
    const struct linear_plan *plan = &convolver->plan;
    *is_finite = true;
    if (!plan->blocks) {
        return SANGI_OK;
    }
    struct call call;
    call.plan = plan;
    call.signal = plan->is_swapped ? taps : signal;
    call.taps = plan->is_swapped ? signal : taps;
    call.output = output;
    call.team = choose_team(plan->machine,
                            usable_threads(plan->machine, plan->is_worth_sharing ? workers : 1),
                            plan->cost, plan->blocks, !plan->is_direct);
    call.is_finite = true;
    const int tables = plan->is_direct ? 0 : plan->rank;
    int held = 0;
    while (held < tables && (call.transforms[held] =
                                 cache_use_tables(convolver->entries[held], plan->recipes[held]))) {
        held++;
    }
    const bool has_run =
        held == tables &&
        with_scratch(call.team.outer * (CACHE_LINE + plan->scratch_bytes), run_in, &call);
    while (held--) {
        cache_release_tables(convolver->entries[held]);
    }
    *is_finite = call.is_finite;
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
