#include "planner/text.h"

#include <stdarg.h>
#include <stdio.h>

void say(struct text *text, const char *format, ...) {
    const size_t room = text->length < text->size ? text->size - text->length : 0;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(room ? text->data + text->length : NULL, room, format, arguments);
    va_end(arguments);
    text->length += length > 0 ? (size_t)length : 0;
}

void start_line(struct text *text, const char *words) {
    say(text, "%s%*s%s", text->length ? "\n" : "", 2 * text->depth, "", words);
}

void say_count(struct text *text, const char *label, int64_t count) {
    if (count) {
        say(text, ", %s %" PRId64, label, count);
    }
}

void say_if(struct text *text, bool is_true, const char *words) {
    if (is_true) {
        say(text, ", %s", words);
    }
}
