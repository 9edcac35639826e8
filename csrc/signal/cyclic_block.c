/* In scratch, a row of a block is an array of split vectors, with neighbouring elements in
 * the lanes. Rows of reals use the right-angle convolution of transforms/cyclic.c.
 *
 * The DIF passes of the outer axes run along whole rows, depth first, until one row is left. That
 * row is transformed, multiplied by the spectrum of the taps, and transformed back, all while it is
 * in L1. Then DIT passes undo the outer ones. The first pass loads the rows and its inverse stores
 * them. The taps take the same forward path, so their bins are in the same digit-reversed order.
 *
 * An ordinary N-D transform would put the bins in order, and would take one more trip over the
 * block for each axis and one for the product.
 */
#include "signal/cyclic_block.h"

#include "signal/buffers.h"
#include "signal/workspace.h"
#include "transforms/cyclic.h"

enum { BUFFER_BYTES = 16 << 10 }; /* of the stack, for rows that the kernel cannot take in place */

/* One trip through a block, as convolve_block is given it. */
struct trip {
    const struct block *block;
    const struct linear_plan *plan;
    const struct block_layout *layout;
    const struct cyclic *cyclic; /* of a row */
    int source;
    int64_t channels;
};

static char *row_at(const struct trip *trip, int64_t channel, int64_t row) {
    return trip->block->workspace->scratch + channel * trip->layout->channel_pitch +
           row * trip->layout->pitch;
}

/* The first element that an array has for a row of the block, or NULL if it has none. */
static inline char *find_row(const struct trip *trip, int array, int64_t row) {
    char *data = trip->block->data[array];
    for (int i = 1; i < trip->plan->rank; i++) {
        const struct extent *axis = &trip->plan->extents[i];
        const struct span *span = &trip->block->spans[i];
        const bool is_outermost = i == trip->plan->rank - 1;
        const int64_t place = is_outermost ? row : row % axis->length;
        if (place < span->first[array] || place >= span->last[array]) {
            return NULL;
        }
        data += (place - span->first[array]) * axis->strides[array];
        row = is_outermost ? 0 : row / axis->length;
    }
    return data;
}

/* Runs the kernel for each channel. Their plain rows lie `pitch` apart, and `halves` is the first.
 * A row of reals has its second half in the imaginary parts of the block. */
static inline void move_channels(const struct trip *trip, int array, const struct reals halves[2],
                                 int64_t pitch, int64_t row, int64_t first, int64_t last) {
    const struct kernels *kernels = trip->plan->kernels;
    struct weighting weighting = {{halves[0], halves[1]},
                                  trip->cyclic->weights,
                                  &trip->layout->scale,
                                  trip->plan->parts == 2};
    for (int64_t channel = 0; channel < trip->channels; channel++) {
        (array == IN_OUTPUT ? kernels->store_weighted : kernels->load_weighted)(
            &weighting, row_at(trip, channel, row), first, last);
        weighting.parts[0].data = (char *)beyond(weighting.parts[0].data, pitch);
        weighting.parts[1].data = (char *)beyond(weighting.parts[1].data, pitch);
    }
}

/* For a row that is not plain. It goes through plain rows on the stack, a piece at a time. */
static NOT_INLINE void move_buffered(const struct trip *trip, int array, char *data, int64_t row,
                                     int64_t first, int64_t last) {
    const struct linear_plan *plan = trip->plan;
    const struct kernels *kernels = plan->kernels;
    const struct span *span = trip->block->spans;
    const int64_t lanes = kernels->lanes, parts = plan->parts, channels = trip->channels;
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a block has at least one channel
    const int64_t most = BUFFER_BYTES / (channels * kernels->split_bytes);
    const enum move move = plan->operands[array].conjugate ? MOVE_IN_CONJUGATED : MOVE_IN;
    char on_stack[BUFFER_BYTES + CACHE_LINE];
    for (; first < last; first += most) {
        const int64_t end = smaller(last, first + most);
        const int64_t pitch = (end - first) * lanes * parts * kernels->real_bytes;
        struct view theirs[2];
        struct reals halves[2] = {{0}};
        for (int i = 0; i < 2 / parts; i++) {
            const int64_t half = i * trip->cyclic->base.length;
            const int64_t from = larger(first * lanes, span->first[array] - half);
            const int64_t to = larger(from, smaller(end * lanes, span->last[array] - half));
            theirs[i] = slice_of(layout_of(plan, array, 0), data, half + from - span->first[array],
                                 to - from);
            halves[i] = (struct reals){on_a_line(on_stack) + i * channels * pitch, from * parts,
                                       to * parts};
            if (array != IN_OUTPUT) {
                move_dense(kernels, move, theirs[i], channels, halves[i].data, pitch);
            }
        }
        move_channels(trip, array, halves, pitch, row, first, end);
        for (int i = 0; array == IN_OUTPUT && i < 2 / parts; i++) {
            move_dense(kernels, MOVE_OUT, theirs[i], channels, halves[i].data, pitch);
        }
    }
}

