/* Chooses the order of the axes, and the arrays that each step works between. */
#include "arrays/plan.h"

#include <math.h>

#include "arrays/digit_reversal.h"
#include "arrays/hermitian_fill.h"
#include "arrays/planes.h"
#include "planner/integers.h"
#include "sweeps/direct_rows.h"

enum { STAGGERED_BYTES = 1024 }; /* longer rows of the temporary get a line more, to share no set */
enum { SHORT_AXIS = 32 };        /* points; half of fewer fills no vector of floats */

static enum format output_format(const struct request *request) {
    return request->storage.rounds_to_float ? NARROW_REAL : NATIVE_REAL;
}

/* The array as the steps so far have left it. */
struct state {
    enum array array;
    int64_t count[SANGI_MAX_RANK], stride[SANGI_MAX_RANK];
    int64_t nominal[SANGI_MAX_RANK]; /* of a target: the strides that choices go by */
};

/* A plan in the making. Only the first two steps need their batch again, so the others share one.
 */
enum { KEPT_BATCHES = 2 };
struct draft {
    struct plan *plan;
    struct arena *arena;
    bool may_be_in_place;
    struct step steps[SANGI_MAX_RANK];
    struct loop batches[KEPT_BATCHES + 1][SANGI_MAX_RANK];
};

static sangi_status add_step(struct draft *draft, const struct request *request,
                             struct state *state, int dimension, sangi_kind kind,
                             const struct state *target) {
    const int64_t n = request->dimensions[dimension].length;
    const int index = draft->plan->step_count;
    const bool is_packed = request->storage.is_packed;
    const bool is_full_spectrum = request->options & SANGI_REAL_INPUT && request->rank == 1;
    struct step *step = &draft->steps[index];
    struct sweep *sweep = &step->sweep;
    // NOLINTBEGIN(clang-analyzer-security.ArrayBound): the rank has been checked
    *step = (struct step){index,
                          state->array,
                          target->array,
                          plain_job(kind),
                          .batch = draft->batches[smaller(index, KEPT_BATCHES)],
                          .nominal_stride = target->nominal[dimension]};
    // NOLINTEND(clang-analyzer-security.ArrayBound)
    step->job.orthogonalize = request->options & SANGI_ORTHOGONALIZE;
    step->job.rows.scale = index ? &one : &draft->plan->scale;
    sweep->source = view_of(NULL, state->count[dimension], state->stride[dimension], 0,
                            is_packed ? 1 : traits[kind].input_parts);
    sweep->destination =
        view_of(NULL, is_full_spectrum || is_packed ? n : output_count(kind, n),
                target->stride[dimension], 0, is_packed ? 1 : traits[kind].output_parts);
    sweep->source.format = state->array == INPUT ? request->storage.format : output_format(request);
    sweep->destination.format = output_format(request);
    sweep->padded_count = is_packed ? n : input_count(kind, n);
    /* Any stride will do for one point, and with this one its sequences are columns. */
    if (n == 1 && kind != SANGI_STEREO) {
        sweep->source.stride = sweep->destination.stride = step->nominal_stride = CACHE_LINE;
    }
    sweep->is_in_place = step->from == step->to;
    bool empty = false;
    for (int d = 0; d < request->total_rank; d++) {
        if (d != dimension) {
            step->batch[step->batch_rank++] = (struct loop){
                state->count[d], {state->stride[d], target->stride[d], target->nominal[d]}};
            empty |= state->count[d] == 0;
        }
        state->stride[d] = target->stride[d];
    }
    state->array = target->array;
    state->count[dimension] = sweep->destination.count;
    if (empty) {
        return SANGI_OK;
    }
    const enum family family = is_packed          ? PACKED
                               : is_full_spectrum ? FULL_SPECTRUM
                                                  : traits[kind].family;
    const struct problem problem = {
        request->machine, request->kernels, n, family, ALONG, request->options & DEMANDS, false};
    const sangi_status status = choose_recipe(step, problem, &request->storage, draft->arena);
    draft->plan->recipes[index] = sweep->recipe;
    draft->plan->step_count += status == SANGI_OK;
    return status;
}

