/* Writing a plan in words. */
#ifndef SANGI_API_DESCRIBE_H
#define SANGI_API_DESCRIBE_H

#include "planner/recipe.h"
#include "system/compiler.h"

/* As with snprintf, `length` goes on counting when `size` is used up. */
struct text {
    char *data;
    size_t size, length;
};

LIKE_PRINTF(2) void say(struct text *text, const char *format, ...);

/* A line for it and for each of its children, indented by their depth. */
void say_recipe(struct text *text, const struct recipe *recipe, int depth);

#endif
