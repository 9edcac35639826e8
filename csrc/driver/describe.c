/* Everything that the library says in words. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "driver/plan.h"
#include "driver/private.h"
#include "system/compiler.h"
#include "transforms/algorithms.h"

struct text {
    char *data;
    size_t size, length;
};

LIKE_PRINTF(2)
static void say(struct text *text, const char *format, ...) {
    const size_t room = text->length < text->size ? text->size - text->length : 0;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(room ? text->data + text->length : NULL, room, format, arguments);
    va_end(arguments);
    text->length += length > 0 ? (size_t)length : 0;
}

static const char *option_name(unsigned option) {
    return option == SANGI_COOLEY_TUKEY ? "cooley-tukey"
           : option == SANGI_BLUESTEIN  ? "bluestein"
           : option == SANGI_RADER      ? "rader"
                                        : "pfa";
}

const char *plan_algorithm(const sangi_plan *plan) {
    const struct recipe *recipe = plan->choices.steps->recipe;
    while (!algorithms[recipe->algorithm]->option) {
        recipe = recipe->children[0];
    }
    return option_name(algorithms[recipe->algorithm]->option);
}

static void say_recipe(struct text *text, const struct recipe *recipe, int depth) {
    const int64_t n = recipe->problem.length;
    const struct algorithm_methods *methods = algorithms[recipe->algorithm];
    const char *name = methods->option ? option_name(methods->option) : methods->name;
    say(text, "%*s%s %" PRId64, 2 * depth, "", name, n);
    if (recipe->children[1] && !recipe->first_radix) {
        say(text, " = %" PRId64 " x %" PRId64, recipe->children[0]->problem.length,
            recipe->children[1]->problem.length);
    }
    if (recipe->padded) {
        say(text, ", convolution of %" PRId64, recipe->padded);
    }
    const int count = recipe->radices.count, first = (int)recipe->first_radix;
    if (first) {
        say(text, ", radices %d", first);
    }
    for (int i = 0; i < count; i++) { /* in the order in which they run */
        say(text, "%s %d", i || first ? "" : ", radices",
            recipe->radices.radix[first ? count - 1 - i : i]);
    }
    if (strcmp(name, methods->name) != 0) {
        say(text, ", as %s", methods->name);
    }
    say(text, "\n");
    for (int i = 0; i < 2 && recipe->children[i]; i++) {
        say_recipe(text, recipe->children[i], depth + 1);
    }
}

static void say_schedule(struct text *text, const struct step *step,
                         const struct equipment *equipment) {
    struct schedule schedule;
    schedule_prepare(&schedule, step, equipment->transform, 1, false);
    say(text, "; tables %" PRId64 " bytes, scratch %" PRId64 " bytes\n",
        equipment->entry->arena.bytes, schedule.worker_bytes);
    const struct sweep *sweep = &schedule.sweep;
    const struct rows *rows = &schedule.job.rows;
    if (equipment->transform->layout == ALONG) {
        say(text, "rows in blocks of %" PRId64 "%s%s%s", schedule.block_rows,
            schedule.stages_input ? ", input staged" : "",
            schedule.stages_output ? ", output staged" : "",
            rows->input_ahead || rows->output_ahead ? ", prefetched" : "");
    } else {
        say(text, "lanes in blocks of %" PRId64 "%s%s%s%s", sweep->block_lanes,
            sweep->stack ? ", channels stacked" : "", sweep->enters ? ", first pass loads" : "",
            sweep->leaves ? ", last pass stores" : "",
            sweep->source.ahead || sweep->destination.ahead ? ", prefetched" : "");
    }
}

static void say_machine(struct text *text, const sangi_plan *plan) {
    const struct machine *machine = plan->machine;
    say(text,
        "%s; for caches of %" PRId64 " KiB in %" PRId64 " ways, %" PRId64 " KiB and %" PRId64
        " KiB\n",
        plan->choices.is_worth_sharing ? "workers may share it" : "one thread",
        machine->level1.bytes >> 10, machine->level1.ways, machine->level2.bytes >> 10,
        machine->level3.bytes >> 10);
}

size_t sangi_plan_describe(const sangi_plan *plan, char *text, size_t size) {
    struct text out = {text, text ? size : 0, 0};
    say(&out, "%s", "");
    for (int i = 0; plan && i < plan->choices.step_count; i++) {
        const struct step *step = step_to_run(&plan->choices, i, false);
        const struct equipment *equipment = &plan->equipment[i];
        const int64_t lanes = step->recipe->kernels->lanes;
        say_recipe(&out, step->recipe, 0);
        say(&out, "%s, %" PRId64 " %s; about %.0f cycles", step->recipe->kernels->name, lanes,
            lanes == 1                              ? "lane"
            : step->recipe->problem.layout == ALONG ? "lanes along a row"
            : step->is_untiled                      ? "lanes across rows, untiled"
                                                    : "lanes across rows",
            step->cost);
        if (equipment->transform) {
            say_schedule(&out, step, equipment);
        }
        say(&out, "\n");
    }
    if (plan && plan->choices.step_count) {
        say_machine(&out, plan);
    }
    return out.length;
}

const char *sangi_status_message(sangi_status status) {
    switch (status) {
    case SANGI_OK:
        return "success";
    case SANGI_NULL_POINTER:
        return "a pointer argument is NULL";
    case SANGI_BAD_OPTION:
        return "the kind, precision, options or number of workers is invalid";
    case SANGI_BAD_RANK:
        return "the rank is below 1, or there are too many dimensions";
    case SANGI_BAD_LENGTH:
        return "a length is below 1 (2 for a type 1 cosine transform), or a count is negative";
    case SANGI_TOO_LARGE:
        return "a length is above 2^40, or the array has over 2^48 elements or spans 2^61 bytes";
    case SANGI_BAD_ALGORITHM:
        return "the algorithm asked for cannot serve this length";
    case SANGI_OVERLAP:
        return "input and output are the same array, but their types or strides differ";
    case SANGI_BAD_ISA:
        return "SANGI_ISA names an instruction set that cannot run here";
    case SANGI_OUT_OF_MEMORY:
        return "out of memory for tables or scratch";
    }
    return "unknown status";
}