/* A transform to reals cannot keep its half spectrum in the output, nor may it touch the input. */
static void lay_out_temporary(struct draft *draft, const struct request *request,
                              const struct state *input, struct state *target) {
    int order[SANGI_MAX_RANK];
    sort_by_magnitude(target->nominal, request->total_rank, order);
    int64_t bytes = 2 * format_bytes(output_format(request), request->kernels->real_bytes);
    for (int i = 0; i < request->total_rank; i++) {
        const int d = order[i];
        target->stride[d] = bytes;
        target->nominal[d] = request->storage.rounds_to_float ? 2 * bytes : bytes;
        bytes *= d == request->rank - 1 ? input->count[d] : request->dimensions[d].length;
        bytes = i == 0 && bytes > STAGGERED_BYTES ? staggered(bytes) : bytes;
    }
    target->array = TEMPORARY;
    draft->plan->temporary_bytes = staggered(bytes);
}

/* Half of a short axis would leave the others few columns, and the Hermitian fill short runs. */
static int axis_to_halve(const struct request *request, const int *order) {
    int axis = order[0];
    if (request->storage.rounds_to_float) {
        return axis;
    }
    for (int i = 1; i < request->rank && request->dimensions[axis].length < SHORT_AXIS; i++) {
        if (request->dimensions[order[i]].length > request->dimensions[axis].length) {
            axis = order[i];
        }
    }
    return axis;
}

/* Choices go by an output of the transform's own reals. Along one axis of real input they go by its
 * half spectrum, so that the bins are those of SANGI_RFFT to the last bit. */
static void write_nominal_strides(const struct request *request, int64_t *nominal) {
    const int64_t *given = request->storage.nominal_strides, n = request->dimensions->length;
    const bool is_full_spectrum = request->options & SANGI_REAL_INPUT && request->rank == 1;
    for (int d = 0; d < request->total_rank; d++) {
        nominal[d] = given ? given[d] : request->dimensions[d].output_stride;
        nominal[d] *= request->storage.rounds_to_float ? 2 : 1;
        if (is_full_spectrum && magnitude(nominal[d]) > magnitude(nominal[0])) {
            nominal[d] = nominal[d] / n * (n / 2 + 1);
        }
    }
}

/* The axis with the smallest output stride goes first, while there is a separate array to write to.
 * The others follow in place. A real axis goes first from reals, and last to reals. */
static sangi_status add_steps(struct draft *draft, const struct request *request) {
    const bool real_input = request->options & SANGI_REAL_INPUT;
    const sangi_kind kind = !real_input                  ? request->kind
                            : request->kind == SANGI_FFT ? SANGI_RFFT
                                                         : SANGI_IHFFT;
    const bool is_packed = request->storage.is_packed;
    const bool from_reals = traits[kind].input_parts < traits[kind].output_parts;
    const bool to_reals = traits[kind].input_parts > traits[kind].output_parts;
    struct state state = {.array = INPUT}, output = {.array = OUTPUT};
    draft->may_be_in_place = (is_packed || (!from_reals && !to_reals)) && kind != SANGI_STEREO &&
                             request->storage.format == NATIVE_REAL &&
                             !request->storage.rounds_to_float;
    for (int d = 0; d < request->total_rank; d++) {
        const sangi_dimension *dimension = &request->dimensions[d];
        const int64_t n = dimension->length;
        const int64_t wanted = d == request->rank - 1 && !is_packed ? input_count(kind, n) : n;
        state.count[d] = d < request->rank ? smaller(dimension->input_length, wanted) : n;
        state.stride[d] = dimension->input_stride;
        output.stride[d] = dimension->output_stride;
        draft->may_be_in_place &= n == 1 || state.stride[d] == output.stride[d];
    }
    write_nominal_strides(request, output.nominal);
    int order[SANGI_MAX_RANK];
    sort_by_magnitude(output.nominal, request->rank, order);
    for (int i = 0; request->storage.rounds_to_float && i < request->rank; i++) {
        order[i] = to_reals ? i : request->rank - 1 - i;
    }
    const int real_axis = real_input               ? axis_to_halve(request, order)
                          : from_reals || to_reals ? request->rank - 1
                                                   : -1;
    struct state between = output;
    if (to_reals && request->rank > 1) {
        lay_out_temporary(draft, request, &state, &between);
    }

    sangi_status status =
        from_reals ? add_step(draft, request, &state, real_axis, kind, &output) : SANGI_OK;
    for (int i = 0; status == SANGI_OK && i < request->rank; i++) {
        if (order[i] != real_axis) {
            status = add_step(draft, request, &state, order[i], traits[kind].other_axes, &between);
        }
    }
    if (status == SANGI_OK && to_reals) {
        status = add_step(draft, request, &state, real_axis, kind, &output);
    }
    if (status == SANGI_OK && from_reals && request->rank > 1 &&
        !prepend_hermitian_fill(&draft->plan->nodes, request, real_axis, draft->arena)) {
        status = SANGI_OUT_OF_MEMORY;
    }
    return status;
}

