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

/* The macros of Python 3.11 count references inline. Later Pythons have immortal objects, whose
 * counts they never lower, so ours would drift. The functions suit whichever Python is running.
 * cffi's own code comes after this, and so gets them too. */
#undef Py_INCREF
#undef Py_DECREF
#undef Py_XDECREF
#undef Py_NewRef
#undef Py_XNewRef
#define Py_INCREF(object) Py_IncRef((PyObject *)(object))
#define Py_DECREF(object) Py_DecRef((PyObject *)(object))
#define Py_XDECREF(object) Py_DecRef((PyObject *)(object))

/* cffi: begin */
/* Options for make_handle, beside those of sangi.h. `struct storage` explains the first three. */
enum {
    _PACKED = 0x10000,
    _UNIFORM = 0x20000,
    _WIDENED = 0x40000,  /* a result of floats is computed in double */
    _IN_PLACE = 0x80000, /* the input takes the result */
    _WATCHED = 0x100000  /* the call reports the next three, with its result */
};
enum { _UNDERFLOWED = 1, _OVERFLOWED_OR_INVALID = 2, _NOT_FINITE = 4 };
static int _bind(intptr_t names, intptr_t calls, intptr_t default_workers, intptr_t raise_failure);
static int _quota_cpus(const char *process);
/* cffi: end */

#include "numpy_handles.h"
#include "numpy_keys.h"
#include "numpy_results.h"
#include "numpy_watch.h"

/* For the tests, which lay out control groups of their own. */
static int _quota_cpus(const char *process) {
#ifdef _WIN32
    (void)process;
    return INT_MAX;
#else
    return quota_cpus(process);
#endif
}

/* The state of the private module that the functions are bound to. It lasts for ever. */
struct bridge {
    PyObject *calls, *remember, *default_workers, *raise_failure, *aligned_handler, *serve_unseen;
};

/* A remembered call. CONVERTED_TO is the dtype that its input must be given first, or None. */
enum { HANDLE, WORKERS, CONVERTED_TO };

static int worker_count(const struct bridge *bridge, const sangi_plan *plan, PyObject *workers) {
    if (!plan_is_worth_sharing(plan)) {
        return 1;
    }
    PyObject *count =
        workers == Py_None ? PyObject_CallNoArgs(bridge->default_workers) : Py_NewRef(workers);
    const int number = count ? (int)PyLong_AsLong(count) : -1;
    Py_XDECREF(count);
    return number;
}

static PyObject *new_result(const struct bridge *bridge, const struct handle *handle) {
    return handle->is_large ? aligned_array(handle, bridge->aligned_handler) : empty_array(handle);
}

static PyObject *run_call(const struct bridge *bridge, const struct handle *handle, PyObject *x,
                          PyObject *out, PyObject *workers) {
    const sangi_plan *plan = handle->plan;
    const int count = worker_count(bridge, plan, workers);
    out = handle->is_in_place ? x : out;
    PyObject *result = count < 0        ? NULL
                       : out == Py_None ? new_result(bridge, handle)
                                        : Py_NewRef(out);
    if (!result) {
        return NULL;
    }
    const void *input = PyArray_DATA((PyArrayObject *)x);
    void *output = PyArray_DATA((PyArrayObject *)result);
    PyThreadState *thread = plan_is_brief(plan) ? NULL : PyEval_SaveThread();
    if (handle->is_watched && fetestexcept(FLOAT_FAULTS)) {
        feclearexcept(FLOAT_FAULTS);
    }
    const sangi_status status = sangi_execute(plan, input, output, count);
    const int faults = handle->is_watched && status == SANGI_OK ? faults_of(handle, output) : 0;
    if (thread) {
        PyEval_RestoreThread(thread);
    }
    if (status == SANGI_OK) {
        return faults ? Py_BuildValue("Ni", result, faults) : result;
    }
    Py_DECREF(result);
    return PyObject_CallFunction(bridge->raise_failure, "iO", (int)status, x);
}

/* The reference keeps the plan alive, should another thread forget the call. */
static PyObject *find_call(const struct bridge *bridge, PyObject *key) {
#ifdef Py_GIL_DISABLED
    PyObject *call;
    return PyDict_GetItemRef(bridge->calls, key, &call) > 0 ? call : NULL;
#else
    return Py_XNewRef(PyDict_GetItem(bridge->calls, key));
#endif
}

static PyObject *run_remembered(const struct bridge *bridge, PyObject *call, PyObject *x) {
    PyObject *dtype = PyTuple_GetItem(call, CONVERTED_TO);
    x = dtype == Py_None
            ? Py_NewRef(x)
            : PyArray_CastToType((PyArrayObject *)x, (PyArray_Descr *)Py_NewRef(dtype), false);
    PyObject *result = x ? run_call(bridge, handle_of(PyTuple_GetItem(call, HANDLE)), x, Py_None,
                                    PyTuple_GetItem(call, WORKERS))
                         : NULL;
    Py_XDECREF(x);
    return result;
}

