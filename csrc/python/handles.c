#include "python/handles.h"

#include <structmember.h>

#include "system/float_mode.h"

static PyObject *handle_type, *count_threads;

static void free_handle(struct handle *handle) {
    if (handle->plan) {
        handle->destroy(handle->plan);
    }
    Py_DECREF(handle->result.dtype);
    PyObject_Free(handle);
    Py_DECREF(handle_type);
}

bool prepare_handles(PyObject *thread_counter) {
    static PyMemberDef members[] = {
        {"address", T_PYSSIZET, offsetof(struct handle, plan), READONLY},
        {"size", T_LONGLONG, offsetof(struct handle, size), READONLY},
        {"cycles", T_DOUBLE, offsetof(struct handle, cycles), READONLY},
        {0}};
    static PyType_Slot slots[] = {{Py_tp_dealloc, free_handle}, {Py_tp_members, members}, {0}};
    /* After the structure comes a loop, a length and a stride for each axis. */
    static PyType_Spec spec = {"sangi_backend._native.Handle", sizeof(struct handle),
                               sizeof(struct loop) + 2 * sizeof(npy_intp),
                               Py_TPFLAGS_DISALLOW_INSTANTIATION, slots};
    count_threads = Py_NewRef(thread_counter);
    if (!handle_type) {
        handle_type = PyType_FromSpec(&spec);
    }
    return handle_type != NULL;
}

struct handle *new_handle(PyArray_Descr *dtype, int rank, const npy_intp *shape) {
    struct handle *handle = (struct handle *)PyType_GenericAlloc((PyTypeObject *)handle_type, rank);
    if (handle) {
        Py_INCREF(dtype);
        handle->loops = (struct loop *)(handle + 1);
        handle->result = (struct array_layout){dtype, rank, (npy_intp *)(handle->loops + rank)};
        memcpy(handle->result.shape, shape, (size_t)rank * sizeof *shape);
    }
    return handle;
}

PyObject *handle_or_status(struct handle *handle, sangi_status status) {
    if (status == SANGI_OK) {
        return (PyObject *)handle;
    }
    Py_DECREF(handle);
    return PyLong_FromLong(status);
}

int thread_count(PyObject *workers) {
    const bool is_final = workers != Py_None && PyLong_AsLong(workers) > 0;
    PyObject *count =
        is_final ? Py_NewRef(workers) : PyObject_CallFunctionObjArgs(count_threads, workers, NULL);
    const int number = count ? (int)PyLong_AsLong(count) : -1;
    Py_XDECREF(count);
    return number;
}

PyObject *run_handle(const struct handle *handle, PyObject *out, PyObject *workers,
                     PyObject *const *inputs, Py_ssize_t input_count) {
    struct invocation call = {.threads = handle->is_worth_sharing ? thread_count(workers) : 1};
    out = handle->is_in_place ? inputs[0] : out;
    PyObject *result = call.threads < 0 ? NULL
                       : out == Py_None ? (PyObject *)new_array(&handle->result)
                                        : Py_NewRef(out);
    if (!result) {
        return NULL;
    }
    call.result = (PyArrayObject *)result;
    call.output = PyArray_DATA(call.result);
    for (Py_ssize_t i = 0; i < input_count; i++) {
        call.inputs[i] = PyArray_DATA((PyArrayObject *)inputs[i]);
    }
    call.thread = handle->is_brief ? NULL : PyEval_SaveThread();
    if (handle->is_watched && fetestexcept(FLOAT_FAULTS)) { /* testing is quicker than clearing */
        feclearexcept(FLOAT_FAULTS);
    }
    sangi_status status = handle->run(handle, &call);
    if (status == SANGI_OUT_OF_MEMORY && make_room()) {
        status = handle->run(handle, &call);
    }
    const int flags = handle->is_watched ? fetestexcept(FLOAT_FAULTS) : 0;
    const int faults = (flags & FE_UNDERFLOW ? _UNDERFLOWED : 0) |
                       (flags & ~FE_UNDERFLOW ? _OVERFLOWED_OR_INVALID : 0) |
                       (call.is_not_finite ? _NOT_FINITE : 0);
    if (call.thread) {
        PyEval_RestoreThread(call.thread);
    }
    if (status == SANGI_OK && !call.was_interrupted) {
        return faults ? Py_BuildValue("Ni", result, faults) : result;
    }
    Py_DECREF(result);
    return call.was_interrupted
               ? NULL
               : PyErr_Format(status == SANGI_OUT_OF_MEMORY ? PyExc_MemoryError : PyExc_ValueError,
                              "cannot compute the result: %s", sangi_status_message(status));
}

/* It goes by size: on Windows NumPy's long double is a double, even if the compiler's is not. */
sangi_precision precision_of(const PyArray_Descr *dtype) {
    return real_bytes_of(dtype) == sizeof(float)    ? SANGI_FLOAT
           : real_bytes_of(dtype) == sizeof(double) ? SANGI_DOUBLE
                                                    : SANGI_LONG_DOUBLE;
}

enum format format_of(PyArray_Descr *dtype, sangi_precision precision) {
    int format = PyDataType_ISNOTSWAPPED(dtype) ? NATIVE_REAL : SWAPPED_REAL;
    if (!PyDataType_ISINTEGER(dtype)) {
        format += precision_of(dtype) == precision ? 0 : NARROW_REAL;
    } else {
        format += PyDataType_ISSIGNED(dtype) ? SIGNED_8 : UNSIGNED_8;
        for (npy_intp bytes = PyDataType_ELSIZE(dtype); bytes > 1; bytes /= 2) {
            format += SIGNED_16 - SIGNED_8;
        }
    }
    return (enum format)format;
}

PyObject *format_for(PyObject *module, PyObject *arguments) {
    PyArray_Descr *given, *computed;
    return PyArg_ParseTuple(arguments, "OO", &given, &computed)
               ? PyLong_FromLong(format_of(given, precision_of(computed)))
               : NULL;
}