/* Moves the split vectors [first, last) of a row, in every channel. Those of the output are
 * stored, and others loaded. Places for which the array has no element are loaded as zeros. */
static void move_row(const struct trip *trip, int array, int64_t row, int64_t first, int64_t last) {
    const struct linear_plan *plan = trip->plan;
    const struct view layout = layout_of(plan, array, 0);
    char *data = find_row(trip, array, row);
    if (data && (layout.format != NATIVE_REAL || plan->operands[array].conjugate ||
                 layout.stride != layout.parts * plan->kernels->real_bytes)) {
        move_buffered(trip, array, data, row, first, last);
    } else if (data || array != IN_OUTPUT) {
        const int64_t from = trip->block->spans->first[array] * layout.parts;
        const int64_t to = data ? trip->block->spans->last[array] * layout.parts : from;
        const int64_t half = trip->cyclic->base.length;
        const struct reals halves[] = {{data, from, to}, {data, from - half, to - half}};
        move_channels(trip, array, halves, layout.pitch, row, first, last);
    }
}

/* The rows of an image's block are too short and too far apart for the hardware's prefetcher. A row
 * is left out unless it runs forwards, with nothing between its elements but the other channels. */
static void prefetch_row(const struct trip *trip, int array, int64_t row) {
    const struct linear_plan *plan = trip->plan;
    const struct span *span = trip->block->spans;
    const int64_t stride = plan->extents->strides[array];
    const char *data = find_row(trip, array, row);
    if (data && stride > 0 && stride <= trip->channels * plan->parts * plan->kernels->real_bytes) {
        prefetch_short_run(data, (span->last[array] - span->first[array]) * stride);
    }
}

/* The next two move the elements [first, last) of a block that has one row in each channel. */
static void load_elements(const void *context, int64_t first, int64_t last) {
    const struct trip *trip = context;
    const int64_t lanes = trip->plan->kernels->lanes;
    move_row(trip, trip->source, 0, first / lanes, last / lanes);
}

static void store_elements(const void *context, int64_t first, int64_t last) {
    const struct trip *trip = context;
    const int64_t lanes = trip->plan->kernels->lanes;
    if (trip->source == IN_SIGNAL) {
        move_row(trip, IN_OUTPUT, 0, first / lanes, last / lanes);
    }
}

/* Convolves one row, or `count` short rows together. In a block with one axis, the first channel's
 * first pass loads all the channels piece by piece, and the last one's last pass stores them. */
static void convolve_rows(const struct trip *trip, int64_t channel, int64_t row, int64_t count) {
    const struct block_layout *layout = trip->layout;
    const bool moves = trip->plan->rank == 1;
    const struct edges edges = {
        .context = trip,
        .load = moves && channel == 0 ? load_elements : NULL,
        .store = moves && channel + count == trip->channels ? store_elements : NULL,
        .inputs = trip->cyclic->base.length,
        .outputs = trip->cyclic->base.length,
        .spectrum = row_at(trip, 0, 0) + layout->spectra_at + channel * layout->spectrum_step +
                    row / layout->rows_together * layout->spectrum_pitch,
        .stage = trip->source == IN_SIGNAL ? THERE_AND_BACK : TO_SPECTRUM};
    const struct job job = {.rows.lookahead =
                                trip->source == IN_SIGNAL ? trip->block->lookahead : NULL,
                            .workers = moves ? trip->block->workers : 1,
                            .scratch = row_at(trip, channel, row)};
    if (count == 1) {
        convolution_run(&trip->cyclic->convolution, &edges, &job);
        return;
    }
    if (moves) {
        load_elements(trip, 0, edges.inputs);
    }
    convolution_run_together(&trip->cyclic->convolution, &edges, job.scratch, count);
    if (moves) {
        store_elements(trip, 0, edges.outputs);
    }
}

/* The rows that one pass of an outer axis combines, in some of the channels. The first pass has
 * all the rows of the block, and loads and stores them too. */
struct rows_of_pass {
    const struct trip *trip;
    int axis;
    const struct level *level;
    int64_t unit; /* rows in one element of the axis */
    int64_t row, channel, channels;
    bool is_first;
    int64_t siblings; /* such sets of rows, one after another, that take the pass together */
};

/* Moves the rows of the first pass's butterflies at one offset. */
static void move_rows(const struct rows_of_pass *top, int array, int64_t offset) {
    const struct pass *pass = &top->level->pass;
    for (int64_t i = 0; top->is_first && i < pass->radix; i++) {
        const int64_t start = (i * pass->span + offset) * top->unit;
        for (int64_t row = start; row < start + top->unit; row++) {
            if (top->trip->plan->is_out_of_cache) {
                prefetch_row(top->trip, array, row + 1);
            }
            move_row(top->trip, array, row, 0, top->trip->cyclic->convolution.vectors);
        }
    }
}

/* Runs the butterflies at one offset. A DIF pass skips the columns that are all zeros, which for
 * short taps is most of them. */
