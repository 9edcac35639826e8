#include "signal/workspace.h"

#include <math.h>
#include <string.h>

#include "sweeps/lookahead.h"

/* Kernels read the padding of rows, and the transform takes a whole block even at the end. */
struct workspace *take_workspace(const struct frames_call *call, int worker) {
    struct workspace *workspace =
        (struct workspace *)(call->workspaces + worker * call->workspace_bytes);
    if (!workspace->is_clean) {
        memset(workspace->rows, 0, (size_t)(workspace->scratch - workspace->rows));
        workspace->is_clean = true;
    }
    return workspace;
}

enum { POINTS_PER_LOOK = 1 << 16, NANOSECONDS_PER_QUESTION = 100000000 };

bool goes_on(const struct frames_call *call, struct workspace *workspace, int64_t frames) {
    workspace->points += frames * call->plan->request.padded;
    if (workspace->points > POINTS_PER_LOOK &&
        (char *)workspace == call->workspaces) { /* the caller's */
        const int64_t now = os_nanoseconds();
        workspace->points = 0;
        workspace->asked_at = workspace->asked_at ? workspace->asked_at : now;
        if (now - workspace->asked_at > NANOSECONDS_PER_QUESTION && !atomic_read(call->outcome)) {
            workspace->asked_at = now;
            if (call->interruption.is_wanted(call->interruption.context)) {
                atomic_write(call->outcome, FRAMES_INTERRUPTED);
            }
        }
    }
    return atomic_read(call->outcome) == FRAMES_DONE;
}

/* An input that is not finite spoils the first two reals of its transform: the parts of bin 0, or
 * two samples, of which the second has every imaginary part in it. */
void transform_frames(const struct frames_call *call, struct workspace *workspace,
                      const char *input, char *output, int64_t frames,
                      struct lookahead *lookahead) {
    const struct frames_plan *plan = call->plan;
    const int64_t pitch = plan->request.is_inverse ? plan->row_pitch : plan->bins_pitch;
    prepared_run(&call->prepared, input, output, workspace->scratch, lookahead);
    for (const char *row = output; row < output + frames * pitch; row += pitch) {
        const float *floats = (const float *)row;
        const double *doubles = (const double *)row;
        if (plan->kernels->real_bytes == sizeof(float) ? !isfinite(floats[0] + floats[1])
                                                       : !isfinite(doubles[0] + doubles[1])) {
            atomic_replace(call->outcome, FRAMES_DONE, FRAMES_NOT_FINITE);
        }
    }
}

struct lookahead *aim_workspace(const struct frames_plan *plan, struct workspace *workspace,
                                const char *samples, const char *spectra) {
    if (!plan->looks_ahead) {
        return NULL;
    }
    workspace->lookahead.is_near = plan->machine->prefetches_near;
    aim(&workspace->lookahead, plan->areas, samples, spectra);
    return &workspace->lookahead;
}

void prefetch_turned(const struct frames_plan *plan, const char *spectra, int64_t frames,
                     int64_t frame) {
    const struct frames_request *request = &plan->request;
    if (!plan->prefetches_turned) {
        return;
    }
    const int64_t reach = (frames - 1) * request->frame_stride;
    const int64_t last = smaller(frame + plan->block, frames) * plan->bins / frames;
    for (int64_t bin = frame * plan->bins / frames; bin < last; bin++) {
        const char *run = beyond(spectra, bin * request->bin_stride + smaller(0, reach));
        for (int64_t offset = 0; offset < magnitude(reach); offset += CACHE_LINE) {
            PREFETCH(beyond(run, offset), 2);
        }
        PREFETCH(beyond(run, magnitude(reach)), 2);
    }
}

/* That many bins, from a place among the caller's and one in the rows. */
static void move_bins(const struct frames_plan *plan, char *theirs, char *rows, int64_t frames,
                      int64_t place, int64_t bin, int64_t count) {
    const struct frames_request *request = &plan->request;
    const int parts = outcome_parts(request->outcome);
    const int64_t bytes = parts * plan->kernels->real_bytes;
    const struct view inner = view_of(rows + bin * bytes, count, bytes, plan->bins_pitch, parts);
    struct view outer = view_of(theirs + place * request->bin_stride, count, request->bin_stride,
                                request->frame_stride, parts);
    outer.format = (enum format)request->spectra_format;
    plan->kernels->copy(request->is_inverse ? &outer : &inner,
                        request->is_inverse ? &inner : &outer, frames, false);
}

void move_spectra(const struct frames_plan *plan, char *theirs, char *rows, int64_t frames) {
    const int64_t shift = plan->request.shift;
    move_bins(plan, theirs, rows, frames, shift, 0, plan->bins - shift);
    if (shift) {
        move_bins(plan, theirs, rows, frames, 0, plan->bins - shift, shift);
    }
}

void scale_edges(const struct frames_plan *plan, char *rows, int64_t frames) {
    const struct frames_request *request = &plan->request;
    const double gain = request->edge_gain, zero = request->negates_zeros ? -0.0 : 0.0;
    const int64_t edges = 2 - request->padded % 2;
    for (int64_t i = 0; (gain != 1 || request->negates_zeros) && i < frames * edges; i++) {
        char *bin = rows + i / edges * plan->bins_pitch +
                    i % edges * request->padded * plan->kernels->real_bytes;
        if (plan->kernels->real_bytes == sizeof(float)) {
            ((float *)bin)[0] = (float)(*(float *)bin * gain);
            ((float *)bin)[1] = (float)zero;
        } else {
            ((double *)bin)[0] *= gain;
            ((double *)bin)[1] = zero;
        }
    }
}
