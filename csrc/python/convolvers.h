/* A planned convolution with the shape and dtype of its result, as a Python object. */
#ifndef SANGI_PYTHON_CONVOLVERS_H
#define SANGI_PYTHON_CONVOLVERS_H

#include "python/api.h"

#include "signal/convolve.h"

struct convolver_handle {
    struct convolver *convolver;
    PyArray_Descr *dtype;
    int64_t result_bytes;
    int rank;
    npy_intp shape[NPY_MAXDIMS];
};

/* Into `out`, or into a new array if that is None. _core/native.py describes the result. */
PyObject *run_convolver(const struct convolver_handle *handle, PyObject *signal, PyObject *taps,
                        PyObject *out, int workers);

/* _core/native.py describes it. */
PyObject *make_convolver(PyObject *module, PyObject *const *arguments, Py_ssize_t count);

#endif
