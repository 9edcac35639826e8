/* From a request to a plan: checking it, and putting the axes in order. */
#include "driver/plan.h"

#include <math.h>
#include <string.h>

#include "driver/private.h"
#include "kernels/selection.h"
#include "planner/costs.h"
#include "system/float_mode.h"

enum {
    SCALINGS = SANGI_DIVIDE_BY_N | SANGI_DIVIDE_BY_SQRT_N,
    DEMANDS = SANGI_COOLEY_TUKEY | SANGI_BLUESTEIN | SANGI_RADER | SANGI_PFA,
    OPTIONS = SCALINGS | DEMANDS | SANGI_ORTHOGONALIZE | SANGI_REAL_INPUT | SANGI_BORROW_TABLES
};
enum { SHORT_AXIS = 32 };
/* No sum or product of sizes can overflow while these hold. */
#define MAX_ELEMENTS 0x1p48
#define MAX_EXTENT                                                                                 \
    0x1p61 /* also of the elements that an empty batch would have with one member                  \
            */

static const struct traits {
    enum family family;
    int input_parts, output_parts;
    sangi_kind other_axes;
} traits[] = {
    [SANGI_FFT] = {COMPLEX, 2, 2, SANGI_FFT},
    [SANGI_IFFT] = {COMPLEX, 2, 2, SANGI_IFFT},
    [SANGI_RFFT] = {REAL, 1, 2, SANGI_FFT},
    [SANGI_IRFFT] = {REAL, 2, 1, SANGI_IFFT},
    [SANGI_HFFT] = {REAL, 2, 1, SANGI_FFT},
    [SANGI_IHFFT] = {REAL, 1, 2, SANGI_IFFT},
    [SANGI_DCT1] = {COSINE_1, 1, 1, SANGI_DCT1},
    [SANGI_DCT2] = {TYPES_2_AND_3, 1, 1, SANGI_DCT2},
    [SANGI_DCT3] = {TYPES_2_AND_3, 1, 1, SANGI_DCT3},
    [SANGI_DCT4] = {TYPE_4, 1, 1, SANGI_DCT4},
    [SANGI_DST1] = {SINE_1, 1, 1, SANGI_DST1},
    [SANGI_DST2] = {TYPES_2_AND_3, 1, 1, SANGI_DST2},
    [SANGI_DST3] = {TYPES_2_AND_3, 1, 1, SANGI_DST3},
    [SANGI_DST4] = {TYPE_4, 1, 1, SANGI_DST4},
    [SANGI_STEREO] = {STEREO, 2, 2, SANGI_STEREO},
};

static int64_t input_count(sangi_kind kind, int64_t n) {
    return traits[kind].input_parts > traits[kind].output_parts ? n / 2 + 1 : n;
}

static int64_t output_count(sangi_kind kind, int64_t n) {
    return kind == SANGI_STEREO                                   ? 2 * (n / 2 + 1)
           : traits[kind].input_parts < traits[kind].output_parts ? n / 2 + 1
                                                                  : n;
}

static int64_t period(sangi_kind kind, int64_t n) {
    const bool fourier = traits[kind].input_parts + traits[kind].output_parts > 2;
    return fourier ? n : 2 * (n + (kind == SANGI_DST1) - (kind == SANGI_DCT1));
}

struct request {
    sangi_kind kind;
    unsigned options;
    int rank, total_rank;
    const sangi_dimension *dimensions;
    struct storage storage;
};

static sangi_status check_options(sangi_kind kind, sangi_precision precision, unsigned options) {
    const unsigned demand = options & DEMANDS;
    if ((unsigned)kind > SANGI_STEREO || (unsigned)precision > SANGI_LONG_DOUBLE ||
        options & ~(unsigned)OPTIONS || (options & SCALINGS) == SCALINGS || demand & (demand - 1) ||
        (options & SANGI_REAL_INPUT && traits[kind].family != COMPLEX)) {
        return SANGI_BAD_OPTION;
    }
    return selected_kernels(precision) ? SANGI_OK : SANGI_BAD_ISA;
}

static bool is_empty(const struct request *request) {
    for (int d = request->rank; d < request->total_rank; d++) {
        if (request->dimensions[d].length == 0) {
            return true;
        }
    }
    return false;
}

