/* The plan of a linear convolution in words. */
#ifndef SANGI_SIGNAL_DESCRIBE_H
#define SANGI_SIGNAL_DESCRIBE_H

#include <stddef.h>

/* Of a `struct convolver`, as sangi_plan_describe does it. */
size_t describe_convolver(const void *convolver, char *text, size_t size);

#endif
