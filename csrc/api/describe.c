/* Everything that the library says in words. */
#include "api/plan.h"
#include "api/private.h"
#include "kernels/selection.h"
#include "transforms/algorithms.h"

const char *plan_algorithm(const sangi_plan *plan) {
    const struct recipe *recipe = plan->choices.recipes[0];
    while (!methods_of(recipe->algorithm)->solver.option) {
        recipe = recipe->children[0];
    }
    return option_name(methods_of(recipe->algorithm)->solver.option);
}

size_t sangi_plan_describe(const sangi_plan *plan, char *text, size_t size) {
    struct text out = {text, text ? size : 0, 0, 0};
    say(&out, "%s", "");
    if (!plan || !plan->choices.step_count) {
        return 0;
    }
    int64_t table_bytes = 0;
    for (int i = 0; i < plan->choices.step_count; i++) {
        table_bytes += plan->tables[i].transform ? plan->tables[i].entry->arena.bytes : 0;
    }
    const struct machine *machine = plan->machine;
    print_nodes(plan->choices.nodes, &out);
    start_line(&out, "plan: ");
    say(&out,
        "for caches of %" PRId64 " KiB in %" PRId64 " ways, %" PRId64 " KiB and %" PRId64 " KiB",
        machine->level1.bytes >> 10, machine->level1.ways, machine->level2.bytes >> 10,
        machine->level3.bytes >> 10);
    say_count(&out, "bytes of tables", table_bytes);
    say_count(&out, "bytes of a temporary array", plan->choices.temporary_bytes);
    say(&out, "\n");
    return out.length;
}

const char *sangi_version(void) { return SANGI_VERSION; }

const char *sangi_isa(void) {
    const struct kernels *kernels = selected_kernels(SANGI_DOUBLE);
    return kernels ? kernels->name : NULL;
}

const char *sangi_available_isa(int index) { return available_set(index); }

const char *sangi_status_message(sangi_status status) {
    static const char *const messages[] = {
        [SANGI_OK] = "success",
        [SANGI_NULL_POINTER] = "a pointer argument is NULL",
        [SANGI_BAD_OPTION] = "the kind, precision, options or number of workers is invalid",
        [SANGI_BAD_RANK] = "the rank is below 1, or there are too many dimensions",
        [SANGI_BAD_LENGTH] =
            "a length is below 1 (2 for a type 1 cosine transform), or a count is negative",
        [SANGI_TOO_LARGE] =
            "a length is above 2^40, or the array has over 2^48 elements or spans 2^61 bytes",
        [SANGI_BAD_ALGORITHM] = "the algorithm asked for cannot serve this length",
        [SANGI_OVERLAP] = "input and output are the same array, but their types or strides differ",
        [SANGI_BAD_ISA] = "SANGI_ISA names an instruction set that cannot run here",
        [SANGI_OUT_OF_MEMORY] = "out of memory for tables or scratch"};
    return (size_t)status < sizeof messages / sizeof *messages ? messages[status]
                                                               : "unknown status";
}
