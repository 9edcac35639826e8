/* The memory of new arrays. It is aligned, and the cache keeps it when the array is freed. */
#ifndef SANGI_PYTHON_RESULTS_H
#define SANGI_PYTHON_RESULTS_H

#include "python/api.h"

/* Once, before any result. False, with an exception, on failure. */
bool prepare_results(void);

/* Asks NumPy for one array. NULL, with an exception, on failure. */
typedef PyObject *array_maker(const void *context);

/* The array that `make` gives, which is of about `bytes` bytes. */
PyObject *new_result(int64_t bytes, array_maker *make, const void *context);

/* For when memory has run out: empties the cache, and tells whether that freed any. */
bool make_room(void);

#endif
