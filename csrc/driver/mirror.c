/* The upper half of the spectrum of real input: bin -k, in every transformed dimension, is the
 * conjugate of bin k. */
#include "driver/plan.h"
#include "sweeps/pointwise.h"
#include "system/threads.h"

struct call {
    const sangi_plan *plan;
    char *output;
};

static void conjugate(const struct kernels *kernels, int64_t count, char *source,
                      int64_t source_step, char *destination, int64_t step) {
    if (step == 2 * kernels->real_bytes) {
        const struct pointwise arguments = {.source = pairs(source, 0, source_step < 0 ? DOWN : UP),
                                            .destination = pairs(destination, 0, UP),
                                            .scale = &one,
                                            .gain = {1, -1},
                                            .layout = ALONG};
        kernels->weave(&arguments, 0, count);
    } else {
        kernels->copy(&(struct strip){source, count, source_step, 0, 0, 2},
                      &(struct strip){destination, count, step, 0, 0, 2}, 1, true);
    }
}

/* Fills the indices [first, last) of one dimension, and all the dimensions within it. */
static void reflect(const sangi_plan *plan, int depth, int64_t first, int64_t last, char *source,
                    char *destination) {
    const struct mirror_dimension *dimension = &plan->mirror[depth];
    const int64_t n = dimension->length, step = dimension->step;
    const bool repeated = dimension->role == REPEATED;
    for (int64_t k = dimension->role == HALVED ? larger(first, n / 2 + 1) : first; k < last;) {
        char *from = source + (repeated || k == 0 ? k : n - k) * step, *to = destination + k * step;
        if (depth + 1 < plan->mirror_rank) {
            reflect(plan, depth + 1, 0, dimension[1].length, from, to);
            k++;
        } else {
            const int64_t count = repeated || k > 0 ? last - k : 1;
            conjugate(plan->kernels, count, from, repeated ? step : -step, to, step);
            k += count;
        }
    }
}

static void reflect_range(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    (void)worker;
    reflect(call->plan, 0, first, last, call->output, call->output);
}

void mirror_run(const sangi_plan *plan, char *output, int workers) {
    threads_run(workers, plan->mirror->length, reflect_range, &(struct call){plan, output});
}
