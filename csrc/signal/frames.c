/* Planning a short-time transform, finding its tables, and sharing out its units. */
#include "signal/frames.h"

#include "api/private.h"
#include "signal/frame_groups.h"
#include "system/float_mode.h"

static sangi_status plan_block(struct framer *framer) {
    const struct frames_plan *plan = &framer->plan;
    const struct frames_request *request = &plan->request;
    const int64_t n = request->padded, block = plan->block;
    const int64_t bin = 2 * plan->kernels->real_bytes, sample = bin / 2 * request->parts;
    const sangi_dimension dimensions[][2] = {
        {{n, n, sample, bin}, {block, block, plan->taper.pitch, plan->bins_pitch}},
        {{n, plan->spectra.count, bin, sample},
         {block, block, plan->bins_pitch, plan->taper.pitch}}};
    const sangi_kind kind = request->is_onesided ? (request->is_inverse ? SANGI_IRFFT : SANGI_RFFT)
                                                 : (request->is_inverse ? SANGI_IFFT : SANGI_FFT);
    const unsigned options =
        SANGI_BORROW_TABLES | (kind == SANGI_FFT && request->parts == 1 ? SANGI_REAL_INPUT : 0);
    return sangi_plan_create_strided(&framer->transform, kind, (sangi_precision)request->precision,
                                     options, 1, 1, dimensions[request->is_inverse]);
}

struct framer *framer_create(const struct frames_request *request) {
    struct framer *framer = memory_allocate(sizeof *framer);
    if (!framer) {
        return NULL;
    }
    *framer = (struct framer){0};
    if (request->padded <= SANGI_MAX_LENGTH &&
        find_target((sangi_precision)request->precision, &framer->plan.machine,
                    &framer->plan.kernels) == SANGI_OK) {
        struct float_mode callers;
        float_mode_reset(&callers);
        choose_frames(&framer->plan, request);
        float_mode_restore(&callers);
        if (plan_block(framer) == SANGI_OK) {
            return framer;
        }
    }
    framer_destroy(framer);
    return NULL;
}

void framer_destroy(struct framer *framer) {
    sangi_plan_destroy(framer->transform);
    memory_free(framer, sizeof *framer);
}

int64_t framer_chunks(const struct framer *framer) { return framer->plan.chunks; }

/* With too few units, the workers take on each together. If it has enough groups or channels they
 * divide those, as analysis.c describes, and otherwise they share each frame. */
enum frames_outcome framer_run(const struct framer *framer, const char *window,
                               char *const arrays[3], int64_t chunk_stride, int workers,
                               struct interruption interruption) {
    const struct frames_plan *plan = &framer->plan;
    const struct machine *machine = plan->machine;
    workers = usable_threads(machine, workers);
    const int64_t spectra = (plan->request.is_summed ? plan->groups : 1) * plan->streamed.count;
    const struct team team =
        choose_team(machine, workers, plan->cost, plan->units, plan->units < workers);
    const int dividers = spectra >= team.inner ? team.inner : 1;
    struct prepared prepared;
    atomic outcome = {FRAMES_DONE};
    bool has_run = prepare(&prepared, framer->transform, team.inner / dividers, false);
    if (has_run) {
        /* All before the window starts as zeros, since the kernels read the padding of rows, and
         * the last block may have rows with no frame. */
        struct frames_call call = {
            {machine, plan->request.is_inverse ? synthesise : analyse, plan->units, team,
             team.outer * dividers,
             round_up(plan->scratch_bytes + prepared.scratch_bytes, CACHE_LINE), plan->window_at,
             NULL},
            plan,
            &prepared,
            window,
            arrays,
            chunk_stride,
            interruption,
            &outcome};
        has_run = run_shared_call(&call.shared);
    }
    prepared_release(&prepared);
    return has_run ? (enum frames_outcome)atomic_read(&outcome) : FRAMES_OUT_OF_MEMORY;
}