/* Remembers and returns a call that is like a known one but for its shape. Checking it in Python
 * would take longer than planning it. NULL, perhaps with an exception, if Python is to see it. */
static PyObject *derive_call(const struct bridge *bridge, PyObject *key, PyArrayObject *x) {
    PyObject *like = PyArray_IS_C_CONTIGUOUS(x) && PyArray_SIZE(x) ? likeness(NULL, key) : NULL;
    PyObject *pattern = like ? find_call(bridge, like) : NULL;
    PyObject *handle = pattern ? handle_by_pattern(pattern, x) : NULL;
    PyObject *call = handle && !PyLong_Check(handle)
                         ? PyTuple_Pack(3, handle, PyTuple_GetItem(pattern, DTYPE + 1), Py_None)
                         : NULL;
    PyObject *done = call ? PyObject_CallFunction(bridge->remember, "OOL", key, call,
                                                  (long long)plan_bytes(handle_of(handle)->plan))
                          : NULL;
    if (!done) {
        Py_CLEAR(call);
    }
    Py_XDECREF(done);
    Py_XDECREF(handle);
    Py_XDECREF(pattern);
    Py_XDECREF(like);
    return call;
}

/* sangi_backend/_core/native.py describes the next four. */
static PyObject *execute(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    const struct handle *handle = count == 4 ? handle_of(arguments[0]) : NULL;
    return handle ? run_call(PyModule_GetState(module), handle, arguments[1], arguments[2],
                             arguments[3])
                  : (PyErr_BadArgument(), NULL);
}

static PyObject *repeat(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    const struct bridge *bridge = PyModule_GetState(module);
    PyObject *key =
        count == 3 ? key_of(arguments[0], arguments[1], arguments[2]) : (PyErr_BadArgument(), NULL);
    if (!key || key == Py_None) {
        return key;
    }
    PyObject *x = PyTuple_GetItem(arguments[1], 0), *call = find_call(bridge, key);
    call = call ? call : derive_call(bridge, key, (PyArrayObject *)x);
    if (!call && !PyErr_Occurred()) {
        return key;
    }
    Py_DECREF(key);
    PyObject *result = call ? run_remembered(bridge, call, x) : NULL;
    Py_XDECREF(call);
    return result;
}

static PyObject *serve(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    PyObject *answer = repeat(module, arguments, count);
    if (!answer || PyArray_CheckExact(answer)) {
        return answer;
    }
    const struct bridge *bridge = PyModule_GetState(module);
    PyObject *result = PyObject_CallFunctionObjArgs(bridge->serve_unseen, arguments[0],
                                                    arguments[1], arguments[2], answer, NULL);
    Py_DECREF(answer);
    return result;
}

#define FAST_FUNCTION(name) {#name, (PyCFunction)(void (*)(void))(name), METH_FASTCALL, NULL}

static PyObject *make_server(PyObject *module, PyObject *serve_unseen) {
    static PyMethodDef definition = FAST_FUNCTION(serve);
    ((struct bridge *)PyModule_GetState(module))->serve_unseen = Py_NewRef(serve_unseen);
    return PyCFunction_New(&definition, module);
}

/* The arguments are the `id()`s of Python objects. Puts the functions above in the dictionary
 * `names`, bound to the other three. False on failure. */
static int _bind(intptr_t names, intptr_t calls, intptr_t default_workers, intptr_t raise_failure) {
    static PyMethodDef functions[] = {FAST_FUNCTION(execute),
                                      FAST_FUNCTION(make_handle),
                                      FAST_FUNCTION(plan_address),
                                      FAST_FUNCTION(repeat),
                                      {"handle_bytes", handle_bytes, METH_O, NULL},
                                      {"likeness", likeness, METH_O, NULL},
                                      {"make_server", make_server, METH_O, NULL},
                                      {NULL, NULL, 0, NULL}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "sangi_backend._native", NULL,
                                     sizeof(struct bridge), functions};
    const PyGILState_STATE state = PyGILState_Ensure();
    PyObject *handler = PyArray_ImportNumPyAPI() == 0 ? create_aligned_handler() : NULL;
    PyObject *remember = handler ? PyObject_GetAttrString((PyObject *)calls, "remember") : NULL;
    PyObject *module = remember ? PyModule_Create(&definition) : NULL;
    if (module) {
        *(struct bridge *)PyModule_GetState(module) = (struct bridge){
            Py_NewRef((PyObject *)calls),         remember, Py_NewRef((PyObject *)default_workers),
            Py_NewRef((PyObject *)raise_failure), handler,  NULL};
    }
    const bool done = module && PyDict_Update((PyObject *)names, PyModule_GetDict(module)) == 0;
    if (!done) {
        PyErr_WriteUnraisable(NULL);
    }
    PyGILState_Release(state);
    return done;
}
