/* In scratch, a row of a block is an array of split-complex vectors, with neighbouring elements in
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

/* The elements that the array has for a row of the block. Their count is 0 if it has none. */
static inline struct view find_row(const struct trip *trip, int array, int64_t row) {
    const struct linear_plan *plan = trip->plan;
    const struct span *spans = trip->block->spans;
    int64_t offset = 0, count = spans->last[array] - spans->first[array];
    for (int i = 1; count && i < plan->rank; i++) {
        const bool is_outermost = i == plan->rank - 1;
        const int64_t place = is_outermost ? row : row % plan->extents[i].length;
        row = is_outermost ? 0 : row / plan->extents[i].length;
        count *= place >= spans[i].first[array] && place < spans[i].last[array];
        offset += (place - spans[i].first[array]) * plan->extents[i].strides[array];
    }
    return slice_of(layout_of(plan, array, 0), beyond(trip->block->data[array], offset), 0, count);
}

/* Goes through `buffer`, unless that is NULL. A row of reals has its second half in the imaginary
 * parts, so it is moved as two halves. */
static ALWAYS_INLINE void move_vectors(const struct trip *trip, int array, struct view row,
                                       char *tile, int64_t first, int64_t last, char *buffer) {
    const struct linear_plan *plan = trip->plan;
    const struct kernels *kernels = plan->kernels;
    const int64_t lanes = kernels->lanes, parts = row.parts, channels = trip->channels;
    const int64_t pitch = buffer ? (last - first) * lanes * parts * kernels->real_bytes : row.pitch;
    const bool stores = array == IN_OUTPUT;
    struct weighting weighting = {{{0}}, trip->cyclic->weights, &trip->layout->scale, parts == 2};
    struct view halves[2];
    for (int i = 0; i + parts <= 2; i++) {
        const int64_t origin = trip->block->spans->first[array] - i * trip->cyclic->base.length;
        const int64_t start = larger(first * lanes, row.count ? origin : 0);
        const int64_t end = larger(start, smaller(last * lanes, origin + row.count));
        halves[i] = slice_of(row, row.data, start - origin, row.count ? end - start : 0);
        weighting.parts[i] = (struct reals){buffer ? buffer + i * channels * pitch : halves[i].data,
                                            start * parts, (start + halves[i].count) * parts};
        if (buffer && !stores) {
            move_dense(kernels, plan->operands[array].conjugate ? MOVE_IN_CONJUGATED : MOVE_IN,
                       halves[i], channels, weighting.parts[i].data, pitch);
        }
    }
    for (int64_t channel = 0; channel < channels; channel++) {
        (stores ? kernels->store_weighted : kernels->load_weighted)(
            &weighting, tile + channel * trip->layout->channel_pitch, first, last);
        for (int i = 0; i < 2; i++) {
            weighting.parts[i].data = (char *)beyond(weighting.parts[i].data, pitch);
        }
    }
    for (int i = 0; buffer && stores && i + parts <= 2; i++) {
        move_dense(kernels, MOVE_OUT, halves[i], channels, buffer + i * channels * pitch, pitch);
    }
}

static NOT_INLINE void move_buffered(const struct trip *trip, int array, struct view row,
                                     char *tile, int64_t first, int64_t last) {
    char on_stack[BUFFER_BYTES + CACHE_LINE];
    const int64_t most = BUFFER_BYTES / (trip->channels * trip->plan->kernels->value_bytes);
    for (; first < last; first += most) {
        move_vectors(trip, array, row, tile, first, smaller(last, first + most),
                     on_a_line(on_stack));
    }
}

/* Moves the split-complex vectors [first, last) of a row, in every channel. Those of the output are
 * stored, and others loaded. Places for which the array has no element are loaded as zeros. */
static void move_row(const struct trip *trip, int array, int64_t row, int64_t first, int64_t last) {
    const struct linear_plan *plan = trip->plan;
    const struct view view = find_row(trip, array, row);
    char *tile = row_at(trip, 0, row);
    const bool is_plain = view.format == NATIVE_REAL && !plan->operands[array].conjugate &&
                          view.stride == view.parts * plan->kernels->real_bytes;
    if (view.count && !is_plain) {
        move_buffered(trip, array, view, tile, first, last);
    } else if (view.count || array != IN_OUTPUT) {
        move_vectors(trip, array, view, tile, first, last, NULL);
    }
}

