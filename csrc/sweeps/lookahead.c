#include "sweeps/lookahead.h"

#include "system/memory.h"

enum { USUAL_PASSES = 3 }; /* over a block, which is the guess until one has been done */

void aim(struct lookahead *lookahead, const struct area areas[2], const char *first,
         const char *second) {
    const char *const origins[] = {first, second};
    const int64_t bytes[] = {first ? areas[0].bytes : 0, second ? areas[1].bytes : 0};
    const int wider = bytes[1] > bytes[0];
    const int order[] = {wider, bytes[!wider] ? !wider : wider}; /* a lone area serves for both */
    const int64_t work = lookahead->work ? lookahead->work : USUAL_PASSES * bytes[wider];
    for (int i = 0; i < 2; i++) {
        lookahead->starts[i] = beyond(origins[order[i]], areas[order[i]].offset);
        lookahead->rates[i] = work ? (bytes[order[i]] << RATE_BITS) / work : 0;
    }
    lookahead->work = 0;
}

/* Whole groups of channels, if they follow each other with no wide gaps. */
static struct area area_of_channels(const struct view *view, int64_t sequences) {
    const int64_t bytes = view->count * view->stride;
    const bool is_dense = view->stride > 0 && view->stride <= MAX_COLUMN_BYTES * view->channels &&
                          bytes <= view->group_stride && view->group_stride / 2 <= bytes;
    return (struct area){0, is_dense ? sequences * view->group_stride / view->channels : 0};
}

struct area area_of(const struct view *view, int64_t sequences, int64_t real_bytes) {
    if (view->channels) {
        return area_of_channels(view, sequences);
    }
    const int64_t along = (view->count - 1) * view->stride, across = (sequences - 1) * view->pitch;
    const int64_t element = view->parts * format_bytes(view->format, real_bytes);
    const int64_t stride = magnitude(view->stride), pitch = across ? magnitude(view->pitch) : 0;
    const bool has_gaps =
        across && pitch < stride
            ? pitch > CACHE_LINE || stride > magnitude(across) + CACHE_LINE
            : stride > larger(CACHE_LINE, element) || pitch > magnitude(along) + 2 * CACHE_LINE;
    if (has_gaps) {
        return (struct area){0, 0};
    }
    return (struct area){smaller(0, along) + smaller(0, across),
                         magnitude(along) + magnitude(across) + element};
}
