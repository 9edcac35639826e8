/* What Python sees of the extension through cffi, besides sangi.h. */
#ifndef SANGI_PYTHON_BRIDGE_H
#define SANGI_PYTHON_BRIDGE_H

#include "python/api.h"

#include "api/private.h"
#include "planner/loops.h"
#include "planner/optimisations.h"
#include "signal/convolve.h"
#include "signal/filter.h"
#include "signal/frames.h"

/* The underscores mark these as private in Python. NOLINTBEGIN(bugprone-reserved-identifier) */
#define _filter_pending filter_pending
#define _limit_threads limit_threads
#define _plan_algorithm plan_algorithm
#define _result_length result_length
#define _this_machine this_machine
#define _pretend_machine pretend_machine

/* cffi: begin */
/* Options for make_handle, beside those of sangi.h. `struct storage` explains the first three.
 * make_convolver takes _WIDENED and _IN_PLACE. */
enum {
    _PACKED = 0x10000,
    _UNIFORM = 0x20000,
    _WIDENED = 0x40000,  /* a result of floats is computed in double */
    _IN_PLACE = 0x80000, /* the input takes the result */
    _WATCHED = 0x100000  /* the call reports the faults below, together with its result */
};
enum { _UNDERFLOWED = 1, _OVERFLOWED_OR_INVALID = 2, _NOT_FINITE = 4 };

/* Puts the functions that _core/native.py describes into the Python dictionary `names`. They count
 * threads by that Python function. `track` is PyTraceMalloc_Track. False on failure. */
int _bind(void *names, void *count_threads, void *track);

/* The length of a result along the last transformed axis, for a transform of n points. */
int64_t _result_length(sangi_kind kind, unsigned options, int64_t n);

/* As in api/private.h. */
void _limit_threads(int count);
const char *_plan_algorithm(const sangi_plan *plan);

/* As in signal/filter.h. */
void _filter_pending(const sangi_filter *filter, void *samples);

/* For the tests, which have machines of their own. */
const struct machine *_this_machine(void);
void _pretend_machine(const struct machine *machine);
/* cffi: end */
/* NOLINTEND(bugprone-reserved-identifier) */

#endif