/* The rows of an image's block are too short and too far apart for the hardware's prefetcher. A row
 * is left out unless it runs forwards, with nothing between its elements but the other channels. */
static void prefetch_row(const struct trip *trip, int array, int64_t row) {
    const struct view view = find_row(trip, array, row);
    if (view.count && view.stride > 0 &&
        view.stride <= trip->channels * view.parts * trip->plan->kernels->real_bytes) {
        prefetch_short_run(view.data, view.count * view.stride);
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
            move_row(top->trip, array, row, 0, top->trip->cyclic->convolution.values);
        }
    }
}

/* Runs the butterflies at one offset. A DIF pass skips the columns that are all zeros, which for
 * short taps is most of them. */
static void run_butterflies(const struct rows_of_pass *rows, int64_t offset, bool is_dit) {
    const struct trip *trip = rows->trip;
    const struct kernels *kernels = trip->plan->kernels;
    const struct level *level = rows->level;
    const int64_t vectors = trip->cyclic->convolution.values, pitch = trip->layout->pitch;
    const int64_t filled = divide_up(trip->block->spans->last[trip->source], kernels->lanes);
    const bool is_one_run = pitch == vectors * kernels->value_bytes && rows->unit > 1;
    const int64_t columns = is_one_run ? rows->unit * vectors
                            : is_dit   ? vectors
                                       : smaller(vectors, filled);
    const struct pass pass =
        pass_along_rows(kernels, level, offset, level->pass.span * rows->unit * pitch);
    for (int64_t channel = rows->channel; channel < rows->channel + rows->channels; channel++) {
        char *data = row_at(trip, channel, rows->row + offset * rows->unit);
        for (int64_t i = 0; i < (is_one_run ? 1 : rows->unit); i++) {
            (is_dit ? level->kernels->merge : level->kernels->split)(&pass, data + i * pitch,
                                                                     columns, 0, 1, NULL);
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

/* A DIF pass leaves `radix` independent parts in each channel. This convolves some of them. */
static void convolve_parts(const void *context, int64_t first, int64_t last, int worker) {
    const struct rows_of_pass *rows = context;
    const struct pass *pass = &rows->level->pass;
    const int64_t size = pass->span * rows->unit, together = rows->trip->layout->rows_together;
    (void)worker;
    for (int64_t i = first; i < last; i++) {
        struct rows_of_pass part = *rows;
        part.channel += i / pass->radix;
        part.row += i % pass->radix * size;
        part.channels = 1;
        part.is_first = false;
        if (size > 1) {
            part.level = pass->span > 1 ? part.level + 1 : NULL;
            run_outer_pass(part, 1);
        } else if (together == 1 || part.row == rows->row) { /* the first stands for them all */
            convolve_rows(rows->trip, part.channel, part.row, together);
        }
    }
}

/* Runs a pass, all that lies below it, and the pass's inverse. With no level, it starts on the next
 * axis inwards. */
static void run_outer_pass(struct rows_of_pass rows, int workers) {
    if (!rows.level) {
        const struct transform *transform = rows.trip->block->transforms[--rows.axis];
        rows.level = transform->passes->levels;
        rows.unit /= transform->length;
    }
    const struct pass *pass = &rows.level->pass;
    threads_run(workers, pass->span, run_dif_pass, &rows);
    threads_run(workers, rows.channels * pass->radix, convolve_parts, &rows);
    if (rows.trip->source == IN_SIGNAL) {
        threads_run(workers, pass->span, run_dit_pass, &rows);
    }
}

void convolve_block(const struct block *block, const struct block_layout *layout, int source,
                    int64_t channels) {
    const struct linear_plan *plan = block->plan;
    const struct trip trip = {block,  plan,    layout, (const struct cyclic *)block->transforms[0],
                              source, channels};
    if (plan->rank > 1) {
        run_outer_pass(
            (struct rows_of_pass){&trip, plan->rank, NULL, layout->rows, 0, 0, channels, true},
            block->workers);
        return;
    }
    for (int64_t channel = 0; channel < channels; channel += layout->rows_together) {
        convolve_rows(&trip, channel, 0, smaller(channels, layout->rows_together));
    }
}
