#include "signal/frame_groups.h"

#include <math.h>

#include "sweeps/lookahead.h"

enum { POINTS_PER_CLOCK = 1 << 16, NANOSECONDS_PER_POLL = 100000000 };

/* It lies at the start of the first worker's scratch. That worker is the calling thread. */
struct poll_timer {
    int64_t points;    /* that have been transformed since the clock was last read */
    int64_t polled_at; /* for an interruption, or 0 before the first reading */
};

bool goes_on(const struct frames_call *call, int worker, int64_t frames) {
    struct poll_timer *timer =
        worker ? NULL : (struct poll_timer *)workspace_of(&call->shared, 0)->scratch;
    if (timer) {
        timer->points += frames * call->plan->request.padded;
    }
    if (timer && timer->points > POINTS_PER_CLOCK) {
        const int64_t now = os_nanoseconds();
        timer->points = 0;
        timer->polled_at = timer->polled_at ? timer->polled_at : now;
        if (now - timer->polled_at > NANOSECONDS_PER_POLL && !atomic_read(call->outcome)) {
            timer->polled_at = now;
            if (call->interruption.is_wanted(call->interruption.context)) {
                atomic_write(call->outcome, FRAMES_INTERRUPTED);
            }
        }
    }
    return atomic_read(call->outcome) == FRAMES_DONE;
}

/* An input that is not finite spoils the first two reals of its transform: the parts of bin 0, or
 * two samples, of which the second has every imaginary part in it. */
static void transform_block(const struct frames_call *call, struct workspace *workspace,
                            const char *input, char *output, int64_t pitch, int64_t frames) {
    const struct frames_plan *plan = call->plan;
    prepared_run(call->prepared, input, output, workspace->scratch + plan->scratch_bytes,
                 plan->looks_ahead ? &workspace->lookahead : NULL);
    for (const char *row = output; row < output + frames * pitch; row += pitch) {
        if (!isfinite(read_real(plan->kernels, row, 0) + read_real(plan->kernels, row, 1))) {
            atomic_replace(call->outcome, FRAMES_DONE, FRAMES_NOT_FINITE);
        }
    }
}

/* Transposed spectra have a short run of memory for each bin. The block that starts at `frame`
 * prefetches its share of those runs. */
static void prefetch_transposed(const struct frames_plan *plan, const struct group *group,
                                int64_t frame) {
    const int64_t frames = group->frames, bins = plan->spectra.count;
    const int64_t reach = (frames - 1) * plan->spectra.pitch;
    const int64_t last = smaller(frame + plan->block, frames) * bins / frames;
    for (int64_t bin = frame * bins / frames; bin < last; bin++) {
        prefetch_short_run(
            beyond(group->prefetched_spectra, bin * plan->spectra.stride + smaller(0, reach)),
            magnitude(reach) + 1);
    }
}

/* Gives DC and Nyquist the request's edge_gain, and its zeros for their imaginary parts. */
static void scale_edges(const struct frames_plan *plan, const struct group *group) {
    const struct frames_request *request = &plan->request;
    const bool is_wanted = request->edge_gain != 1 || request->negates_zeros;
    for (int64_t i = 0; is_wanted && i < group->frames; i++) {
        char *row = group->spectra + i * plan->bins_pitch;
        for (int64_t edge = 0; edge < 2 - request->padded % 2; edge++) {
            const int64_t real = edge * request->padded;
            write_real(plan->kernels, row, real,
                       read_real(plan->kernels, row, real) * request->edge_gain);
            write_real(plan->kernels, row, real + 1, request->negates_zeros ? -0.0 : 0.0);
        }
    }
}

/* Each worker has a copy of the window, which is aligned and has a factor for each part. */
void transform_group(const struct frames_call *call, int worker, struct group *group) {
    const struct frames_plan *plan = call->plan;
    const struct kernels *kernels = plan->kernels;
    const struct frames_request *request = &plan->request;
    struct workspace *workspace = workspace_of(&call->shared, worker);
    struct taper *taper = &group->taper;
    char *rows = workspace->scratch + plan->rows_at, *window = workspace->scratch + plan->window_at;
    taper->workers = call->prepared->workers;
    if (takes_new_weights(workspace, call->window, 1)) {
        const int64_t real_bytes = kernels->real_bytes;
        const struct view from =
            view_of((char *)call->window, request->length, request->is_flat ? 0 : real_bytes, 0, 1);
        const struct view to = view_of(window, 0, taper->parts * real_bytes, real_bytes, 1);
        copy(kernels, &from, &to, taper->parts, false, &(struct job){.workers = taper->workers});
    }
    taper->window = window;
    if (plan->looks_ahead) {
        aim(&workspace->lookahead, plan->areas, group->prefetched_samples,
            group->prefetched_spectra);
    }
    if (request->is_inverse) {
        scale_edges(plan, group);
    }
    for (int64_t i = 0; i < group->frames; i += plan->block) {
        const int64_t frames = smaller(plan->block, group->frames - i);
        char *samples = group->samples + i * taper->hop;
        char *spectra = group->spectra + i * plan->bins_pitch;
        if (plan->looks_ahead && plan->is_transposed) {
            prefetch_transposed(plan, group, i);
        }
        if (request->is_inverse) {
            transform_block(call, workspace, spectra, rows, taper->pitch, frames);
            kernels->overlap_frames(taper, rows, samples, frames);
        } else {
            kernels->cut_frames(taper, samples, rows, frames);
            transform_block(call, workspace, rows, spectra, plan->bins_pitch, frames);
        }
    }
    if (!request->is_inverse) {
        scale_edges(plan, group);
    }
}

void move_spectra(const struct frames_plan *plan, enum move move, char *theirs, char *rows,
                  int64_t frames) {
    const int64_t shift = plan->request.shift, rest = plan->spectra.count - shift;
    move_dense(plan->kernels, move, slice_of(plan->spectra, theirs, shift, rest), frames, rows,
               plan->bins_pitch);
    move_dense(plan->kernels, move, slice_of(plan->spectra, theirs, 0, shift), frames,
               rows + rest * plan->spectra.parts * plan->kernels->real_bytes, plan->bins_pitch);
}
