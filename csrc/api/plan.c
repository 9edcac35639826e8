/* Asking the planner, for this machine: checking a request, having it planned, and finding its
 * tables. */
#include "api/plan.h"

#include "api/fast_lengths.h"
#include "api/private.h"
#include "kernels/selection.h"
#include "system/float_mode.h"

enum {
    OPTIONS = SCALINGS | DEMANDS | SANGI_ORTHOGONALIZE | SANGI_REAL_INPUT | SANGI_BORROW_TABLES
};

sangi_status find_target(sangi_precision precision, const struct machine **machine,
                         const struct kernels **kernels) {
    if ((unsigned)precision > SANGI_LONG_DOUBLE) {
        return SANGI_BAD_OPTION;
    }
    *machine = this_machine();
    *kernels = kernels_for(*machine, precision);
    return *kernels ? SANGI_OK : SANGI_BAD_ISA;
}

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

/* False when out of memory. */
static bool find_tables(sangi_plan *plan, bool holds_tables) {
    const int count = plan->choices.step_count;
    plan->tables = arena_allocate_zeros(&plan->arena, count * (int64_t)sizeof *plan->tables);
    for (int i = 0; plan->tables && i < count; i++) {
        const struct recipe *recipe = plan->choices.recipes[i];
        struct tables *tables = &plan->tables[i];
        tables->entry = cache_reference(&recipe->problem);
        if (tables->entry && holds_tables) {
            tables->transform = cache_use_tables(tables->entry, recipe, 1);
        }
        if (!tables->entry || (holds_tables && !tables->transform)) {
            return false;
        }
    }
    return plan->tables != NULL;
}

static sangi_status complete(sangi_plan *plan, const struct request *request) {
    const sangi_status status = plan_choose(&plan->choices, request, &plan->arena);
    if (status != SANGI_OK) {
        return status;
    }
    return find_tables(plan, !(request->options & SANGI_BORROW_TABLES)) ? SANGI_OK
                                                                        : SANGI_OUT_OF_MEMORY;
}

static sangi_status create(sangi_plan **plan, struct request *request, sangi_precision precision) {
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
    created->machine = request->machine = this_machine();
    request->kernels = kernels_for(request->machine, precision);
    request->output_kernels =
        kernels_for(request->machine, request->storage.rounds_to_float ? SANGI_FLOAT : precision);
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
    struct request request = {.kind = kind,
                              .options = options,
                              .rank = rank,
                              .total_rank = rank + batch_rank,
                              .dimensions = dimensions,
                              .storage = storage};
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
        for (int i = 0; plan->tables && i < plan->choices.step_count && plan->tables[i].entry;
             i++) {
            if (plan->tables[i].transform) {
                cache_release_tables(plan->tables[i].entry);
            }
            cache_unreference(plan->tables[i].entry);
        }
        arena_free(plan->arena);
    }
}

static int64_t fast_length_here(int64_t target, int real, int direction) {
    const struct machine *machine = this_machine();
    const struct problem problem = {
        machine, kernels_for(machine, SANGI_DOUBLE), target, real ? REAL : COMPLEX, ALONG, 0,
        false};
    if (target < 1 || target > SANGI_MAX_LENGTH || !problem.kernels) {
        return 0;
    }
    struct float_mode callers;
    float_mode_reset(&callers);
    const int64_t length = fast_length(&problem, direction);
    float_mode_restore(&callers);
    return length;
}

int64_t sangi_next_fast_length(int64_t target, int real) {
    return fast_length_here(target, real, 1);
}

int64_t sangi_previous_fast_length(int64_t target, int real) {
    return fast_length_here(target, real, -1);
}
