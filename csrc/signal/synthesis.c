/* From spectra back to a signal: inverse transform, window, and overlap-add.
 *
 * A group's frames are added up in a line of scratch. The samples that no later frame reaches are
 * stored, and the rest move to the front of the line. A worker first repeats the few frames before
 * its own that overlap them, so each sample is the same sum whoever makes it. */
#include <string.h>

#include "signal/workspace.h"

/* The samples [first, last) from the start of frame 0, as far as they are wanted. The line starts
 * at `start`. */
static void store_samples(const struct frames_plan *plan, char *line, int64_t start, int64_t first,
                          int64_t last, char *output) {
    const struct frames_request *request = &plan->request;
    const int64_t bytes = request->parts * plan->kernels->real_bytes,
                  stride = request->signals->stride;
    first = larger(first, -request->first);
    const int64_t count = smaller(last, request->signals->length - request->first) - first;
    if (count > 0) {
        const struct view ours =
            view_of(line + (first - start) * bytes, count, bytes, 0, request->parts);
        struct view theirs =
            view_of(output + (request->first + first) * stride, count, stride, 0, request->parts);
        theirs.format = (enum format)request->signals->format;
        plan->kernels->copy(&ours, &theirs, 1, false);
    }
}

/* The samples from the start of frame `first` to that of frame `last`, or to the end. */
static void add_frames(const struct frames_call *call, struct workspace *workspace, char *spectra,
                       char *output, int64_t first, int64_t last) {
    const struct frames_plan *plan = call->plan;
    const struct frames_request *request = &plan->request;
    const int64_t hop = request->hop, overlap = request->length - hop,
                  bytes = request->parts * plan->kernels->real_bytes;
    memset(workspace->line, 0, (size_t)(overlap * bytes));
    for (int64_t frame = larger(0, first - divide_up(overlap, hop));
         frame < last && goes_on(call, workspace, plan->group); frame += plan->group) {
        const int64_t count = smaller(plan->group, last - frame), end = frame + count;
        memset(workspace->line + overlap * bytes, 0, (size_t)(count * hop * bytes));
        move_spectra(plan, spectra + frame * request->frame_stride, workspace->spectra, count);
        scale_edges(plan, workspace->spectra, count);
        const char *samples =
            beyond(output, (request->first + frame * hop) * request->signals->stride);
        const char *next = beyond(spectra, end * request->frame_stride);
        struct lookahead *lookahead = aim_workspace(plan, workspace, samples, next);
        for (int64_t i = 0; i < count; i += plan->block) {
            prefetch_turned(plan, next, count, i);
            const int64_t frames = smaller(plan->block, count - i);
            transform_frames(call, workspace, workspace->spectra + i * plan->bins_pitch,
                             workspace->rows, frames, lookahead);
            plan->kernels->overlap_frames(&call->taper, workspace->rows,
                                          workspace->line + i * hop * bytes, frames);
        }
        store_samples(plan, workspace->line, frame * hop, larger(frame, first) * hop,
                      end * hop + (end == request->frames ? overlap : 0), output);
        memmove(workspace->line, workspace->line + count * hop * bytes, (size_t)(overlap * bytes));
    }
}

void synthesise(const void *context, int64_t first, int64_t last, int worker) {
    const struct frames_call *call = context;
    const struct frames_plan *plan = call->plan;
    for (int64_t member = first / plan->groups; member * plan->groups < last; member++) {
        const int64_t start = member * plan->groups;
        add_frames(call, take_workspace(call, worker),
                   call->arrays[SPECTRA] + channel_offset(&plan->members, member, SPECTRA),
                   call->arrays[0] + channel_offset(&plan->members, member, 0),
                   larger(0, first - start) * plan->group,
                   smaller((last - start) * plan->group, plan->request.frames));
    }
}
