/* New arrays. Their memory is aligned, and the cache keeps it when they are freed. */
#ifndef SANGI_PYTHON_RESULTS_H
#define SANGI_PYTHON_RESULTS_H

#include "python/api.h"

/* PyTraceMalloc_Track, which is not in the limited API, so Python hands it to us. */
typedef int track_function(unsigned domain, uintptr_t address, size_t bytes);

/* Call it once, before any array is made. False, with an exception, on failure. */
bool prepare_results(track_function *tracker);

struct array_layout {
    PyArray_Descr *dtype;
    int rank;
    npy_intp *shape;
    npy_intp *strides; /* NULL for C order */
};

/* Uninitialised. NULL, with an exception, on failure. */
PyArrayObject *new_array(const struct array_layout *layout);

/* With the shape and the memory order of x, as numpy.empty_like gives them. */
PyArrayObject *new_array_like(PyArrayObject *x, PyArray_Descr *dtype);

/* For when memory has run out: empties the cache, and tells whether that freed any. */
bool make_room(void);

#endif
