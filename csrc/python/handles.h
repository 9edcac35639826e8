/* A plan with the shape and dtype of its result, as a Python object. */
#ifndef SANGI_PYTHON_HANDLES_H
#define SANGI_PYTHON_HANDLES_H

#include "python/bridge.h"

struct handle {
    sangi_plan *plan;
    PyArray_Descr *dtype;
    int64_t result_bytes;
    bool is_watched, is_in_place, has_strides;
    bool negates_zeros;  /* in the bins that are their own mirror images, as SciPy does */
    int64_t real_bytes;  /* the size of a result's first real */
    int64_t second_real; /* the bytes from there to its next */
    int loop_count;
    npy_intp *loops; /* over the results that are watched or negated: a count and a stride each */
    int rank;
    npy_intp shape[]; /* and then the strides, and the loops */
};

static inline struct handle *handle_of(PyObject *capsule) {
    return PyCapsule_GetPointer(capsule, NULL);
}

static inline int64_t integer_at(PyObject *tuple, Py_ssize_t i) {
    return PyLong_AsLongLong(PyTuple_GetItem(tuple, i));
}

sangi_precision precision_of(const PyArray_Descr *dtype);

/* Of an input, to a computation in that precision. */
enum format format_of(PyArray_Descr *dtype, sangi_precision precision);

/* The arguments of make_handle. A pattern has the first four, and then the workers. */
enum { KIND, OPTIONS, AXES, DTYPE, LENGTHS, IN_SHAPE, IN_STRIDES, IN_DTYPE, SHAPE, STRIDES, COUNT };

/* For a C-contiguous array at its own lengths, by the pattern of a call that Python has checked.
 * It gives a capsule, or the status if the plan fails. */
PyObject *handle_by_pattern(PyObject *pattern, PyArrayObject *x);

/* _core/native.py describes these three. */
PyObject *make_handle(PyObject *module, PyObject *const *arguments, Py_ssize_t count);
PyObject *handle_bytes(PyObject *module, PyObject *capsule);
PyObject *plan_address(PyObject *module, PyObject *capsule);

#endif