/* The steps [first, last). */
static bool prepend_steps(const struct node **list, const struct draft *draft, int first, int last,
                          bool is_in_place) {
    while (last > first) {
        struct step step = draft->steps[--last];
        step.sweep.is_in_place |= is_in_place;
        if (!prepend_step(list, &step, draft->arena)) {
            return false;
        }
    }
    return true;
}

/* Both lists are built from their ends. Digit reversal and planes need a first step that writes
 * another array than it reads, so a call in place has neither. */
static bool add_nodes(struct draft *draft) {
    struct plan *plan = draft->plan;
    struct step *steps = draft->steps;
    const int count = plan->step_count;
    if (draft->may_be_in_place && !prepend_steps(&plan->nodes_in_place, draft, 0, count, true)) {
        return false;
    }
    if (count < 2 || steps->from != INPUT || !steps[1].sweep.is_in_place) {
        return prepend_steps(&plan->nodes, draft, 0, count, false);
    }
    if (!reverse_digits(steps, count, draft->arena) ||
        !prepend_steps(&plan->nodes, draft, 2, count, false)) {
        return false;
    }
    const struct node *rest = plan->nodes;
    return prepend_planes(&plan->nodes, steps, draft->arena) &&
           (plan->nodes != rest || prepend_steps(&plan->nodes, draft, 0, 2, false));
}

/* A short call would spend as long on walking its plan as on its transform. So a plan that is only
 * one step of direct rows is called directly. */
static void find_single_call(struct plan *plan) {
    struct step *step = &((struct step_node *)plan->nodes)->step;
    const struct sweep *sweep = &step->sweep;
    if (plan->step_count == 1 && !plan->nodes->next && !plan->temporary_bytes &&
        !plan->is_worth_sharing && sweep->strategy == &direct_rows && !sweep->sequences_ahead &&
        sweep->repeats == 1 && (sweep->sequences == 1 || sweep->recipe->needs.takes_many)) {
        set_batch(&step->job, sweep->sequences, sweep->source.pitch, sweep->destination.pitch);
        plan->single_call = step;
    }
}

sangi_status plan_choose(struct plan *plan, const struct request *request, struct arena *arena) {
    struct draft draft; /* too large to clear */
    *plan = (struct plan){0};
    draft.plan = plan;
    draft.arena = arena;
    plan->recipes = (const struct recipe **)arena_allocate(
        arena, request->rank * (int64_t)sizeof *plan->recipes);
    const sangi_status status = plan->recipes ? add_steps(&draft, request) : SANGI_OUT_OF_MEMORY;
    if (status != SANGI_OK || !plan->step_count) {
        return status;
    }
    long double points = 1;
    for (int d = 0; request->options & SCALINGS && d < request->rank; d++) {
        points *= (long double)period_of(request->kind, request->dimensions[d].length);
    }
    plan->scale =
        scalar_of(1 / (request->options & SANGI_DIVIDE_BY_SQRT_N ? sqrtl(points) : points));
    for (int i = 0; i < plan->step_count; i++) {
        plan->cost += draft.steps[i].sweep.cost;
        plan->is_worth_sharing |=
            useful_workers(request->machine, 2, draft.steps[i].sweep.cost) > 1;
    }
    if (!add_nodes(&draft)) {
        return SANGI_OUT_OF_MEMORY;
    }
    find_single_call(plan);
    return SANGI_OK;
}
