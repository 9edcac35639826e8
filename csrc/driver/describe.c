/* Everything that the library says in words. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "driver/plan.h"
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

static void say_recipe(struct text *text, const struct recipe *recipe, int depth) {
    const int64_t n = recipe->problem.length;
    say(text, "%*s%s %" PRId64, 2 * depth, "", algorithms[recipe->algorithm]->name, n);
    if (recipe->parts[1] && !recipe->first_radix) {
        say(text, " = %" PRId64 " x %" PRId64, recipe->parts[0]->problem.length,
            recipe->parts[1]->problem.length);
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
    say(text, "\n");
    for (int i = 0; i < 2 && recipe->parts[i]; i++) {
        say_recipe(text, recipe->parts[i], depth + 1);
    }
}

size_t sangi_plan_describe(const sangi_plan *plan, char *text, size_t size) {
    struct text out = {text, text ? size : 0, 0};
    say(&out, "%s", "");
    for (int i = 0; plan && i < plan->step_count; i++) {
        const struct step *step = step_to_run(plan, i, false);
        const int64_t lanes = step->recipe->kernels->lanes;
        say_recipe(&out, step->recipe, 0);
        say(&out, "%s, %" PRId64 " %s; about %.0f cycles", step->recipe->kernels->name, lanes,
            lanes == 1                              ? "lane"
            : step->recipe->problem.layout == ALONG ? "lanes along a row"
            : step->is_untiled                      ? "lanes across rows, untiled"
                                                    : "lanes across rows",
            step->cost);
        if (step->transform) {
            struct schedule schedule;
            schedule_prepare(&schedule, step, step->transform, 1, false);
            say(&out, "; tables %" PRId64 " bytes, scratch %" PRId64 " bytes",
                step->entry->arena.bytes, schedule.worker_bytes);
        }
        say(&out, "\n");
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
