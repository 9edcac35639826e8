/* The private part of the Python extension, which runs a remembered call. Done in Python, finding
 * the call, allocating its result and passing cffi's arguments take longer than 500 points do. */
#include <stdbool.h>
#include <string.h>

#include "driver/private.h"
#include "sangi.h"
#include "system/float_mode.h"
#include "system/quota.h"

#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#define NPY_TARGET_VERSION NPY_2_0_API_VERSION
#include <numpy/arrayobject.h>

/* cffi: begin */
/* Options for make_handle, beside those of sangi.h: see `struct storage`, and `execute`. */
enum { _PACKED = 65536, _WATCHED = 131072, _UNIFORM = 262144 };
static int _bind(intptr_t names, intptr_t calls, intptr_t default_workers, intptr_t raise_failure);
static int _quota_cpus(const char *process);
/* cffi: end */

#include "numpy_handles.h"
#include "numpy_keys.h"
#include "numpy_results.h"

/* For the tests, which lay out control groups of their own. */
static int _quota_cpus(const char *process) { return quota_cpus(process); }

/* The members of the tuple that the functions are bound to. */
enum { CALLS, DEFAULT_WORKERS, RAISE_FAILURE, ALIGNED_HANDLER };

static int worker_count(PyObject *bound, const sangi_plan *plan, PyObject *workers) {
    if (!plan_is_worth_sharing(plan)) {
        return 1;
    }
    PyObject *count = workers == Py_None
                          ? PyObject_CallNoArgs(PyTuple_GetItem(bound, DEFAULT_WORKERS))
                          : Py_NewRef(workers);
    const int number = count ? (int)PyLong_AsLong(count) : -1;
    Py_XDECREF(count);
    return number;
}

static PyObject *new_result(PyObject *bound, const struct handle *handle) {
    return handle->is_large ? aligned_array(handle, PyTuple_GetItem(bound, ALIGNED_HANDLER))
                            : empty_array(handle);
}

static PyObject *run_call(PyObject *bound, const struct handle *handle, PyObject *x, PyObject *out,
                          PyObject *workers) {
    const sangi_plan *plan = handle->plan;
    const int count = worker_count(bound, plan, workers);
    PyObject *result = count < 0        ? NULL
                       : out == Py_None ? new_result(bound, handle)
                                        : Py_NewRef(out);
    if (!result) {
        return NULL;
    }
    const void *input = PyArray_DATA((PyArrayObject *)x);
    void *output = PyArray_DATA((PyArrayObject *)result);
    PyThreadState *thread = PyEval_SaveThread();
    if (handle->is_watched && fetestexcept(FLOAT_FAULTS)) {
        feclearexcept(FLOAT_FAULTS);
    }
    const sangi_status status = sangi_execute(plan, input, output, count);
    const int faults = handle->is_watched ? fetestexcept(FLOAT_FAULTS) : 0;
    PyEval_RestoreThread(thread);
    if (status == SANGI_OK) {
        return faults ? Py_BuildValue("Ni", result, faults == FE_UNDERFLOW) : result;
    }
    Py_DECREF(result);
    return PyObject_CallFunction(PyTuple_GetItem(bound, RAISE_FAILURE), "iO", (int)status, x);
}

/* sangi_backend/_core/native.py describes these two. */
static PyObject *execute(PyObject *bound, PyObject *const *arguments, Py_ssize_t count) {
    const struct handle *handle = count == 4 ? handle_of(arguments[0]) : NULL;
    return handle ? run_call(bound, handle, arguments[1], arguments[2], arguments[3])
                  : (PyErr_BadArgument(), NULL);
}

static PyObject *repeat(PyObject *bound, PyObject *const *arguments, Py_ssize_t count) {
    PyObject *key =
        count == 3 ? key_of(arguments[0], arguments[1], arguments[2]) : (PyErr_BadArgument(), NULL);
    /* The reference keeps the plan alive, should another thread forget the call. */
    PyObject *call = key && key != Py_None
                         ? Py_XNewRef(PyDict_GetItem(PyTuple_GetItem(bound, CALLS), key))
                         : NULL;
    if (!call) {
        return key;
    }
    Py_DECREF(key);
    PyObject *result =
        run_call(bound, handle_of(PyTuple_GetItem(call, 0)), PyTuple_GetItem(arguments[1], 0),
                 Py_None, PyTuple_GetItem(call, 1));
    Py_DECREF(call);
    return result;
}

/* The arguments are the `id()`s of Python objects. Puts the functions above in the dictionary
 * `names`, bound to the other three. False on failure. */
static int _bind(intptr_t names, intptr_t calls, intptr_t default_workers, intptr_t raise_failure) {
    static PyMethodDef functions[] = {
        {"execute", (PyCFunction)(void (*)(void))execute, METH_FASTCALL, NULL},
        {"make_handle", (PyCFunction)(void (*)(void))make_handle, METH_FASTCALL, NULL},
        {"plan_address", (PyCFunction)(void (*)(void))plan_address, METH_FASTCALL, NULL},
        {"repeat", (PyCFunction)(void (*)(void))repeat, METH_FASTCALL, NULL}};
    const PyGILState_STATE state = PyGILState_Ensure();
    PyObject *handler = PyArray_ImportNumPyAPI() == 0 ? create_aligned_handler() : NULL;
    PyObject *bound = handler ? PyTuple_Pack(4, (PyObject *)calls, (PyObject *)default_workers,
                                             (PyObject *)raise_failure, handler)
                              : NULL;
    bool done = bound != NULL;
    for (size_t i = 0; done && i < sizeof functions / sizeof *functions; i++) {
        PyObject *function = PyCFunction_New(&functions[i], bound);
        done = function &&
               PyDict_SetItemString((PyObject *)names, functions[i].ml_name, function) == 0;
        Py_XDECREF(function);
    }
    Py_XDECREF(bound);
    Py_XDECREF(handler);
    if (!done) {
        PyErr_WriteUnraisable(NULL);
    }
    PyGILState_Release(state);
    return done;
}
