/* The text of `sangi_plan_describe` and `explain`, which each node of a plan adds to. */
#ifndef SANGI_PLANNER_TEXT_H
#define SANGI_PLANNER_TEXT_H

#include <inttypes.h>
#include <stdbool.h>
#include <stddef.h>

#include "system/compiler.h"

/* As with snprintf, `length` goes on counting when `size` is used up. */
struct text {
    char *data;
    size_t size, length;
    int depth; /* in the tree, which sets the indent of a new line */
};

LIKE_PRINTF(2) void say(struct text *text, const char *format, ...);

void start_line(struct text *text, const char *words);

/* These add an item to a line's list, unless it is 0 or false. */
void say_count(struct text *text, const char *label, int64_t count);
void say_if(struct text *text, bool is_true, const char *words);

#endif
