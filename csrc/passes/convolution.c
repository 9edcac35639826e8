/* A convolution needs no bin in order: it runs DIF passes, multiplies, and runs DIT passes back,
 * all in one buffer and depth first. Two ordinary transforms take a second buffer and twice the
 * sweeps of memory, but they serve any length, and reals. */
#include "passes/convolution.h"

#include <string.h>

#include "passes/twiddles.h"
#include "planner/search.h"
#include "system/threads.h"

struct run {
    const struct convolution *convolution;
    const struct edges *edges;
    char *work;
    struct product product;
    int level; /* whose blocks the workers take */
};

float convolution_headroom(int64_t transform_length) {
    int64_t headroom = 8;
    while (headroom * headroom < transform_length) {
        headroom *= 2;
    }
    return (float)headroom;
}

/* All that lies below `level`, for the `size` split vectors from `start` on. */
static void convolve(const struct run *run, int level, int64_t start, int64_t size) {
    const struct convolution *self = run->convolution;
    const struct passes *passes = &self->passes;
    const struct level *levels = passes->levels;
    char *block = run->work + start * passes->split_bytes;
    struct lookahead *lookahead = run->product.lookahead;
    const bool goes_forwards = run->product.stage != FROM_SPECTRUM,
               goes_back = run->product.stage != TO_SPECTRUM;
    if (level < passes->cached) {
        const struct pass *pass = &levels[level].pass;
        if (goes_forwards) {
            levels[level].kernels->dif(pass, block, 1, 0, pass->span, lookahead);
        }
        for (int64_t i = 0; i < pass->radix; i++) {
            convolve(run, level + 1, start + i * pass->span, pass->span);
        }
        if (goes_back) {
            levels[level].kernels->dit(pass, block, 1, 0, pass->span, lookahead);
        }
        return;
    }
    if (goes_forwards) {
        passes_dif(passes, level, passes->count, block, 1, lookahead);
    }
    self->owner->kernels->multiply[self->owner->layout](&run->product, run->work, run->work, start,
                                                        start + size, run->edges->offset);
    if (goes_back) {
        passes_dit(passes, level, block, 1, lookahead);
    }
}

static void load_vectors(const struct run *run, int64_t first, int64_t last) {
    const int64_t per_vector = run->convolution->per_vector, inputs = run->edges->inputs;
    const int64_t split_bytes = run->convolution->split_bytes;
    if (!run->edges->load) {
        return;
    }
    if (last * per_vector > inputs) {
        const int64_t start = first * per_vector >= inputs ? first : inputs / per_vector;
        memset(run->work + start * split_bytes, 0, (size_t)((last - start) * split_bytes));
    }
    if (first * per_vector < inputs) {
        run->edges->load(run->edges->context, first * per_vector,
                         smaller(last * per_vector, inputs));
    }
}

static void store_vectors(const struct run *run, int64_t first, int64_t last) {
    const int64_t per_vector = run->convolution->per_vector, outputs = run->edges->outputs;
    if (run->edges->store && first * per_vector < outputs) {
        run->edges->store(run->edges->context, first * per_vector,
                          smaller(last * per_vector, outputs));
    }
}

static void load_and_first_pass(const void *context, int64_t first, int64_t last, int worker) {
    const struct run *run = context;
    const struct level *top = run->convolution->passes.levels;
    const int64_t piece = run->convolution->piece;
    (void)worker;
    for (int64_t start = first * piece; start < last * piece; start += piece) {
        const int64_t end = smaller(start + piece, top->pass.span);
        for (int64_t i = 0; i < top->pass.radix; i++) {
            load_vectors(run, i * top->pass.span + start, i * top->pass.span + end);
        }
        top->kernels->dif(&top->pass, run->work, 1, start, end, run->product.lookahead);
    }
}

static void convolve_blocks(const void *context, int64_t first, int64_t last, int worker) {
    const struct run *run = context;
    const int64_t span = run->convolution->passes.levels[run->level - 1].pass.span;
    (void)worker;
    for (int64_t i = first; i < last; i++) {
        convolve(run, run->level, i * span, span);
    }
}