static void run_butterflies(const struct rows_of_pass *rows, int64_t offset, bool is_dit) {
    const struct trip *trip = rows->trip;
    const struct kernels *kernels = trip->plan->kernels;
    const struct level *level = rows->level;
    const int64_t vectors = trip->cyclic->convolution.vectors, pitch = trip->layout->pitch;
    const int64_t filled = divide_up(trip->block->spans->last[trip->source], kernels->lanes);
    const bool is_one_run = pitch == vectors * kernels->split_bytes && rows->unit > 1;
    const int64_t columns = is_one_run ? rows->unit * vectors
                            : is_dit   ? vectors
                                       : smaller(vectors, filled);
    const int64_t span = level->pass.span, own = offset % span,
                  element = own + (offset - own) * level->pass.radix;
    const struct pass pass = pass_along_rows(kernels, level, own, span * rows->unit * pitch);
    for (int64_t channel = rows->channel; channel < rows->channel + rows->channels; channel++) {
        char *data = row_at(trip, channel, rows->row + element * rows->unit);
        for (int64_t i = 0; i < (is_one_run ? 1 : rows->unit); i++) {
            (is_dit ? level->kernels->dit : level->kernels->dif)(&pass, data + i * pitch, columns,
                                                                 0, 1, NULL);
        }
    }
}

static void run_dif_pass(const void *context, int64_t first, int64_t last, int worker) {
    const struct rows_of_pass *rows = context;
    (void)worker;
    for (int64_t offset = first; offset < last; offset++) {
        move_rows(rows, rows->trip->source, offset);
        run_butterflies(rows, offset, false);
    }
}

static void run_dit_pass(const void *context, int64_t first, int64_t last, int worker) {
    const struct rows_of_pass *rows = context;
    (void)worker;
    for (int64_t offset = first; offset < last; offset++) {
        run_butterflies(rows, offset, true);
        move_rows(rows, IN_OUTPUT, offset);
    }
}

static void run_outer_pass(struct rows_of_pass rows, int workers);

/* The rows in each of the independent parts that a DIF pass leaves. After the last pass, those that
 * go together count as one part. */
static int64_t part_rows(const struct rows_of_pass *rows) {
    const int64_t count = rows->level->pass.span * rows->unit;
    return count > 1 ? count : rows->trip->layout->rows_together;
}

static int64_t parts_in_channel(const struct rows_of_pass *rows) {
    return rows->siblings * rows->level->pass.radix * rows->level->pass.span * rows->unit /
           part_rows(rows);
}

static void convolve_parts(const void *context, int64_t first, int64_t last, int worker) {
    const struct rows_of_pass *rows = context;
    const int64_t span = rows->level->pass.span;
    const int64_t size = part_rows(rows), parts = parts_in_channel(rows);
    (void)worker;
    for (int64_t i = first; i < last; i++) {
        const int64_t channel = rows->channel + i / parts, row = rows->row + i % parts * size;
        if (span * rows->unit == 1) {
            convolve_rows(rows->trip, channel, row, size);
        } else {
            run_outer_pass((struct rows_of_pass){rows->trip, rows->axis,
                                                 span > 1 ? rows->level + 1 : NULL, rows->unit, row,
                                                 channel, 1, false, 1},
                           1);
        }
    }
}

/* Runs a pass, all that lies below it, and the pass's inverse. With no level, it starts on the next
 * axis inwards. While its parts are too few for the workers, those take the next pass together. */
static void run_outer_pass(struct rows_of_pass rows, int workers) {
    if (!rows.level) {
        const struct transform *transform = rows.trip->block->transforms[--rows.axis];
        rows.level = transform->passes->levels;
        rows.unit /= transform->length;
    }
    const int64_t span = rows.level->pass.span, parts = parts_in_channel(&rows);
    threads_run(workers, rows.siblings * span, run_dif_pass, &rows);
    if (span * rows.unit > 1 && leaves_idle(workers, rows.channels * parts)) {
        run_outer_pass((struct rows_of_pass){rows.trip, rows.axis, span > 1 ? rows.level + 1 : NULL,
                                             rows.unit, 0, 0, rows.channels, false, parts},
                       workers);
    } else {
        threads_run(workers, rows.channels * parts, convolve_parts, &rows);
    }
    if (rows.trip->source == IN_SIGNAL) {
        threads_run(workers, rows.siblings * span, run_dit_pass, &rows);
    }
}

void convolve_block(const struct block *block, const struct block_layout *layout, int source,
                    int64_t channels) {
    const struct linear_plan *plan = block->plan;
    const struct trip trip = {block,  plan,    layout, (const struct cyclic *)block->transforms[0],
                              source, channels};
    if (plan->rank > 1) {
        run_outer_pass(
            (struct rows_of_pass){&trip, plan->rank, NULL, layout->rows, 0, 0, channels, true, 1},
            block->workers);
        return;
    }
    for (int64_t channel = 0; channel < channels; channel += layout->rows_together) {
        convolve_rows(&trip, channel, 0, smaller(channels, layout->rows_together));
    }
}
