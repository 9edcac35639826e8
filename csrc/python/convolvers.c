#include "python/convolvers.h"

#include "python/results.h"
#include "python/watch.h"

static void free_capsule(PyObject *capsule) {
    struct convolver_handle *handle = PyCapsule_GetPointer(capsule, NULL);
    convolver_destroy(handle->convolver);
    Py_DECREF(handle->dtype);
    PyMem_Free(handle);
}

PyObject *make_convolver(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    enum {
        GIVEN_OPTIONS,
        RANK,
        DIMENSIONS,
        SIGNAL_DTYPE,
        TAPS_DTYPE,
        RESULT_DTYPE,
        RESULT_SHAPE,
        ORDER,
        DESCENDS,
        BOUNDARY,
        FILL,
        ALL
    };
    (void)module;
    if (count != ALL) {
        return PyErr_BadArgument(), NULL;
    }
    PyArray_Descr *dtype = (PyArray_Descr *)arguments[RESULT_DTYPE];
    const sangi_precision precision =
        PyDataType_ISINTEGER(dtype) ? SANGI_DOUBLE : precision_of(dtype);
    sangi_convolution_dimension dimensions[NPY_MAXDIMS];
    const struct linear_request request = {
        .options = (unsigned)PyLong_AsLong(arguments[GIVEN_OPTIONS]),
        .rank = (int)PyLong_AsLong(arguments[RANK]),
        .total_rank = (int)PyTuple_Size(arguments[DIMENSIONS]),
        .dimensions = dimensions,
        .signal_format = format_of((PyArray_Descr *)arguments[SIGNAL_DTYPE], precision),
        .taps_format = format_of((PyArray_Descr *)arguments[TAPS_DTYPE], precision),
        .output_format = format_of(dtype, precision),
        .order = (enum term_order)PyLong_AsLong(arguments[ORDER]),
        .descends = PyObject_IsTrue(arguments[DESCENDS]),
        .boundary = (enum boundary)PyLong_AsLong(arguments[BOUNDARY]),
        .fill = PyFloat_AsDouble(arguments[FILL])};
    struct convolver_handle made = {NULL, dtype, PyDataType_ELSIZE(dtype), request.total_rank, {0}};
    for (int d = 0; d < request.total_rank; d++) {
        PyObject *items = PyTuple_GetItem(arguments[DIMENSIONS], d);
        dimensions[d] = (sangi_convolution_dimension){
            integer_at(items, 0), integer_at(items, 1), integer_at(items, 2), integer_at(items, 3),
            integer_at(items, 4), integer_at(items, 5), integer_at(items, 6)};
    }
    sangi_status status = convolver_create(&made.convolver, precision, request);
    if (status == SANGI_OUT_OF_MEMORY && make_room()) {
        status = convolver_create(&made.convolver, precision, request);
    }
    if (status != SANGI_OK) {
        return PyLong_FromLong(status);
    }
    for (int d = 0; d < made.rank; d++) {
        made.result_bytes *= made.shape[d] = integer_at(arguments[RESULT_SHAPE], d);
    }
    struct convolver_handle *handle = PyMem_Malloc(sizeof made);
    PyObject *capsule = handle ? PyCapsule_New(handle, NULL, free_capsule) : PyErr_NoMemory();
    if (!handle || !capsule) {
        convolver_destroy(made.convolver);
        PyMem_Free(handle);
        return NULL;
    }
    *handle = made;
    Py_INCREF(dtype);
    return Py_BuildValue("NdL", capsule, made.convolver->plan.cost,
                         (long long)made.convolver->plan.scratch_bytes);
}

static PyObject *empty_result(const void *context) {
    const struct convolver_handle *handle = context;
    Py_INCREF(handle->dtype);
    return PyArray_NewFromDescr(&PyArray_Type, handle->dtype, handle->rank, handle->shape, NULL,
                                NULL, 0, NULL);
}

PyObject *run_convolver(const struct convolver_handle *handle, PyObject *signal, PyObject *taps,
                        PyObject *out, int workers) {
    PyObject *result =
        out == Py_None ? new_result(handle->result_bytes, empty_result, handle) : Py_NewRef(out);
    if (!result) {
        return NULL;
    }
    const char *first = PyArray_DATA((PyArrayObject *)signal),
               *second = PyArray_DATA((PyArrayObject *)taps);
    char *output = PyArray_DATA((PyArrayObject *)result);
    PyThreadState *thread = handle->convolver->plan.is_brief ? NULL : PyEval_SaveThread();
    bool is_finite;
    forget_faults();
    sangi_status status =
        convolver_run(handle->convolver, first, second, output, workers, &is_finite);
    if (status != SANGI_OK && make_room()) {
        status = convolver_run(handle->convolver, first, second, output, workers, &is_finite);
    }
    const int faults = raised_faults() | (is_finite ? 0 : _NOT_FINITE);
    if (thread) {
        PyEval_RestoreThread(thread);
    }
    if (status != SANGI_OK) {
        Py_DECREF(result);
        PyErr_SetString(PyExc_MemoryError, "cannot convolve: out of memory for tables or scratch");
        return NULL;
    }
    return faults ? Py_BuildValue("Ni", result, faults) : result;
}
