#include "python/handles.h"

#include <structmember.h>

static PyObject *handle_type;

static void free_handle(struct handle *handle) {
    if (handle->plan) {
        handle->destroy(handle->plan);
    }
    Py_DECREF(handle->result.dtype);
    PyObject_Free(handle);
    Py_DECREF(handle_type);
}

bool prepare_handles(void) {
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
