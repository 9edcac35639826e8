/* Rows that are copied to a buffer before the transform, or from one after it, or both. That serves
 * for any stride or format, for padding, and for an input that is about to be overwritten.
 *
 * With both, each result replaces the input before it, which is spent. For blocks of three rows:
 *
 *     | result 0 | result 1 | result 2 |
 *                | input 0  | input 1  | input 2 |
 *
 * Of the whole spectrum of real input, only the lower half is buffered, and it is stored twice.
 */
#include "passes/pointwise.h"
#include "planner/costs.h"
#include "planner/moves.h"
#include "planner/thresholds.h"
#include "sweeps/direct_rows.h"

enum { MAX_BUFFER_BYTES = 48 << 20 }; /* that may be spent on using whole cache lines */

static bool applies(const struct sweep *sweep) { return sweep->recipe->problem.layout == ALONG; }

/* Tiles widen and round floats as they move them anyway, but a row needs passes for that. */
static double cost(const struct sweep *sweep) {
    const struct kernels *kernels = sweep->recipe->problem.kernels;
    const struct view *results = &sweep->destination;
    const double vectors = (double)(results->count * results->parts) / (double)kernels->lanes;
    return (double)sweep->sequences *
           (2 * buffering_cost(kernels, results) +
            (results->format == NARROW_REAL ? 2 * COST_CALL + COST_COLUMN * vectors : 0));
}

static bool buffers_output(const struct sweep *sweep, const struct kernels *kernels) {
    return !is_contiguous(&sweep->destination, kernels);
}

static bool buffers_input(const struct sweep *sweep, const struct kernels *kernels) {
    return !buffers_output(sweep, kernels) || !is_contiguous(&sweep->source, kernels) ||
           sweep->source.count < sweep->padded_count;
}

/* Rows that lie side by side are buffered together, to use whole cache lines. Others only to spread
 * the cost of the calls. */
static int64_t rows_together(const struct sweep *sweep, const struct view *view) {
    const struct machine *machine = machine_of(sweep);
    const int64_t apart = larger(1, magnitude(view->pitch)), pitch = sweep->pitch;
    const int64_t sharing =
        larger(smaller(LEAST_RUN_BYTES / apart, 2 * beyond_level2_bytes(machine) / pitch),
               smaller(2 * CACHE_LINE / apart, MAX_BUFFER_BYTES / pitch - 1));
    return larger(row_block_bytes(machine) / pitch, apart < magnitude(view->stride) ? sharing : 0);
}

static void plan(struct sweep *sweep) {
    const struct view *source = &sweep->source, *destination = &sweep->destination;
    const bool input = buffers_input(sweep, sweep->recipe->kernels),
               output = buffers_output(sweep, sweep->recipe->kernels);
    sweep->results = output && uses(machine_of(sweep), _FUSED_HERMITIAN_FILL)
                         ? results_of(&sweep->recipe->problem, destination->count)
                         : destination->count;
    sweep->pitch =
        buffer_bytes(sweep->recipe, larger(input * sweep->padded_count * source->parts,
                                           output * sweep->results * destination->parts));
    const int64_t rows = larger(rows_together(sweep, source), rows_together(sweep, destination));
    sweep->block = larger(1, smaller(rows, sweep->sequences));
    sweep->buffer_bytes = (sweep->block + (input && output)) * sweep->pitch;
    /* Processors fetch cache lines in pairs. */
    sweep->max_outer_workers =
        output *
        larger(1, sweep->sequences * sweep->repeats *
                      smaller(magnitude(destination->pitch), 2 * CACHE_LINE) / (2 * CACHE_LINE));
    look_ahead_by_rows(sweep, sweep->block, sweep->block);
}

static struct view in_buffer(const struct visit *visit, const struct view *view, char *data) {
    return view_of(data, view->count, view->parts * visit->transform->kernels->real_bytes,
                   visit->sweep->pitch, view->parts);
}

static void run(struct visit *visit, int64_t first, int64_t count) {
    const struct sweep *sweep = visit->sweep;
    const struct kernels *kernels = visit->transform->kernels;
    const struct block block =
        block_at(visit, first, count, visit->job.scratch - sweep->block * sweep->pitch);
    const bool output = buffers_output(sweep, kernels);
    const bool is_halved = sweep->results < sweep->destination.count;
    struct view results =
        output ? in_buffer(visit, &block.destination, visit->buffer) : block.destination;
    struct view inputs = block.source;
    if (buffers_input(sweep, kernels)) {
        inputs = in_buffer(visit, &block.source, block.tiles.data);
        zero_pad(visit, &block.tiles, count);
        copy(kernels, &block.source, &inputs, count, false, &visit->job);
    }
    set_batch(&visit->job, count, inputs.pitch, results.pitch);
    run_batch(is_halved ? visit->transform->children[0] : visit->transform, inputs.data,
              results.data, &visit->job);
    if (output) {
        results.count = sweep->results;
        copy(kernels, &results, &block.destination, count, false, &visit->job);
    }
    if (is_halved) {
        fill_hermitian(kernels, &results, &block.destination, count, &visit->job);
    }
}

static void print(const struct sweep *sweep, struct text *text) {
    say_if(text, buffers_input(sweep, sweep->recipe->kernels), "input buffered");
    say_if(text, buffers_output(sweep, sweep->recipe->kernels), "output buffered");
    say_if(text, sweep->results < sweep->destination.count, "stored twice");
}

const struct strategy buffered_rows = {"buffered-rows", applies, cost, plan, run, print, true};
