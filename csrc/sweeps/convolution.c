/* A convolution needs no bin in order: it splits by decimation in frequency, multiplies, and
 * merges by decimation in time, all in one buffer and depth first. Two ordinary transforms would
 * take a second buffer and twice the sweeps of memory. */
#include "sweeps/convolution.h"

#include <string.h>

#include "sweeps/pointwise.h"
#include "sweeps/sweep.h"
#include "system/cpu.h"
#include "system/threads.h"

struct run {
    const struct convolution *convolution;
    const struct edges *edges;
    char *work;
    int64_t piece; /* offsets of the first pass that an edge handles at a time */
};

/* All that lies below `level`, for the `size` values from `start` on. */
static void convolve(const struct run *run, int level, int64_t start, int64_t size) {
    const struct convolution *self = run->convolution;
    const struct passes *passes = &self->passes;
    const struct level *levels = passes->levels;
    char *block = run->work + start * passes->value_bytes;
    if (level < passes->cached) {
        const struct pass *pass = &levels[level].pass;
        levels[level].kernels->split(pass, block, 1, 0, pass->span);
        for (int64_t i = 0; i < pass->radix; i++) {
            convolve(run, level + 1, start + i * pass->span, pass->span);
        }
        levels[level].kernels->merge(pass, block, 1, 0, pass->span);
        return;
    }
    passes_split(passes, level, passes->count, block, 1);
    self->owner->kernels->multiply[self->owner->layout](&self->product, run->work, start,
                                                        start + size, run->edges->offset);
    passes_merge(passes, level, block, 1);
}

static void load_values(const struct run *run, int64_t first, int64_t last) {
    const int64_t per_value = run->convolution->per_value, inputs = run->edges->inputs;
    const int64_t value_bytes = run->convolution->passes.value_bytes;
    if (last * per_value > inputs) {
        const int64_t start = first * per_value >= inputs ? first : inputs / per_value;
        memset(run->work + start * value_bytes, 0, (size_t)((last - start) * value_bytes));
    }
    if (first * per_value < inputs) {
        run->edges->load(run->edges->context, first * per_value, smaller(last * per_value, inputs));
    }
}

static void store_values(const struct run *run, int64_t first, int64_t last) {
    const int64_t per_value = run->convolution->per_value, outputs = run->edges->outputs;
    if (run->edges->store && first * per_value < outputs) {
        run->edges->store(run->edges->context, first * per_value,
                          smaller(last * per_value, outputs));
    }
}

static void load_and_split(const void *context, int64_t first, int64_t last, int worker) {
    const struct run *run = context;
    const struct level *top = run->convolution->passes.levels;
    (void)worker;
    for (int64_t start = first * run->piece; start < last * run->piece; start += run->piece) {
        const int64_t end = smaller(start + run->piece, top->pass.span);
        for (int64_t i = 0; i < top->pass.radix; i++) {
            load_values(run, i * top->pass.span + start, i * top->pass.span + end);
        }
        top->kernels->split(&top->pass, run->work, 1, start, end);
    }
}

static void convolve_blocks(const void *context, int64_t first, int64_t last, int worker) {
    const struct run *run = context;
    const int64_t span = run->convolution->passes.levels->pass.span;
    (void)worker;
    for (int64_t i = first; i < last; i++) {
        convolve(run, 1, i * span, span);
    }
}

static void merge_and_store(const void *context, int64_t first, int64_t last, int worker) {
    const struct run *run = context;
    const struct level *top = run->convolution->passes.levels;
    (void)worker;
    for (int64_t start = first * run->piece; start < last * run->piece; start += run->piece) {
        const int64_t end = smaller(start + run->piece, top->pass.span);
        top->kernels->merge(&top->pass, run->work, 1, start, end);
        for (int64_t i = 0; i < top->pass.radix; i++) {
            store_values(run, i * top->pass.span + start, i * top->pass.span + end);
        }
    }
}