static sangi_status check_dimensions(const struct request *request) {
    double elements = 1, extent = 0;
    for (int d = 0; d < request->total_rank; d++) {
        const sangi_dimension *dimension = &request->dimensions[d];
        const bool transformed = d < request->rank;
        if (dimension->length < (transformed ? 1 + (request->kind == SANGI_DCT1) : 0) ||
            (transformed && dimension->input_length < 0)) {
            return SANGI_BAD_LENGTH;
        }
        if (transformed && dimension->length > SANGI_MAX_LENGTH) {
            return SANGI_TOO_LARGE;
        }
        elements *= (double)larger(1, dimension->length);
        extent += ((double)dimension->length + 2) *
                  (fabs((double)dimension->input_stride) + fabs((double)dimension->output_stride));
    }
    const double most = is_empty(request) ? MAX_EXTENT : MAX_ELEMENTS;
    return elements > most || extent > MAX_EXTENT ? SANGI_TOO_LARGE : SANGI_OK;
}

static enum format output_format(const struct request *request) {
    return request->storage.is_narrow ? NARROW_REAL : NATIVE_REAL;
}

/* The array as the steps so far have left it. */
struct state {
    enum array array;
    int64_t count[SANGI_MAX_RANK], step[SANGI_MAX_RANK];
    int64_t nominal[SANGI_MAX_RANK]; /* of a target: the steps that choices go by */
};

static sangi_status add_step(sangi_plan *plan, const struct request *request, struct state *state,
                             int axis, sangi_kind kind, const struct state *target) {
    const int64_t n = request->dimensions[axis].length;
    struct step *step = &plan->steps[plan->step_count];
    struct loop *loops = arena_allocate(&plan->arena, request->total_rank * (int64_t)sizeof *loops);
    if (!loops) {
        return SANGI_OUT_OF_MEMORY;
    }
    const bool mirrors = request->options & SANGI_REAL_INPUT && request->rank == 1;
    *step = (struct step){.kind = kind,
                          .orthogonalize = request->options & SANGI_ORTHOGONALIZE,
                          .mirrors = mirrors,
                          .nominal_step = target->nominal[axis],
                          .uniform_sequences = request->storage.uniform_sequences,
                          .scale = one,
                          .from = state->array,
                          .to = target->array,
                          .source = strip_of(NULL, state->count[axis], state->step[axis], 0,
                                             traits[kind].input_parts),
                          .destination = strip_of(NULL, mirrors ? n : output_count(kind, n),
                                                  target->step[axis], 0, traits[kind].output_parts),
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
            loops[count++] =
                (struct loop){state->count[d], state->step[d], target->step[d], target->nominal[d]};
            empty |= state->count[d] == 0;
        }
        state->step[d] = target->step[d];
    }
    state->array = target->array;
    state->count[axis] = step->destination.count;
    if (empty) {
        return SANGI_OK;
    }
    if (plan->step_count == 0 && request->rank > 1) {
        plan->first_loops = arena_allocate(&plan->arena, count * (int64_t)sizeof *loops);
        if (!plan->first_loops) {
            return SANGI_OUT_OF_MEMORY;
        }
        memcpy(plan->first_loops, loops, (size_t)count * sizeof *loops);
        plan->first_loop_count = count;
    }
    const struct problem problem = {
        plan->kernels, n, traits[kind].family, ALONG, request->options & DEMANDS, 0};
    const sangi_status status = step_choose(step, problem, loops, count, &plan->arena);
    plan->step_count += status == SANGI_OK;
    return status;
}

/* The dimensions in order of their strides, the smallest first. */
static void sort_dimensions(const int64_t *steps, int count, int *order) {
    for (int d = 0; d < count; d++) {
        int place = d;
        for (; place > 0 && magnitude(steps[order[place - 1]]) >= magnitude(steps[d]); place--) {
            order[place] = order[place - 1];
        }
        order[place] = d;
    }
}

/* A transform to reals cannot keep its half spectrum in the output, nor may it touch the input. */
static void lay_out_temporary(sangi_plan *plan, const struct request *request,
                              const struct state *input, struct state *target) {
    int order[SANGI_MAX_RANK];
    sort_dimensions(target->nominal, request->total_rank, order);
    int64_t bytes = 2 * format_bytes(output_format(request), plan->kernels->real_bytes);
    for (int i = 0; i < request->total_rank; i++) {
        const int d = order[i];
        target->step[d] = bytes;
        target->nominal[d] = request->storage.is_narrow ? 2 * bytes : bytes;
        bytes *= d == request->rank - 1 ? input->count[d] : request->dimensions[d].length;
        bytes = i == 0 && bytes > 16 * CACHE_LINE ? staggered(bytes) : bytes;
    }
    target->array = TEMPORARY;
    plan->temporary_bytes = staggered(bytes);
}