static void last_pass_and_store(const void *context, int64_t first, int64_t last, int worker) {
    const struct run *run = context;
    const struct level *top = run->convolution->passes.levels;
    const int64_t piece = run->convolution->piece;
    (void)worker;
    for (int64_t start = first * piece; start < last * piece; start += piece) {
        const int64_t end = smaller(start + piece, top->pass.span);
        top->kernels->dit(&top->pass, run->work, 1, start, end, run->product.lookahead);
        for (int64_t i = 0; i < top->pass.radix; i++) {
            store_vectors(run, i * top->pass.span + start, i * top->pass.span + end);
        }
    }
}

static void load_range(const void *context, int64_t first, int64_t last, int worker) {
    (void)worker;
    load_vectors(context, first, last);
}

/* ALONG the samples go to a second row and come back. A tile is transformed where it is, and moves
 * once, since the product puts its bins in order. */
static struct stream run_by_child(const struct run *run, const struct job *job) {
    const struct convolution *self = run->convolution;
    const struct transform *owner = self->owner, *child = owner->children[0];
    const bool along = owner->layout == ALONG, is_real = self->bins < self->length;
    struct job inner = inner_job(job, is_real ? SANGI_RFFT : SANGI_FFT);
    char *samples = take_buffer(owner, &inner);
    char *second =
        along && self->length < owner->length ? run->edges->second_row : take_buffer(owner, &inner);
    char *bins = along ? second : samples, *results = along ? samples : second;
    threads_run(job->workers, self->length, load_range, run);
    child->run(child, samples, bins, &inner);
    (along ? owner->kernels->multiply_bins : owner->kernels->multiply[ACROSS])(
        &self->product, bins, second, 0, self->bins, run->edges->offset);
    inner = inner_job(&inner, is_real ? SANGI_IRFFT : SANGI_IFFT);
    inner.rows.scale = job->rows.scale;
    return digit_reversed(interleaved(results, 0, UP), child->run(child, second, results, &inner));
}

static struct product product_for(const struct convolution *convolution, const struct edges *edges,
                                  struct lookahead *lookahead) {
    struct product product = convolution->product;
    product.spectrum = edges->spectrum ? edges->spectrum : product.spectrum;
    product.stage = edges->stage;
    product.lookahead = lookahead;
    return product;
}

void convolution_run_together(const struct convolution *convolution, const struct edges *edges,
                              char *work, int64_t rows) {
    const struct passes *passes = &convolution->passes;
    const struct product product = product_for(convolution, edges, NULL);
    for (int64_t i = 0, blocks = rows; i < passes->count;
         blocks *= passes->levels[i++].pass.radix) {
        const struct level *level = &passes->levels[i];
        level->kernels->dif(&level->pass, work, blocks, 0, level->pass.span, NULL);
    }
    convolution->owner->kernels->multiply[ALONG](&product, work, work, 0,
                                                 rows * convolution->vectors, NULL);
    for (int i = passes->count; edges->stage == THERE_AND_BACK && i--;) {
        const struct level *level = &passes->levels[i];
        level->kernels->dit(&level->pass, work, rows * level->blocks, 0, level->pass.span, NULL);
    }
}

struct stream convolution_run(const struct convolution *convolution, const struct edges *edges,
                              const struct job *job) {
    const struct passes *passes = &convolution->passes;
    const struct run run = {convolution, edges, job->scratch,
                            product_for(convolution, edges, job->rows.lookahead),
                            shared_level(passes, job->workers)};
    if (convolution->owner->children[0]) {
        return run_by_child(&run, job);
    }
    if (!passes->cached) {
        load_vectors(&run, 0, convolution->vectors);
        convolve(&run, 0, 0, convolution->vectors);
        store_vectors(&run, 0, convolution->vectors);
        return split(run.work);
    }
    const struct level *levels = passes->levels;
    const int64_t pieces = divide_up(levels->pass.span, convolution->piece);
    if (edges->stage != FROM_SPECTRUM) {
        threads_run(job->workers, pieces, load_and_first_pass, &run);
        for (int i = 1; i < run.level; i++) {
            share_pass(levels + i, false, run.work, job->workers);
        }
    }
    threads_run(job->workers, levels[run.level].blocks, convolve_blocks, &run);
    if (edges->stage != TO_SPECTRUM) {
        for (int i = run.level - 1; i > 0; i--) {
            share_pass(levels + i, true, run.work, job->workers);
        }
        threads_run(job->workers, pieces, last_pass_and_store, &run);
    }
    return split(run.work);
}

