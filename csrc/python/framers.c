#include "python/framers.h"

#include <fenv.h>

#include "python/results.h"
#include "python/watch.h"

/* Python's handlers run here, and their flags are no concern of the transform's. */
static bool has_signal_raised(void *context) {
    PyThreadState **thread = (PyThreadState **)context;
    fexcept_t flags;
    fegetexceptflag(&flags, FE_ALL_EXCEPT);
    PyEval_RestoreThread(*thread);
    const bool has_raised = PyErr_CheckSignals() < 0;
    *thread = PyEval_SaveThread();
    fesetexceptflag(&flags, FE_ALL_EXCEPT);
    return has_raised;
}

PyObject *run_framer(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    enum { FRAMER, WINDOW, ARRAYS, CHUNK_STRIDE = ARRAYS + 3, THREADS, ALL };
    (void)module;
    if (count != ALL) {
        return PyErr_BadArgument(), NULL;
    }
    const struct framer *framer = PyLong_AsVoidPtr(arguments[FRAMER]);
    const int64_t chunk_stride = PyLong_AsLongLong(arguments[CHUNK_STRIDE]);
    const int workers = (int)PyLong_AsLong(arguments[THREADS]);
    char *data[4];
    for (int i = 0; i < 4; i++) {
        data[i] = PyArray_DATA((PyArrayObject *)arguments[WINDOW + i]);
    }
    PyThreadState *thread = PyEval_SaveThread();
    forget_faults();
    const enum frames_outcome outcome =
        framer_run(framer, data[0], data + 1, chunk_stride, workers,
                   (struct interruption){has_signal_raised, (void *)&thread});
    const int faults = raised_faults() | (outcome == FRAMES_NOT_FINITE ? _NOT_FINITE : 0);
    PyEval_RestoreThread(thread);
    if (outcome == FRAMES_OUT_OF_MEMORY) {
        PyErr_SetString(PyExc_MemoryError, "cannot transform the frames: out of memory");
    }
    return PyErr_Occurred() ? NULL : PyLong_FromLong(faults);
}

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

PyObject *format_for(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    (void)module;
    if (count != 2) {
        return PyErr_BadArgument(), NULL;
    }
    return PyLong_FromLong(
        format_of((PyArray_Descr *)arguments[0], precision_of((PyArray_Descr *)arguments[1])));
}