static sangi_status add_mirror(sangi_plan *plan, const struct request *request,
                               const struct state *output, int halved) {
    int order[SANGI_MAX_RANK];
    struct mirror *mirror =
        arena_allocate(&plan->arena, (int64_t)(sizeof *mirror + (size_t)request->total_rank *
                                                                    sizeof *mirror->dimensions));
    if (!mirror) {
        return SANGI_OUT_OF_MEMORY;
    }
    mirror->kernels = request->storage.is_narrow ? selected_kernels(SANGI_FLOAT) : plan->kernels;
    mirror->is_whole = request->options & SANGI_REAL_INPUT;
    mirror->rank = 0;
    sort_dimensions(output->step, request->total_rank, order);
    for (int i = request->total_rank - 1; i >= 0; i--) {
        const int d = order[i]; // NOLINT(clang-analyzer-security.ArrayBound): the rank is checked
        if (d < request->rank || request->dimensions[d].length != 1) {
            mirror->dimensions[mirror->rank++] =
                (struct mirror_dimension){request->dimensions[d].length, output->step[d],
                                          d == halved         ? HALVED
                                          : d < request->rank ? REFLECTED
                                                              : REPEATED,
                                          d};
        }
    }
    plan->mirror = mirror;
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
static void write_nominal_steps(const struct request *request, int64_t *nominal) {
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
static sangi_status add_steps(sangi_plan *plan, const struct request *request) {
    const bool real_input = request->options & SANGI_REAL_INPUT;
    const sangi_kind kind = !real_input                  ? request->kind
                            : request->kind == SANGI_FFT ? SANGI_RFFT
                                                         : SANGI_IHFFT;
    const bool is_packed = request->storage.is_packed;
    const bool from_reals = traits[kind].input_parts < traits[kind].output_parts;
    const bool to_reals = traits[kind].input_parts > traits[kind].output_parts;
    struct state state = {.array = INPUT}, output = {.array = OUTPUT};
    plan->may_be_in_place = (is_packed || (!from_reals && !to_reals)) && kind != SANGI_STEREO &&
                            request->storage.format == NATIVE_REAL && !request->storage.is_narrow;
    for (int d = 0; d < request->total_rank; d++) {
        const sangi_dimension *dimension = &request->dimensions[d];
        const int64_t n = dimension->length;
        const int64_t wanted = d == request->rank - 1 && !is_packed ? input_count(kind, n) : n;
        state.count[d] = d < request->rank ? smaller(dimension->input_length, wanted) : n;
        state.step[d] = dimension->input_stride;
        output.step[d] = dimension->output_stride;
        plan->may_be_in_place &= n == 1 || state.step[d] == output.step[d];
    }
    write_nominal_steps(request, output.nominal);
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
        lay_out_temporary(plan, request, &state, &between);
    }

    sangi_status status =
        from_reals ? add_step(plan, request, &state, real_axis, kind, &output) : SANGI_OK;
    for (int i = 0; status == SANGI_OK && i < request->rank; i++) {
        if (order[i] != real_axis) {
            status = add_step(plan, request, &state, order[i], traits[kind].other_axes, &between);
        }
    }
    if (status == SANGI_OK && to_reals) {
        status = add_step(plan, request, &state, real_axis, kind, &output);
    }
    if (status == SANGI_OK && from_reals && request->rank > 1) {
        status = add_mirror(plan, request, &output, real_axis);
    }
    return status;
}

static bool attach_tables(struct step *step, bool hold, struct arena *arena) {
    step->ready = arena_allocate_zeros(arena, 2 * sizeof *step->ready);
    step->entry = step->ready ? cache_name(&step->recipe->problem) : NULL;
    if (step->entry && hold) {
        step->transform = cache_use_tables(step->entry, step->recipe);
    }
    return step->entry && (step->transform || !hold);
}

static sangi_status complete(sangi_plan *plan, const struct request *request) {
    plan->steps = arena_allocate(&plan->arena, request->rank * (int64_t)sizeof(struct step));
    const sangi_status status = plan->steps ? add_steps(plan, request) : SANGI_OUT_OF_MEMORY;
    if (status != SANGI_OK) {
        return status;
    }
    if (request->options & SCALINGS && plan->step_count) {
        long double points = 1;
        for (int d = 0; d < request->rank; d++) {
            points *= (long double)period(request->kind, request->dimensions[d].length);
        }
        plan->steps[0].scale =
            scalar_of(1 / (request->options & SANGI_DIVIDE_BY_N ? points : sqrtl(points)));
    }
    for (struct step *step = plan->steps; step < plan->steps + plan->step_count; step++) {
        if (!attach_tables(step, !(request->options & SANGI_BORROW_TABLES), &plan->arena)) {
            return SANGI_OUT_OF_MEMORY;
        }
        plan->cost += step->cost;
        plan->is_worth_sharing |= step->cost >= 2 * COST_THREAD;
    }
    plan->is_one_call = plan->step_count == 1 && plan->steps->repeats == 1 && !plan->mirror &&
                        !plan->temporary_bytes && !plan->is_worth_sharing;
    return choose_untiled(plan) ? SANGI_OK : SANGI_OUT_OF_MEMORY;
}

static sangi_status create(sangi_plan **plan, const struct request *request,
                           sangi_precision precision) {
    sangi_status status = check_options(request->kind, precision, request->options);
    status = status == SANGI_OK ? check_dimensions(request) : status;
    if (status != SANGI_OK) {
        return status;
    }
    struct arena arena = {0};
    sangi_plan *created = arena_allocate_zeros(&arena, sizeof *created);
    if (!created) {
        return SANGI_OUT_OF_MEMORY;
    }
    created->arena = arena;
    created->kernels = selected_kernels(precision);
    status = is_empty(request) ? SANGI_OK : complete(created, request);
    if (status == SANGI_OK) {
        *plan = created;
    } else {
        sangi_plan_destroy(created);
    }
    return status;
}

sangi_status plan_create(sangi_plan **plan, sangi_kind kind, sangi_precision precision,
                         unsigned options, int rank, int batch_rank,
                         const sangi_dimension *dimensions, struct storage storage) {
    if (plan) {
        *plan = NULL;
    }
    if (!plan || !dimensions) {
        return SANGI_NULL_POINTER;
    }
    if (rank < 1 || batch_rank < 0 || batch_rank > SANGI_MAX_RANK - rank ||
        (kind == SANGI_STEREO && rank > 1)) {
        return SANGI_BAD_RANK;
    }
    const struct request request = {kind, options, rank, rank + batch_rank, dimensions, storage};
    struct float_mode callers;
    float_mode_reset(&callers);
    const sangi_status status = create(plan, &request, precision);
    float_mode_restore(&callers);
    return status;
}

sangi_status sangi_plan_create_strided(sangi_plan **plan, sangi_kind kind,
                                       sangi_precision precision, unsigned options, int rank,
                                       int batch_rank, const sangi_dimension *dimensions) {
    return plan_create(plan, kind, precision, options, rank, batch_rank, dimensions,
                       (struct storage){.format = NATIVE_REAL});
}

sangi_status sangi_plan_create(sangi_plan **plan, sangi_kind kind, sangi_precision precision,
                               unsigned options, int64_t length, int64_t count) {
    sangi_dimension dimensions[2] = {{length, 0, 0, 0}, {count, 0, 0, 0}};
    if (check_options(kind, precision, options) == SANGI_OK && length > 0 &&
        length <= SANGI_MAX_LENGTH) { /* or else the strided form will say what is wrong */
        const int64_t real_bytes = selected_kernels(precision)->real_bytes;
        const int64_t from =
            real_bytes * (options & SANGI_REAL_INPUT ? 1 : traits[kind].input_parts);
        const int64_t to = real_bytes * traits[kind].output_parts;
        const int64_t inputs = input_count(kind, length);
        dimensions[0] = (sangi_dimension){length, inputs, from, to};
        dimensions[1] = (sangi_dimension){count, 0, from * inputs, to * output_count(kind, length)};
    }
    return sangi_plan_create_strided(plan, kind, precision, options, 1, 1, dimensions);
}

void sangi_plan_destroy(sangi_plan *plan) {
    if (plan) {
        for (int i = 0; i < plan->step_count && plan->steps[i].entry; i++) {
            if (plan->steps[i].transform) {
                cache_release_tables(plan->steps[i].entry);
            }
            cache_unname(plan->steps[i].entry);
        }
        arena_free(plan->arena);
    }
}
