#include "python/arrays.h"

#include "python/handles.h"
#include "python/results.h"

struct array_shape {
    PyArray_Descr *dtype;
    int rank;
    npy_intp shape[NPY_MAXDIMS];
};

static PyObject *empty_array(const void *context) {
    const struct array_shape *wanted = context;
    Py_INCREF(wanted->dtype);
    return PyArray_NewFromDescr(&PyArray_Type, wanted->dtype, wanted->rank, wanted->shape, NULL,
                                NULL, 0, NULL);
}

PyObject *new_array(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    (void)module;
    if (count != 2 || PyTuple_Size(arguments[0]) > NPY_MAXDIMS) {
        return PyErr_BadArgument(), NULL;
    }
    struct array_shape wanted;
    wanted.dtype = (PyArray_Descr *)arguments[1];
    wanted.rank = (int)PyTuple_Size(arguments[0]);
    double bytes = (double)PyDataType_ELSIZE(wanted.dtype);
    for (int axis = 0; axis < wanted.rank; axis++) {
        wanted.shape[axis] = integer_at(arguments[0], axis);
        bytes *= (double)wanted.shape[axis];
    }
    return new_result(bytes < 0x1p62 ? (int64_t)bytes : 0, empty_array,
                      &wanted); /* NumPy refuses more */
}

PyObject *address_of(PyObject *module, PyObject *array) {
    (void)module;
    return PyLong_FromVoidPtr(PyArray_DATA((PyArrayObject *)array));
}

PyObject *format_for(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    (void)module;
    if (count != 2) {
        return PyErr_BadArgument(), NULL;
    }
    return PyLong_FromLong(
        format_of((PyArray_Descr *)arguments[0], precision_of((PyArray_Descr *)arguments[1])));
}
