/* What a call met that NumPy would have warned of. */
#ifndef SANGI_PYTHON_WATCH_H
#define SANGI_PYTHON_WATCH_H

#include "python/handles.h"

/* Before a watched call. */
void forget_faults(void);

/* After it: _UNDERFLOWED, _OVERFLOWED_OR_INVALID and _NOT_FINITE, in any combination. */
int faults_of(const struct handle *handle, const char *output);

#endif
