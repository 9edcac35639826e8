#include "sweeps/aim.h"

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
