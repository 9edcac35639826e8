/* From a request to its plan: the order of the axes, and the arrays that each step works between.
 */
#include "arrays/plan.h"

#include <math.h>

#include "arrays/digit_reversal.h"
#include "planner/costs.h"
#include "planner/integers.h"

enum { STAGGERED_BYTES = 1024 }; /* longer rows of the temporary get a line more, to share no set */
enum { SHORT_AXIS = 32 };        /* points; half of fewer fills no vector of floats */

static enum format output_format(const struct request *request) {
    return request->storage.is_narrow ? NARROW_REAL : NATIVE_REAL;
}

/* The array as the steps so far have left it. */
struct state {
    enum array array;
    int64_t count[SANGI_MAX_RANK], stride[SANGI_MAX_RANK];
    int64_t nominal[SANGI_MAX_RANK]; /* of a target: the strides that choices go by */
};

/* A plan in the making. Only the first two axes need their loops again. */
struct draft {
    struct plan *plan;
    struct arena *arena;
    struct axis axes[SANGI_MAX_RANK];
    struct loop loops[PLANE_STEPS + 1][SANGI_MAX_RANK];
};

static sangi_status add_step(struct draft *draft, const struct request *request,
                             struct state *state, int dimension, sangi_kind kind,
                             const struct state *target) {
    const int64_t n = request->dimensions[dimension].length;
    const int index = draft->plan->step_count;
    const bool is_packed = request->storage.is_packed;
    const bool mirrors = request->options & SANGI_REAL_INPUT && request->rank == 1;
    struct step *step = &draft->plan->steps[index];
    step->kind = kind;
    step->orthogonalize = request->options & SANGI_ORTHOGONALIZE;
    step->scale = scalar_of(1);
    step->from = state->array;
    step->to = target->array;
    struct axis *axis = &draft->axes[index];
    struct sweep *sweep = &axis->sweep;
    *axis = (struct axis){.loops = draft->loops[smaller(index, PLANE_STEPS)],
                          .nominal_stride = target->nominal[dimension]};
    sweep->source = view_of(NULL, state->count[dimension], state->stride[dimension], 0,
                            is_packed ? 1 : traits[kind].input_parts);
    sweep->destination =
        view_of(NULL, mirrors || is_packed ? n : output_count(kind, n), target->stride[dimension],
                0, is_packed ? 1 : traits[kind].output_parts);
    sweep->source.format = state->array == INPUT ? request->storage.format : output_format(request);
    sweep->destination.format = output_format(request);
    sweep->padded_count = is_packed ? n : input_count(kind, n);
    if (n == 1 &&
        kind !=
            SANGI_STEREO) { /* any stride will do, and with this one its sequences are columns */
        sweep->source.stride = sweep->destination.stride = axis->nominal_stride = CACHE_LINE;
    }
    sweep->kind = kind;
    sweep->is_in_place = step->from == step->to;
    bool empty = false;
    for (int d = 0; d < request->total_rank; d++) {
        if (d != dimension) {
            axis->loops[axis->loop_count++] = (struct loop){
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
    const enum family family = is_packed ? PACKED : mirrors ? MIRRORED : traits[kind].family;
    const struct problem problem = {
        request->machine, request->kernels, n, family, ALONG, request->options & DEMANDS, 0, false};
    const sangi_status status = choose_axis(axis, problem, &request->storage, draft->arena);
    step->recipe = axis->recipe;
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
        target->nominal[d] = request->storage.is_narrow ? 2 * bytes : bytes;
        bytes *= d == request->rank - 1 ? input->count[d] : request->dimensions[d].length;
        bytes = i == 0 && bytes > STAGGERED_BYTES ? staggered(bytes) : bytes;
    }
    target->array = TEMPORARY;
    draft->plan->temporary_bytes = staggered(bytes);
}

static sangi_status add_mirror(struct draft *draft, const struct request *request,
                               const struct state *output, int halved) {
    int order[SANGI_MAX_RANK];
    struct mirror *mirror =
        arena_allocate(draft->arena, (int64_t)(sizeof *mirror + (size_t)request->total_rank *
                                                                    sizeof *mirror->dimensions));
    if (!mirror) {
        return SANGI_OUT_OF_MEMORY;
    }
    mirror->kernels = request->output_kernels;
    mirror->is_whole = request->options & SANGI_REAL_INPUT;
    mirror->rank = 0;
    sort_by_magnitude(output->stride, request->total_rank, order);
    for (int i = request->total_rank - 1; i >= 0; i--) {
        const int d = order[i];
        if (d < request->rank || request->dimensions[d].length != 1) {
            mirror->dimensions[mirror->rank++] =
                (struct mirror_dimension){request->dimensions[d].length, output->stride[d],
                                          d == halved         ? HALVED
                                          : d < request->rank ? REFLECTED
                                                              : REPEATED,
                                          d};
        }
    }
    draft->plan->mirror = mirror;
    return SANGI_OK;
}

/* Half of a short axis would leave the others few columns, and the mirror short runs. */
static int axis_to_halve(const struct request *request, const int *order) {
    int axis = order[0];
    if (request->storage.is_narrow) {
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
    const bool mirrors = request->options & SANGI_REAL_INPUT && request->rank == 1;
    for (int d = 0; d < request->total_rank; d++) {
        nominal[d] = given ? given[d] : request->dimensions[d].output_stride;
        nominal[d] *= request->storage.is_narrow ? 2 : 1;
        if (mirrors && magnitude(nominal[d]) > magnitude(nominal[0])) {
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
    draft->plan->may_be_in_place = (is_packed || (!from_reals && !to_reals)) &&
                                   kind != SANGI_STEREO && request->storage.format == NATIVE_REAL &&
                                   !request->storage.is_narrow;
    for (int d = 0; d < request->total_rank; d++) {
        const sangi_dimension *dimension = &request->dimensions[d];
        const int64_t n = dimension->length;
        const int64_t wanted = d == request->rank - 1 && !is_packed ? input_count(kind, n) : n;
        state.count[d] = d < request->rank ? smaller(dimension->input_length, wanted) : n;
        state.stride[d] = dimension->input_stride;
        output.stride[d] = dimension->output_stride;
        draft->plan->may_be_in_place &= n == 1 || state.stride[d] == output.stride[d];
    }
    write_nominal_strides(request, output.nominal);
    int order[SANGI_MAX_RANK];
    sort_by_magnitude(output.nominal, request->rank, order);
    for (int i = 0; request->storage.is_narrow && i < request->rank; i++) {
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
    if (status == SANGI_OK && from_reals && request->rank > 1) {
        status = add_mirror(draft, request, &output, real_axis);
    }
    return status;
}

/* A call in place has no step that writes another array, and could reorder rows for the rest. */
static bool add_schedules(struct draft *draft, const struct machine *machine) {
    struct plan *plan = draft->plan;
    for (int i = 0; plan->may_be_in_place && i < plan->step_count; i++) {
        struct axis axis = draft->axes[i];
        axis.sweep.is_in_place = true;
        plan->steps[i].schedules[true] = choose_schedule(&axis.sweep, axis.recipe, 1);
    }
    if (plan->steps->from == INPUT &&
        !choose_untiled(draft->axes, plan->step_count, draft->arena)) {
        return false;
    }
    if (plan->step_count >= PLANE_STEPS && plan->steps->from == INPUT &&
        draft->axes[1].sweep.is_in_place &&
        !choose_planes(&plan->planes, draft->axes, draft->arena)) {
        return false;
    }
    double cost = 0;
    for (int i = 0; i < plan->step_count; i++) {
        const struct sweep *sweep = &draft->axes[i].sweep;
        plan->steps[i].schedules[false] = choose_schedule(sweep, plan->steps[i].recipe, 1);
        plan->is_worth_sharing |= sweep->cost >= 2 * (double)machine->thread_cycles;
        cost += sweep->cost;
    }
    const struct schedule *first = plan->steps->schedules;
    plan->is_brief = cost < COST_HANDOVER;
    plan->is_one_call = plan->step_count == 1 && first->all_at_once && first->sweep.repeats == 1 &&
                        !plan->mirror && !plan->temporary_bytes && !plan->is_worth_sharing;
    return true;
}

sangi_status plan_choose(struct plan *plan, const struct request *request, struct arena *arena) {
    if (request->rank < 1 || request->rank > request->total_rank ||
        request->total_rank > SANGI_MAX_RANK) {
        return SANGI_BAD_RANK;
    }
    struct draft draft; /* too large to clear */
    draft.plan = plan;
    draft.arena = arena;
    plan->steps = arena_allocate(arena, request->rank * (int64_t)sizeof(struct step));
    const sangi_status status = plan->steps ? add_steps(&draft, request) : SANGI_OUT_OF_MEMORY;
    if (status != SANGI_OK || !plan->step_count) {
        return status;
    }
    if (request->options & SCALINGS) {
        long double points = 1;
        for (int d = 0; d < request->rank; d++) {
            points *= (long double)period_of(request->kind, request->dimensions[d].length);
        }
        plan->steps[0].scale =
            scalar_of(1 / (request->options & SANGI_DIVIDE_BY_N ? points : sqrtl(points)));
    }
    return add_schedules(&draft, request->machine) ? SANGI_OK : SANGI_OUT_OF_MEMORY;
}
