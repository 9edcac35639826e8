/* From spectra back to a signal: inverse transform, window, and overlap-add.
 *
 * A group's frames are added up in a line of scratch. The samples that no later frame reaches are
 * stored, and the rest move to the front of the line. A worker first repeats the few frames before
 * its own that overlap them, so each sample is the same sum whichever worker makes it. */
#include <string.h>

#include "signal/frame_groups.h"

/* Writes the samples from the start of frame `first` to that of frame `last`, or to the end. */
static void add_frames(const struct frames_call *call, int worker, char *spectra, char *output,
                       int64_t first, int64_t last) {
    const struct frames_plan *plan = call->plan;
    const struct frames_request *request = &plan->request;
    const struct view signal = plan->signals[0];
    const int64_t hop = request->hop, overlap = request->length - hop;
    const int64_t bytes = signal.parts * plan->kernels->real_bytes;
    char *scratch = workspace_of(&call->shared, worker)->scratch, *line = scratch + plan->line_at;
    memset(line, 0, (size_t)(overlap * bytes));
    for (int64_t frame = larger(0, first - divide_up(overlap, hop));
         frame < last && goes_on(call, worker, plan->group); frame += plan->group) {
        const int64_t count = smaller(plan->group, last - frame), end = frame + count;
        const int64_t origin = request->first + frame * hop; /* of the line, in the signal */
        struct group group = {count,
                              plan->taper,
                              line,
                              scratch + plan->spectra_at,
                              beyond(output, origin * signal.stride),
                              beyond(spectra, end * request->frame_stride)};
        memset(line + overlap * bytes, 0, (size_t)(count * hop * bytes));
        move_spectra(plan, MOVE_IN, spectra + frame * request->frame_stride, group.spectra, count);
        transform_group(call, worker, &group);

        const int64_t from = larger(0, request->first + larger(frame, first) * hop);
        const int64_t to =
            smaller(signal.count, origin + count * hop + (end == request->frames ? overlap : 0));
        if (from < to) {
            move_dense(plan->kernels, MOVE_OUT, slice_of(signal, output, from, to - from), 1,
                       line + (from - origin) * bytes, 0);
        }
        memmove(line, line + count * hop * bytes, (size_t)(overlap * bytes));
    }
}

void synthesise(const void *context, int64_t first, int64_t last, int worker) {
    const struct frames_call *call = context;
    const struct frames_plan *plan = call->plan;
    for (int64_t member = first / plan->groups; member * plan->groups < last; member++) {
        const int64_t start = member * plan->groups;
        add_frames(call, worker,
                   call->arrays[SPECTRA] + loop_offset(plan->batch.loops, member, SPECTRA),
                   call->arrays[0] + loop_offset(plan->batch.loops, member, 0),
                   larger(0, first - start) * plan->group,
                   smaller((last - start) * plan->group, plan->request.frames));
    }
}