/* Between the passes and the butterfly across the lanes, lane l of frequency k is multiplied by
 * root k l. A right-angle convolution rotates each lane back by a quarter of a root more. */
static struct progression lane_roots(const struct convolution *self, int64_t offset) {
    const int64_t order = 4 * self->length,
                  is_right_angle = self->owner->recipe->problem.family == RIGHT_ANGLE;
    const int64_t quarters = 4 * passes_frequency(&self->passes, offset) - is_right_angle;
    return (struct progression){order, self->owner->kernels->lanes, 0,
                                quarters < 0 ? order - 1 : quarters, 0};
}

static bool build_shared_twiddles(struct convolution *self, struct arena *arena) {
    const struct kernels *kernels = self->owner->kernels;
    const int64_t lanes = kernels->lanes, count = self->product.period * lanes;
    char *table = arena_allocate(arena, count * kernels->split_bytes);
    for (int64_t i = 0; table && i < count; i++) {
        const struct progression roots = lane_roots(self, i % self->vectors);
        char *first =
            table + i / lanes * lanes * kernels->split_bytes + i % lanes * kernels->real_bytes;
        kernels->roots(&roots, &(struct placement){first, 2 * lanes, 0, lanes, 0, 0, 0});
    }
    self->product.fine = table;
    return table != NULL;
}

/* Within a block, k is the block's frequency plus one that depends on the offset alone. */
static bool build_lane_twiddles(struct convolution *self, struct arena *arena) {
    const struct kernels *kernels = self->owner->kernels;
    const int64_t lanes = kernels->lanes, split_bytes = kernels->split_bytes;
    const int64_t block = self->product.block, blocks = self->vectors / block;
    char *fine = arena_allocate(arena, lanes * split_bytes);
    char *coarse = lanes > 1 ? arena_allocate(arena, blocks * split_bytes) : fine;
    if (!fine || !coarse) {
        return false;
    }
    for (int64_t lane = 1; lane < lanes; lane++) {
        const int64_t stride = block > 1 ? lane * passes_frequency(&self->passes, 1) : 0;
        kernels->roots(&(struct progression){self->length, lanes, 0, stride, 0},
                       &(struct placement){fine + lane * split_bytes, 1, 0, lanes, 0, 0, 0});
    }
    for (int64_t i = 0; lanes > 1 && i < blocks; i++) {
        write_roots(kernels, lane_roots(self, i * block), 1, coarse + i * split_bytes, 1, 1);
    }
    self->product.fine = fine;
    self->product.coarse = coarse;
    return true;
}

/* The next two put the bins in the order in which the passes leave them. */
static bool permute_numbers(struct convolution *self, char *bins, struct arena *arena) {
    const struct kernels *kernels = self->owner->kernels;
    const int64_t radix = last_radix(&self->owner->recipe->radices);
    const int64_t complex_bytes = 2 * kernels->real_bytes,
                  stride = self->vectors / radix * complex_bytes;
    char *spectrum = self->product.spectrum = arena_allocate(arena, self->vectors * complex_bytes);
    for (int64_t i = 0; spectrum && i < self->vectors; i += radix) {
        const struct view from =
            view_of(bins + passes_frequency(&self->passes, i) * complex_bytes, radix, stride, 0, 2);
        const struct view to = view_of(spectrum + i * complex_bytes, radix, complex_bytes, 0, 2);
        kernels->copy(&from, &to, 1, false);
    }
    return spectrum != NULL;
}

/* Across the lanes of a row, each block is transposed, and then has one split vector for each
 * `vectors` bins. Its lanes are bins that differ in the digit of the last pass. So the bins
 * are rows of a matrix, one for each such digit, and loading those as a tile reads whole cache
 * lines. */
