/* Lengths worth padding or cropping to. */
#ifndef SANGI_API_FAST_LENGTHS_H
#define SANGI_API_FAST_LENGTHS_H

#include "transforms/algorithms.h"

/* From the problem's length upwards if `direction` is 1, and downwards if it is -1. */
int64_t fast_length(const struct problem *problem, int direction);

#endif
