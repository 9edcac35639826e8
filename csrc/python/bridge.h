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
#define _framer_chunks framer_chunks
#define _framer_create framer_create
#define _framer_destroy framer_destroy
#define _limit_threads limit_threads
#define _plan_algorithm plan_algorithm
#define _this_machine this_machine
#define _pretend_machine pretend_machine

/* cffi: begin */
/* Options for make_handle, beside those of sangi.h. `struct storage` explains the first three. */
enum {
    _PACKED = 0x10000,
    _UNIFORM = 0x20000,
    _WIDENED = 0x40000,  /* a result of floats is computed in double */
    _IN_PLACE = 0x80000, /* the input takes the result */
    _WATCHED = 0x100000  /* the call reports the next three, with its result */
};
enum { _UNDERFLOWED = 1, _OVERFLOWED_OR_INVALID = 2, _NOT_FINITE = 4 };

/* The arguments are Python objects. Puts the functions that _core/native.py
 * describes in the dictionary `names`, bound to the other three. False on failure. */
int _bind(void *names, void *calls, void *count_threads, void *raise_failure);

/* As in api/private.h. */
void _limit_threads(int count);
const char *_plan_algorithm(const sangi_plan *plan);

/* As in signal/. */
void _filter_pending(const sangi_filter *filter, void *samples);
struct framer *_framer_create(const struct frames_request *request);
void _framer_destroy(struct framer *framer);
int64_t _framer_chunks(const struct framer *framer);

/* For the tests, which have machines, control groups and lists of caches of their own. */
const struct machine *_this_machine(void);
void _pretend_machine(const struct machine *machine);
int _quota_cpus(const char *process);
struct cache _listed_cache(const char *folder, int level);
/* cffi: end */
/* NOLINTEND(bugprone-reserved-identifier) */

#endif