static bool permute_vectors(struct convolution *self, char *bins, struct arena *arena) {
    const struct kernels *kernels = self->owner->kernels;
    const int64_t lanes = kernels->lanes, block = self->product.block;
    const int64_t radix = last_radix(&self->owner->recipe->radices), count = self->vectors / radix;
    const int64_t complex_bytes = 2 * kernels->real_bytes, pitch = count * complex_bytes;
    const int64_t place_bytes = 2 * count * (int64_t)sizeof(uint32_t);
    char *spectrum = self->product.spectrum =
        arena_allocate(arena, self->vectors / block * lanes * kernels->split_bytes);
    uint32_t *place = spectrum ? memory_allocate(place_bytes) : NULL;
    if (!place) {
        return false;
    }
    for (int64_t i = 0; i < count; i++) {
        uint32_t *parts = place + 2 * passes_frequency(&self->passes, i * radix);
        parts[0] = (uint32_t)(2 * i * (radix / block) * lanes);
        parts[1] = parts[0] + 1;
    }
    for (int64_t row = 0; row < lanes * radix; row += block) {
        const struct view from = view_of(bins + row * pitch, count, complex_bytes, pitch, 2);
        const int64_t first = row % radix / block * lanes + row / radix;
        kernels->load(&from, &(struct tiles){.data = spectrum + first * kernels->split_bytes,
                                             .sequences = block,
                                             .order.place = place});
    }
    memory_free(place, place_bytes);
    return true;
}

static bool build_for_passes(struct convolution *self, char *bins, struct arena *arena) {
    return convolution_build_tables(self, self->owner, arena) &&
           (self->per_vector > 1 ? permute_vectors : permute_numbers)(self, bins, arena);
}

static bool build_for_child(struct convolution *self, char *bins, struct arena *arena) {
    const struct transform *owner = self->owner;
    const bool is_real = owner->recipe->children[0]->problem.family == REAL;
    self->length = self->vectors = owner->children[0]->length;
    self->per_vector = 1;
    self->split_bytes = (is_real ? 1 : 2) * element_bytes(owner);
    self->bins = is_real ? self->length / 2 + 1 : self->length;
    const int64_t bytes = self->bins * 2 * owner->kernels->real_bytes;
    self->product.position = owner->children[0]->position[0];
    self->product.spectrum = arena_allocate(arena, bytes);
    return self->product.spectrum && memcpy(self->product.spectrum, bins, (size_t)bytes);
}

bool convolution_build_tables(struct convolution *self, const struct transform *owner,
                              struct arena *arena) {
    self->owner = owner;
    const int64_t last = last_radix(&owner->recipe->radices);
    self->length = owner->recipe->padded;
    self->per_vector = owner->layout == ALONG ? owner->kernels->lanes : 1;
    self->vectors = self->length / self->per_vector;
    self->split_bytes = owner->kernels->split_bytes;
    const struct problem *problem = &owner->recipe->problem;
    self->piece = divide_up(early_bytes(problem->machine),
                            larger(1, owner->recipe->radices.radix[0]) * self->split_bytes);
    self->product.period = problem->family >= CYCLIC
                               ? shared_blocks(problem->machine, owner->kernels, self->vectors)
                               : 0;
    self->product.block =
        self->product.period ? self->per_vector : convolution_block(owner->kernels, last);
    const bool is_built = passes_build(&self->passes, owner, self->vectors, 1, arena);
    /* The product takes whole blocks of the last pass, even if one does not fit the cache. */
    self->passes.cached -= self->passes.cached && self->passes.cached == self->passes.count;
    return is_built &&
           (owner->layout == ACROSS ||
            (self->product.period ? build_shared_twiddles : build_lane_twiddles)(self, arena));
}

bool convolution_build(struct convolution *convolution, const struct transform *owner,
                       struct spectrum spectrum, struct arena *arena) {
    convolution->owner = owner;
    const bool built = spectrum.bins && (owner->children[0] ? build_for_child : build_for_passes)(
                                            convolution, spectrum.bins, arena);
    memory_free(spectrum.bins, spectrum.bytes);
    return built;
}

/* By a child it takes two buffers, but the output can be one of them. */
void reserve_convolution(struct recipe *recipe) {
    const struct recipe *child = recipe->children[0];
    const bool along = recipe->problem.layout == ALONG;
    if (child) {
        const int64_t length = child->problem.length;
        add_buffers(recipe, along && length < recipe->problem.length ? 1 : 2,
                    child->problem.family == REAL ? length + 2 : 2 * length);
    } else {
        add_buffers(recipe, 1, 2 * recipe->padded);
    }
}
