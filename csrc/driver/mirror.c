/* The upper half of the spectrum of real input in several dimensions: bin -k, in every transformed
 * one, is the conjugate of bin k. With one dimension, the step itself writes both halves. */
#include "driver/plan.h"
#include "system/threads.h"

enum { SHORT_RUN = 8, BLOCK_ROWS = 256 };

struct call {
    const sangi_plan *plan;
    char *output;
};

/* Indices of a dimension whose images lie evenly, and the bytes to the first of each. */
struct run {
    int64_t count, offset, step, image_offset, image_step;
};

/* The longest run that starts at `k` or after it and ends by `last`. It may be empty. */
static struct run run_from(const struct mirror_dimension *dimension, int64_t *k, int64_t last) {
    const int64_t n = dimension->length, step = dimension->step;
    const int64_t first = dimension->role == HALVED ? larger(*k, n / 2 + 1) : *k;
    const bool stays = dimension->role == REPEATED || first == 0;
    *k = dimension->role == REFLECTED && first == 0 ? 1 : last;
    return (struct run){*k - first, first * step, step, (stays ? first : n - first) * step,
                        stays ? step : -step};
}

static void conjugate(const struct kernels *kernels, const char *images, char *bins,
                      struct run outer, struct run inner) {
    images += outer.image_offset + inner.image_offset;
    bins += outer.offset + inner.offset;
    if (inner.count >= SHORT_RUN) {
        const struct run kept = outer;
        outer = inner;
        inner = kept;
    }
    const struct strip source =
        strip_of((char *)images, outer.count, outer.image_step, inner.image_step, 2);
    const struct strip destination = strip_of(bins, outer.count, outer.step, inner.step, 2);
    kernels->copy(&source, &destination, inner.count, true);
}

/* Fills the indices [first, last) of one dimension, and all the dimensions within it. */
static void reflect(const sangi_plan *plan, int depth, int64_t first, int64_t last,
                    const char *images, char *bins) {
    const struct mirror_dimension *dimension = &plan->mirror[depth], *within = dimension + 1;
    for (int64_t k = first; k < last;) {
        const struct run run = run_from(dimension, &k, smaller(last, k + BLOCK_ROWS));
        for (int64_t i = 0; depth + 2 < plan->mirror_rank && i < run.count; i++) {
            reflect(plan, depth + 1, 0, within->length,
                    images + run.image_offset + i * run.image_step,
                    bins + run.offset + i * run.step);
        }
        for (int64_t j = 0;
             depth + 2 == plan->mirror_rank && run.count > 0 && j < within->length;) {
            const struct run inner = run_from(within, &j, within->length);
            if (inner.count > 0) {
                conjugate(plan->kernels, images, bins, run, inner);
            }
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
