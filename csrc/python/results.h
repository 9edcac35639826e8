/* New arrays. Their memory is aligned, and the cache keeps it when they are freed. */
#ifndef SANGI_PYTHON_RESULTS_H
#define SANGI_PYTHON_RESULTS_H

#include "python/api.h"

/* Call it once, before any array is made. False, with an exception, on failure. */
bool prepare_results(void);

struct array_layout {
    PyArray_Descr *dtype;
    int rank;
    npy_intp *shape;
    npy_intp *strides;   /* NULL for C order */
    PyArrayObject *like; /* unless NULL, an array of that shape whose memory order is taken */
};

/* Uninitialised. NULL, with an exception, on failure. */
PyArrayObject *new_array(const struct array_layout *layout);

static inline PyArrayObject *new_array_like(PyArrayObject *x, PyArray_Descr *dtype) {
    return new_array(&(struct array_layout){dtype, PyArray_NDIM(x), PyArray_DIMS(x), NULL, x});
}

/* For when memory has run out: empties the cache, and tells whether that freed any. */
bool make_room(void);

/* numpy.roll, as _core/native.py describes it. */
PyObject *roll(PyObject *module, PyObject *arguments);

#endif
