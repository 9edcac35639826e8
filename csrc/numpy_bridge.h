/* The private part of the Python extension, which runs a remembered call. Done in Python, finding
 * the call, allocating its result and passing cffi's arguments take longer than 500 points do. */
#include <stdbool.h>

#include "driver/sharing.h"
#include "sangi.h"
#include "system/quota.h"

#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#define NPY_TARGET_VERSION NPY_2_0_API_VERSION
#include <numpy/arrayobject.h>

#include "numpy_results.h"

/* cffi: begin */
static int _bind(intptr_t names, intptr_t calls, intptr_t default_workers, intptr_t raise_failure);
static int _quota_cpus(const char *process);
/* cffi: end */

/* For the tests, which lay out control groups of their own. */
static int _quota_cpus(const char *process) { return quota_cpus(process); }

/* The members of two tuples: the one that the functions are bound to, and `Call.handle`. */
enum { CALLS, DEFAULT_WORKERS, RAISE_FAILURE, ALIGNED_HANDLER };
enum { PLAN_ADDRESS, RESULT_SHAPE, RESULT_DTYPE, RESULT_BYTES };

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

static PyObject *new_result(PyObject *bound, PyObject *handle) {
    PyObject *shape = PyTuple_GetItem(handle, RESULT_SHAPE);
    PyObject *dtype = PyTuple_GetItem(handle, RESULT_DTYPE);
    return PyLong_AsSsize_t(PyTuple_GetItem(handle, RESULT_BYTES)) < ALIGNED_BYTES
               ? empty_array(shape, dtype)
               : aligned_array(shape, dtype, PyTuple_GetItem(bound, ALIGNED_HANDLER));
}

static PyObject *run_call(PyObject *bound, PyObject *handle, PyObject *x, PyObject *out,
                          PyObject *workers) {
    const sangi_plan *plan = PyLong_AsVoidPtr(PyTuple_GetItem(handle, PLAN_ADDRESS));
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
    const sangi_status status = sangi_execute(plan, input, output, count);
    PyEval_RestoreThread(thread);
    if (status == SANGI_OK) {
        return result;
    }
    Py_DECREF(result);
    return PyObject_CallFunction(PyTuple_GetItem(bound, RAISE_FAILURE), "iO", (int)status, x);
}

/* All that decides the plan of a function that is given nothing but an array. */
static PyObject *key_of(PyObject *function, PyArrayObject *x) {
    intptr_t words[2 + 2 * NPY_MAXDIMS];
    intptr_t *word = words;
    *word++ = (intptr_t)function;
    *word++ = 2 * PyArray_TYPE(x) + PyArray_ISNOTSWAPPED(x);
    for (int axis = 0; axis < PyArray_NDIM(x); axis++) {
        *word++ = PyArray_DIM(x, axis);
        *word++ = PyArray_STRIDE(x, axis);
    }
    return PyBytes_FromStringAndSize((const char *)words,
                                     (word - words) * (Py_ssize_t)sizeof *word);
}

/* Of a backend's (function, args, kwargs): the array, if nothing else is given. */
static PyObject *lone_array(PyObject *const *arguments) {
    PyObject *args = arguments[1], *kwargs = arguments[2];
    if (!PyTuple_CheckExact(args) || !PyDict_CheckExact(kwargs) || PyTuple_Size(args) != 1 ||
        PyDict_Size(kwargs)) {
        return NULL;
    }
    PyObject *x = PyTuple_GetItem(args, 0);
    return PyArray_CheckExact(x) ? x : NULL;
}

/* sangi_backend/_core/native.py describes these three. */
static PyObject *execute(PyObject *bound, PyObject *const *arguments, Py_ssize_t count) {
    return count == 4 ? run_call(bound, arguments[0], arguments[1], arguments[2], arguments[3])
                      : (PyErr_BadArgument(), NULL);
}

static PyObject *plain_key(PyObject *bound, PyObject *const *arguments, Py_ssize_t count) {
    PyObject *x = count == 3 ? lone_array(arguments) : NULL;
    (void)bound;
    return x ? key_of(arguments[0], (PyArrayObject *)x) : Py_NewRef(Py_None);
}

static PyObject *repeat(PyObject *bound, PyObject *const *arguments, Py_ssize_t count) {
    PyObject *key = plain_key(bound, arguments, count);
    if (!key || key == Py_None) {
        return key;
    }
    /* The reference keeps the plan alive, should another thread forget the call. */
    PyObject *handle = PyObject_GetItem(PyTuple_GetItem(bound, CALLS), key);
    Py_DECREF(key);
    if (!handle) {
        PyErr_Clear();
        return Py_NewRef(Py_None);
    }
    PyObject *result = run_call(bound, handle, PyTuple_GetItem(arguments[1], 0), Py_None, Py_None);
    Py_DECREF(handle);
    return result;
}

/* The arguments are the `id()`s of Python objects. Puts the functions above in the dictionary
 * `names`, bound to the other three. False on failure. */
static int _bind(intptr_t names, intptr_t calls, intptr_t default_workers, intptr_t raise_failure) {
    static PyMethodDef functions[] = {
        {"execute", (PyCFunction)(void (*)(void))execute, METH_FASTCALL, NULL},
        {"plain_key", (PyCFunction)(void (*)(void))plain_key, METH_FASTCALL, NULL},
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
