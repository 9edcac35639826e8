/* From a request to its plan: the order of the axes, and the arrays that each step works between.
 */
#include "planner/plan.h"

#include <math.h>
#include <string.h>

#include "planner/costs.h"
#include "planner/scrambling.h"

enum { SHORT_AXIS = 32 }; /* points */

static enum format output_format(const struct request *request) {
    return request->storage.is_narrow ? NARROW_REAL : NATIVE_REAL;
}

/* The array as the steps so far have left it. */
struct state {
    enum array array;
    int64_t count[SANGI_MAX_RANK], stride[SANGI_MAX_RANK];
    int64_t nominal[SANGI_MAX_RANK]; /* of a target: the strides that choices go by */
};

static sangi_status add_step(struct draft *draft, const struct request *request,
                             struct state *state, int axis, sangi_kind kind,
                             const struct state *target) {
    const int64_t n = request->dimensions[axis].length;
    struct step *step = &draft->plan->steps[draft->plan->step_count];
    struct loop *loops = arena_allocate(draft->arena, request->total_rank * (int64_t)sizeof *loops);
    if (!loops) {
        return SANGI_OUT_OF_MEMORY;
    }
    const bool mirrors = request->options & SANGI_REAL_INPUT && request->rank == 1;
    *step =
        (struct step){.kind = kind,
                      .orthogonalize = request->options & SANGI_ORTHOGONALIZE,
                      .mirrors = mirrors,
                      .nominal_stride = target->nominal[axis],
                      .uniform_sequences = request->storage.uniform_sequences,
                      .scale = scalar_of(1),
                      .from = state->array,
                      .to = target->array,
                      .source = view_of(NULL, state->count[axis], state->stride[axis], 0,
                                        traits[kind].input_parts),
                      .destination = view_of(NULL, mirrors ? n : output_count(kind, n),
                                             target->stride[axis], 0, traits[kind].output_parts),
                      .padded_count = input_count(kind, n)};
    step->destination.format = output_format(request);
    step->source.format = state->array == INPUT ? request->storage.format : output_format(request);
    if (request->storage.is_packed) {
        step->is_packed = true;
        step->source.parts = step->destination.parts = 1;
        step->destination.count = step->padded_count = n;
    }
    int count = 0;
    bool empty = false;
    for (int d = 0; d < request->total_rank; d++) {
        if (d != axis) {
            loops[count++] = (struct loop){state->count[d], state->stride[d], target->stride[d],
                                           target->nominal[d]};
            empty |= state->count[d] == 0;
        }
        state->stride[d] = target->stride[d];
    }
    state->array = target->array;
    state->count[axis] = step->destination.count;
    if (empty) {
        return SANGI_OK;
    }
    if (draft->plan->step_count == 0 && request->rank > 1) {
        draft->first_loops = arena_allocate(draft->arena, count * (int64_t)sizeof *loops);
        if (!draft->first_loops) {
            return SANGI_OUT_OF_MEMORY;
        }
        memcpy(draft->first_loops, loops, (size_t)count * sizeof *loops);
        draft->first_loop_count = count;
    }
    const struct problem problem = {request->machine,
                                    request->kernels,
                                    n,
                                    traits[kind].family,
                                    ALONG,
                                    request->options & DEMANDS,
                                    0};
    const sangi_status status = step_choose(step, problem, loops, count, draft->arena);
    draft->plan->step_count += status == SANGI_OK;
    return status;
}

/* The dimensions in order of their strides, the smallest first. */
static void sort_dimensions(const int64_t *strides, int count, int *order) {
    for (int d = 0; d < count; d++) {
        int place = d;
        for (; place > 0 && magnitude(strides[order[place - 1]]) >= magnitude(strides[d]);
             place--) {
            order[place] = order[place - 1];
        }
        order[place] = d;
    }
}

/* A transform to reals cannot keep its half spectrum in the output, nor may it touch the input. */
static void lay_out_temporary(struct draft *draft, const struct request *request,
                              const struct state *input, struct state *target) {
    int order[SANGI_MAX_RANK];
    sort_dimensions(target->nominal, request->total_rank, order);
    int64_t bytes = 2 * format_bytes(output_format(request), request->kernels->real_bytes);
    for (int i = 0; i < request->total_rank; i++) {
        const int d = order[i];
        target->stride[d] = bytes;
        target->nominal[d] = request->storage.is_narrow ? 2 * bytes : bytes;
        bytes *= d == request->rank - 1 ? input->count[d] : request->dimensions[d].length;
        bytes = i == 0 && bytes > 16 * CACHE_LINE ? staggered(bytes) : bytes;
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
    sort_dimensions(output->stride, request->total_rank, order);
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
    sort_dimensions(output.nominal, request->rank, order);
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

sangi_status plan_choose(struct plan *plan, const struct request *request, struct arena *arena) {
    if (request->rank < 1 || request->rank > request->total_rank ||
        request->total_rank > SANGI_MAX_RANK) {
        return SANGI_BAD_RANK;
    }
    struct draft draft = {.plan = plan, .arena = arena};
    plan->steps = arena_allocate(arena, request->rank * (int64_t)sizeof(struct step));
    const sangi_status status = plan->steps ? add_steps(&draft, request) : SANGI_OUT_OF_MEMORY;
    if (status != SANGI_OK) {
        return status;
    }
    if (request->options & SCALINGS && plan->step_count) {
        long double points = 1;
        for (int d = 0; d < request->rank; d++) {
            points *= (long double)period_of(request->kind, request->dimensions[d].length);
        }
        plan->steps[0].scale =
            scalar_of(1 / (request->options & SANGI_DIVIDE_BY_N ? points : sqrtl(points)));
    }
    for (struct step *step = plan->steps; step < plan->steps + plan->step_count; step++) {
        plan->cost += step->cost;
        plan->is_worth_sharing |= step->cost >= 2 * COST_THREAD;
    }
    plan->is_one_call = plan->step_count == 1 && plan->steps->repeats == 1 && !plan->mirror &&
                        !plan->temporary_bytes && !plan->is_worth_sharing;
    return choose_untiled(&draft) ? SANGI_OK : SANGI_OUT_OF_MEMORY;
}
