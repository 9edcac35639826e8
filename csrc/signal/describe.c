#include "signal/describe.h"

#include <inttypes.h>

#include "api/describe.h"
#include "signal/convolve.h"

size_t describe_convolver(const void *convolver, char *text, size_t size) {
    const struct linear_plan *plan = &((const struct convolver *)convolver)->plan;
    struct text out = {text, size, 0};
    say(&out, "%s: %s", plan->is_direct ? "direct_sum" : "overlap_save", plan->kernels->name);
    for (const struct extent *axis = axes_of(plan); axis <= row_of(plan); axis++) {
        say(&out, ", %" PRId64 " blocks of %" PRId64, axis->blocks, axis->length);
    }
    if (plan->rows_together > 1) {
        say(&out, ", %" PRId64 " rows together", plan->rows_together);
    }
    say(&out, "%s%s\n", plan->prefetches ? ", prefetched" : "",
        plan->tap_rows > 1 ? ", strips across rows" : "");
    for (int i = 0; !plan->is_direct && i < plan->rank; i++) {
        say_recipe(&out, plan->recipes[i], 1);
    }
    say(&out,
        "linear: %" PRId64 " channels together%s; about %.0f cycles; scratch %" PRId64 " bytes\n",
        channels_of(plan)->hop, plan->is_swapped ? ", operands swapped" : "", plan->cost,
        plan->scratch_bytes);
    return out.length;
}
