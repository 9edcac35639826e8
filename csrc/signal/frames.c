/* Planning a short-time transform, finding its tables and scratch, and sharing out its units. */
#include "signal/frames.h"

#include "api/private.h"
#include "signal/workspace.h"
#include "system/float_mode.h"
#include "system/threads.h"

static sangi_status plan_block(struct framer *framer) {
    const struct frames_plan *plan = &framer->plan;
    const struct frames_request *request = &plan->request;
    const int64_t n = request->padded, real = plan->kernels->real_bytes,
                  sample = request->parts * real;
    const sangi_dimension forwards[] = {
        {n, n, sample, 2 * real}, {plan->block, plan->block, plan->row_pitch, plan->bins_pitch}};
    const sangi_dimension backwards[] = {
        {n, plan->bins, 2 * real, sample},
        {plan->block, plan->block, plan->bins_pitch, plan->row_pitch}};
    const sangi_kind kind = request->is_onesided ? (request->is_inverse ? SANGI_IRFFT : SANGI_RFFT)
                                                 : (request->is_inverse ? SANGI_IFFT : SANGI_FFT);
    const unsigned options =
        SANGI_BORROW_TABLES | (kind == SANGI_FFT && request->parts == 1 ? SANGI_REAL_INPUT : 0);
    return sangi_plan_create_strided(&framer->transform, kind, (sangi_precision)request->precision,
                                     options, 1, 1, request->is_inverse ? backwards : forwards);
}

struct framer *framer_create(const struct frames_request *request) {
    struct arena arena = {0};
    struct framer *framer = arena_allocate_zeros(&arena, sizeof *framer);
    if (!framer) {
        return NULL;
    }
    framer->arena = arena;
    framer->plan.request = *request;
    struct float_mode callers;
    float_mode_reset(&callers);
    const bool is_planned = request->padded <= SANGI_MAX_LENGTH &&
                            !find_target((sangi_precision)request->precision, &framer->plan.machine,
                                         &framer->plan.kernels) &&
                            choose_frames(&framer->plan, &framer->arena) && !plan_block(framer);
    float_mode_restore(&callers);
    if (!is_planned) {
        framer_destroy(framer);
    }
    return is_planned ? framer : NULL;
}

void framer_destroy(struct framer *framer) {
    sangi_plan_destroy(framer->transform);
    arena_free(framer->arena);
}

int64_t framer_chunks(const struct framer *framer) { return framer->plan.chunks; }

/* Lays a workspace out from `start` on, unless that is NULL. Returns its size. */
static int64_t lay_workspace(const struct frames_call *call, char *start) {
    const struct frames_plan *plan = call->plan;
    const int64_t group = plan->group * plan->bins_pitch;
    struct workspace workspace = {0};
    char **places[] = {&workspace.line,     &workspace.rows, &workspace.spectra,
                       &workspace.outcomes, &workspace.kept, &workspace.scratch};
    const int64_t sizes[] = {plan->line_bytes,
                             plan->block * plan->row_pitch,
                             group,
                             plan->kept.count && !plan->request.is_summed ? group : 0,
                             plan->kept.count * group,
                             call->prepared.scratch_bytes};
    int64_t bytes = staggered(sizeof workspace);
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes;
         bytes += round_up(sizes[i++], CACHE_LINE)) {
        *places[i] = start ? start + bytes : NULL;
    }
    if (start) {
        *(struct workspace *)start = workspace;
    }
    return bytes;
}

/* The window is copied first, so that it is aligned and has a factor for each part. */
static void run_in(void *context, char *scratch) {
    struct frames_call *call = context;
    const struct frames_plan *plan = call->plan;
    const int64_t real = plan->kernels->real_bytes, length = plan->request.length;
    const int parts = plan->request.parts, workspaces = call->workers * call->channel_workers;
    const struct view given = view_of((char *)call->taper.window, length, real, 0, 1);
    const struct view window = view_of(scratch, length, parts * real, real, 1);
    plan->kernels->copy(&given, &window, parts, false);
    call->taper.window = scratch;
    call->workspaces = scratch + plan->window_bytes;
    for (int i = 0; i < workspaces; i++) {
        lay_workspace(call, call->workspaces + i * call->workspace_bytes);
    }
    threads_run(call->workers, plan->units, plan->request.is_inverse ? synthesise : analyse, call);
}

enum frames_outcome framer_run(const struct framer *framer, const char *window,
                               char *const arrays[3], int64_t chunk_stride, int workers,
                               struct interruption interruption) {
    const struct frames_plan *plan = &framer->plan;
    const struct frames_request *request = &plan->request;
    const struct frames_team team =
        choose_frames_team(plan, usable_threads(plan->machine, workers));
    const int parts = request->parts;
    atomic outcome = {FRAMES_DONE};
    struct frames_call call = {.plan = plan,
                               .taper = {.window = window,
                                         .length = request->length * parts,
                                         .padded = request->padded * parts,
                                         .rotation = request->rotation * parts,
                                         .hop = request->hop * parts * plan->kernels->real_bytes,
                                         .pitch = plan->row_pitch,
                                         .parts = parts,
                                         .fitted = request->fitted},
                               .arrays = {arrays[0], arrays[1], arrays[SPECTRA]},
                               .chunk_stride = chunk_stride,
                               .workers = team.units,
                               .channel_workers = team.channels,
                               .interruption = interruption,
                               .outcome = &outcome};
    bool has_run = prepare(&call.prepared, framer->transform, team.transform, false);
    if (has_run) {
        call.workspace_bytes = lay_workspace(&call, NULL);
        has_run = with_scratch(plan->window_bytes +
                                   (int64_t)team.units * team.channels * call.workspace_bytes,
                               run_in, &call);
    }
    prepared_release(&call.prepared);
    return has_run ? (enum frames_outcome)atomic_read(&outcome) : FRAMES_OUT_OF_MEMORY;
}
