/* What a call met that NumPy would have warned of, and the zeros whose sign SciPy fixes. */
#ifndef SANGI_PYTHON_WATCH_H
#define SANGI_PYTHON_WATCH_H

#include "python/handles.h"

/* Before a watched call. */
void forget_faults(void);

/* After it: _UNDERFLOWED and _OVERFLOWED_OR_INVALID, in any combination. */
int raised_faults(void);

/* After a transform: those, and _NOT_FINITE. */
int faults_of(const struct handle *handle, char *output);

/* Gives the bins that are their own mirror images an imaginary part of -0. */
void negate_zeros(const struct handle *handle, char *output);

#endif
