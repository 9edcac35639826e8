/* Everything that the library says in words. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/plan.h"
#include "api/private.h"
#include "kernels/selection.h"
#include "transforms/algorithms.h"

/* As with snprintf, `length` goes on counting when `size` is used up. */
struct text {
    char *data;
    size_t size, length;
};

LIKE_PRINTF(2) static void say(struct text *text, const char *format, ...) {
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
    while (!methods_of(recipe->algorithm)->solver.option) {
        recipe = recipe->children[0];
    }
    return option_name(methods_of(recipe->algorithm)->solver.option);
}

/* In a list of the choices that were made. */
static void say_if(struct text *text, bool is_chosen, const char *choice) {
    say(text, "%s%s", is_chosen ? ", " : "", is_chosen ? choice : "");
}

static void say_count(struct text *text, const char *label, int64_t count) {
    if (count) {
        say(text, ", %s %" PRId64, label, count);
    }
}

static void say_schedule(struct text *text, const struct schedule *schedule) {
    const struct sweep *sweep = &schedule->sweep;
    if (schedule->fused_rows[0] || schedule->fused_rows[1]) {
        say(text, "ends: %s", schedule->fused_rows[0] ? "first kernel loads" : "source copied");
        say(text, ", %s\n", schedule->fused_rows[1] ? "last kernel stores" : "destination copied");
    }
    say(text, "schedule: blocks of %" PRId64, schedule->block);
    say_if(text, schedule->all_at_once, "in one call");
    say_if(text, schedule->buffers_input, "input buffered");
    say_if(text, schedule->buffers_output, "output buffered");
    say_if(text, schedule->stores_images, "mirrored as stored");
    say_count(text, "tiles in groups of", schedule->group > 1 ? schedule->group : 0);
    say_if(text, sweep->source.ahead, "input prefetched");
    say_if(text, sweep->destination.ahead, "output prefetched");
    say_if(text, schedule->looks_ahead, "looking ahead");
    say_count(text, "bytes of scratch", schedule->scratch_bytes);
    say(text, "\n");
}

static void say_blocking(struct text *text, const struct recipe *recipe, int depth) {
    const struct blocking *blocking = &recipe->blocking;
    say(text, "%*sblocking: %s", 2 * depth, "", recipe->kernels->name);
    say_count(text, "passes depth first", blocking->outer_passes);
    say_count(text, "loaded in pieces of", blocking->piece);
    say_count(text, "rows together", blocking->rows);
    say_count(text, "columns of twiddles", blocking->fine_columns);
    say_if(text, blocking->is_short, "buffer in L1");
    say_if(text, blocking->avoids_output, "never in the output");
    say_if(text, blocking->prefetches_input, "input fetched ahead");
    say_if(text, blocking->prefetches_work, "work fetched ahead");
    say_count(text, "bytes of scratch", recipe->needs.scratch_bytes);
    say(text, "\n");
}

static void say_recipe(struct text *text, const struct recipe *recipe, int depth) {
    const int64_t n = recipe->problem.length;
    const struct algorithm_methods *methods = methods_of(recipe->algorithm);
    const char *name = methods->solver.option ? option_name(methods->solver.option) : methods->name;
    say(text, "%*s%s %" PRId64, 2 * depth, "", name, n);
    if (recipe->children[1] && !recipe->first_radix && recipe->algorithm != EVEN_AND_ODD) {
        say(text, " = %" PRId64 " x %" PRId64, recipe->children[0]->problem.length,
            recipe->children[1]->problem.length);
    }
    say_count(text, "convolution of", recipe->padded);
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
    say_blocking(text, recipe, depth + 1);
    for (int i = 0; i < 2 && recipe->children[i]; i++) {
        say_recipe(text, recipe->children[i], depth + 1);
    }
}

static void say_step(struct text *text, const struct step *step, const struct tables *tables) {
    const struct sweep *sweep = &step->schedules->sweep;
    const struct kernels *kernels = step->recipe->kernels;
    say_recipe(text, step->recipe, 0);
    say(text, "step: %s, %" PRId64 " %s", kernels->name, kernels->lanes,
        kernels->lanes == 1                     ? "lane"
        : step->recipe->problem.layout == ALONG ? "lanes along a row"
                                                : "lanes across rows");
    say(text, "; about %.0f cycles", sweep->cost);
    if (tables->transform) {
        say(text, "; tables %" PRId64 " bytes", tables->entry->arena.bytes);
    }
    say(text, "\nlanes: runs of %" PRId64, sweep->sequences);
    say_count(text, "in groups of", larger(sweep->source.channels, sweep->destination.channels));
    say_count(text, "channels stacked", sweep->stack);
    say_count(text, "repeats", sweep->repeats - 1 ? sweep->repeats : 0);
    say(text, "\n");
    if (sweep->is_untiled) {
        say(text, "columns: untiled\n");
    }
    say_schedule(text, step->schedules);
    const int cpus = step->recipe->problem.machine->cpus;
    const struct schedule shared = choose_schedule(sweep, step->recipe, cpus ? cpus : 2);
    if (shared.workers * shared.inner_workers > 1) {
        say(text, "schedule: %d workers would share %s\n", shared.workers * shared.inner_workers,
            shared.workers > 1 ? "the sequences" : "each transform");
    }
}

static void say_machine(struct text *text, const sangi_plan *plan) {
    const struct machine *machine = plan->machine;
    const struct mirror *mirror = plan->choices.mirror;
    say(text,
        "plan: %s%s%s; for caches of %" PRId64 " KiB in %" PRId64 " ways, %" PRId64
        " KiB and %" PRId64 " KiB\n",
        plan->choices.is_worth_sharing ? "workers may share it" : "one thread",
        plan->choices.temporary_bytes ? ", by way of a temporary array" : "",
        mirror ? ", mirrored at the end" : "", machine->level1.bytes >> 10, machine->level1.ways,
        machine->level2.bytes >> 10, machine->level3.bytes >> 10);
}

size_t sangi_plan_describe(const sangi_plan *plan, char *text, size_t size) {
    struct text out = {text, text ? size : 0, 0};
    say(&out, "%s", "");
    for (int i = 0; plan && i < plan->choices.step_count; i++) {
        say_step(&out, &plan->choices.steps[i], &plan->tables[i]);
    }
    if (plan && plan->choices.step_count) {
        const struct planes *planes = plan->choices.planes;
        if (planes) {
            say(&out, "planes: the first two steps go %s, %" PRId64 " times\n",
                planes->bands ? "band by band" : "plane by plane", planes->count);
        }
        say_machine(&out, plan);
    }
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