void convolution_run(const struct convolution *convolution, const struct edges *edges,
                     const struct job *job) {
    const struct passes *passes = &convolution->passes;
    struct run run = {convolution, edges, job->scratch, 0};
    if (!passes->cached) {
        load_values(&run, 0, convolution->values);
        convolve(&run, 0, 0, convolution->values);
        store_values(&run, 0, convolution->values);
        return;
    }
    const struct pass *top = &passes->levels->pass;
    run.piece = divide_up(this_cpu()->caches.level2_bytes / 4, top->radix * passes->value_bytes);
    const int64_t pieces = divide_up(top->span, run.piece);
    threads_run(job->workers, pieces, load_and_split, &run);
    threads_run(job->workers, top->radix, convolve_blocks, &run);
    threads_run(job->workers, pieces, merge_and_store, &run);
}

/* The taps go through the first lane of a tile, and come back as the spectrum. */
static bool record_across(struct convolution *self, char *taps, const struct scalar *scale) {
    const struct kernels *kernels = self->owner->kernels;
    const int64_t bytes = self->values * kernels->value_bytes;
    const struct tiles tile = {memory_allocate(bytes), 0, 1, NULL, false, 0};
    if (!tile.data) {
        return false;
    }
    struct strip row = complex_rows(kernels, self->length, 0);
    row.data = self->product.spectrum = taps;
    kernels->load(&row, &tile);
    passes_split(&self->passes, 0, self->passes.count, tile.data, 1);
    kernels->store(&tile, &row, scale);
    memory_free(tile.data, bytes);
    return true;
}

/* Between the passes and the step across the lanes, lane l of frequency k is turned by root k l.
 * Within a block, k is the block's frequency plus one that depends on the offset alone. */
static bool record_along(struct convolution *self, char *taps, const struct scalar *scale,
                         struct arena *arena) {
    const struct kernels *kernels = self->owner->kernels;
    const struct passes *passes = &self->passes;
    const int64_t lanes = kernels->lanes, value_bytes = kernels->value_bytes;
    const int64_t block = convolution_block(
        kernels, passes->count ? passes->levels[passes->count - 1].pass.radix : 1);
    const int64_t blocks = self->values / block;
    char *fine = arena_allocate(arena, lanes * value_bytes);
    char *coarse = lanes > 1 ? arena_allocate(arena, blocks * value_bytes) : fine;
    char *spectrum = block == lanes ? taps : arena_allocate(arena, blocks * lanes * value_bytes);
    if (!fine || !coarse || !spectrum) {
        return false;
    }
    self->product = (struct product){spectrum, block, fine, coarse};
    for (int64_t lane = 1; lane < lanes; lane++) {
        const int64_t step = block > 1 ? lane * passes_frequency(passes, 1) : 0;
        kernels->roots(&(struct progression){self->length, lanes, 0, step, 0},
                       &(struct placement){fine + lane * value_bytes, 1, 0, lanes, false, false});
    }
    for (int64_t i = 0; lanes > 1 && i < blocks; i++) {
        const int64_t frequency = passes_frequency(passes, i * block);
        write_roots(kernels, (struct progression){self->length, lanes, 0, frequency, 0},
                    coarse + i * value_bytes, 1);
    }
    const struct pointwise step = move(self->owner, pairs(taps, 0, UP), values(taps));
    kernels->weave(&step, 0, self->length);
    passes_split(passes, 0, passes->count, taps, 1);
    kernels->record(&self->product, taps, self->values, scale);
    return true;
}

bool convolution_build(struct convolution *convolution, struct transform *owner,
                       taps_function *write_taps, struct arena *arena) {
    const struct kernels *kernels = owner->kernels;
    const int64_t length = owner->recipe->padded, taps_bytes = length * 2 * kernels->real_bytes;
    convolution->owner = owner;
    convolution->length = length;
    convolution->per_value = owner->layout == ALONG ? kernels->lanes : 1;
    convolution->values = length / convolution->per_value;
    owner->scratch_bytes += buffer_bytes(owner, 2 * length);
    char *taps = arena_allocate_zeros(arena, taps_bytes);
    if (!taps || !write_taps(owner, taps, length) ||
        !passes_build(&convolution->passes, kernels, &owner->recipe->radices, convolution->values,
                      1, arena)) {
        return false;
    }
    const struct scalar scale = scalar_of(1 / (long double)length);
    return owner->layout == ACROSS ? record_across(convolution, taps, &scale)
                                   : record_along(convolution, taps, &scale, arena);
}
