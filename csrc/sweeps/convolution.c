/* A convolution needs no bin in order: it splits by decimation in frequency, multiplies, and
 * merges by decimation in time, all in one buffer and depth first. Two ordinary transforms would
 * take a second buffer and twice the sweeps of memory. */
#include "sweeps/convolution.h"

#include <string.h>

#include "sweeps/pointwise.h"
#include "system/threads.h"

struct run {
    const struct convolution *convolution;
    const struct edges *edges;
    char *work;
    int64_t piece; /* offsets of the first pass that an edge handles at a time */
};

float convolution_headroom(int64_t transform_length) {
    int64_t headroom = 8;
    while (headroom * headroom < transform_length) {
        headroom *= 2;
    }
    return (float)headroom;
}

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
    run.piece =
        divide_up(convolution->owner->machine->level2.bytes / 4, top->radix * passes->value_bytes);
    const int64_t pieces = divide_up(top->span, run.piece);
    threads_run(job->workers, pieces, load_and_split, &run);
    threads_run(job->workers, top->radix, convolve_blocks, &run);
    threads_run(job->workers, pieces, merge_and_store, &run);
}

/* Between the passes and the butterfly across the lanes, lane l of frequency k is turned by root k
 * l. Within a block, k is the block's frequency plus one that depends on the offset alone. */
static bool build_lane_twiddles(struct convolution *self, struct arena *arena) {
    const struct kernels *kernels = self->owner->kernels;
    const int64_t lanes = kernels->lanes, value_bytes = kernels->value_bytes;
    const int64_t block = self->product.block, blocks = self->values / block;
    char *fine = arena_allocate(arena, lanes * value_bytes);
    char *coarse = lanes > 1 ? arena_allocate(arena, blocks * value_bytes) : fine;
    if (!fine || !coarse) {
        return false;
    }
    for (int64_t lane = 1; lane < lanes; lane++) {
        const int64_t stride = block > 1 ? lane * passes_frequency(&self->passes, 1) : 0;
        kernels->roots(&(struct progression){self->length, lanes, 0, stride, 0},
                       &(struct placement){fine + lane * value_bytes, 1, 0, lanes, 0, 0, 0});
    }
    for (int64_t i = 0; lanes > 1 && i < blocks; i++) {
        const int64_t frequency = passes_frequency(&self->passes, i * block);
        write_roots(kernels, (struct progression){self->length, lanes, 0, frequency, 0}, 1,
                    coarse + i * value_bytes, 1);
    }
    self->product.fine = fine;
    self->product.coarse = coarse;
    return true;
}

/* Puts the bins in the order in which the passes leave them, `block` offsets at a time. Across the
 * lanes of a row, each block is transposed, and then has one value for each `values` bins. */
static bool scramble(struct convolution *self, char *bins, int64_t block, struct arena *arena) {
    const struct kernels *kernels = self->owner->kernels;
    const int64_t real_bytes = kernels->real_bytes, pair_bytes = 2 * real_bytes;
    const int64_t lanes = self->per_value, blocks = self->values / block;
    const int64_t block_bytes = (lanes > 1 ? lanes * lanes : block) * pair_bytes;
    const int64_t stride = block > 1 ? passes_frequency(&self->passes, 1) * pair_bytes : 0;
    char *spectrum = self->product.spectrum = arena_allocate_zeros(arena, blocks * block_bytes);
    for (int64_t i = 0; spectrum && i < blocks; i++) {
        char *first = bins + passes_frequency(&self->passes, i * block) * pair_bytes;
        for (int part = 0; part < (lanes > 1 ? 2 : 1); part++) {
            const struct view from = view_of(first + part * real_bytes, block, stride,
                                             self->values * pair_bytes, lanes > 1 ? 1 : 2);
            const struct view to =
                view_of(spectrum + i * block_bytes + part * lanes * real_bytes, block,
                        from.parts * real_bytes, kernels->value_bytes, from.parts);
            kernels->copy(&from, &to, lanes, false);
        }
    }
    return spectrum != NULL;
}

bool convolution_build(struct convolution *convolution, struct transform *owner,
                       struct spectrum spectrum, struct arena *arena) {
    const struct kernels *kernels = owner->kernels;
    const struct radices *radices = &owner->recipe->radices;
    const int64_t length = owner->recipe->padded;
    const int64_t last = radices->count ? radices->radix[radices->count - 1] : 1;
    convolution->owner = owner;
    convolution->length = length;
    convolution->per_value = owner->layout == ALONG ? kernels->lanes : 1;
    convolution->values = length / convolution->per_value;
    convolution->product.block = convolution_block(kernels, last);
    owner->scratch_bytes += buffer_bytes(owner, 2 * length);
    const bool built =
        spectrum.bins &&
        passes_build(&convolution->passes, convolution->owner, radices, convolution->values, 1,
                     arena) &&
        scramble(convolution, spectrum.bins,
                 convolution->per_value > 1 ? convolution->product.block : last, arena);
    memory_free(spectrum.bins, spectrum.bytes);
    /* The product takes whole blocks of the last pass, even if one does not fit the cache. */
    struct passes *passes = &convolution->passes;
    passes->cached = (int)smaller(passes->cached, larger(0, passes->count - 1));
    return built && (owner->layout == ACROSS || build_lane_twiddles(convolution, arena));
}
