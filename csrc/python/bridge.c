/* The functions of the extension that are written against CPython's API, above all `repeat`, which
 * runs a remembered call. In Python and cffi, finding the call, allocating its result and passing
 * the arguments would take longer than a transform of 500 points. */
#define OWNS_NUMPY_API
#include "python/bridge.h"

#include "python/handles.h"
#include "python/keys.h"
#include "system/float_mode.h"
#include "system/quota.h"
#include "system/sysfs.h"

struct cache _listed_cache(const char *folder, int level) {
#ifdef _WIN32
    (void)folder, (void)level;
    return (struct cache){0, 0};
#else
    return listed_cache(folder, level);
#endif
}

int _quota_cpus(const char *process) {
#ifdef _WIN32
    (void)process;
    return INT_MAX;
#else
    return quota_cpus(process);
#endif
}

/* The state of the private module that the functions are bound to. It is never freed. */
struct bridge {
    PyObject *store, *count_threads, *serve_unseen;
};

/* A remembered call is a tuple. Its last item is the dtype to convert the input to, or None.
 * A pattern, which serves other shapes, has make_handle's first argument instead of a handle. */
enum { HANDLE, WORKERS, CONVERTED_TO };

/* `workers` is as the caller gave it. None or a negative number is resolved at every call. */
static int thread_count(const struct bridge *bridge, PyObject *workers) {
    const bool is_final = workers != Py_None && PyLong_AsLong(workers) > 0;
    PyObject *count = is_final ? Py_NewRef(workers)
                               : PyObject_CallFunctionObjArgs(bridge->count_threads, workers, NULL);
    const int number = count ? (int)PyLong_AsLong(count) : -1;
    Py_XDECREF(count);
    return number;
}

/* Every transform, convolution and spectrum that Python asks for is run here. */
static PyObject *run(const struct bridge *bridge, const struct handle *handle, PyObject *out,
                     PyObject *workers, PyObject *const *inputs, Py_ssize_t input_count) {
    struct invocation call = {.threads =
                                  handle->is_worth_sharing ? thread_count(bridge, workers) : 1};
    out = handle->is_in_place ? inputs[0] : out;
    PyObject *result = call.threads < 0 ? NULL
                       : out == Py_None ? (PyObject *)new_array(&handle->result)
                                        : Py_NewRef(out);
    if (!result) {
        return NULL;
    }
    call.output = PyArray_DATA((PyArrayObject *)result);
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

/* A new reference, which keeps the plan alive if another thread clears the store. */
static PyObject *find_call(const struct bridge *bridge, PyObject *key) {
#ifdef Py_GIL_DISABLED
    PyObject *call;
    return PyDict_GetItemRef(bridge->store, key, &call) > 0 ? call : NULL;
#else
    return Py_XNewRef(PyDict_GetItem(bridge->store, key));
#endif
}

static PyObject *run_remembered(const struct bridge *bridge, PyObject *call, PyArrayObject *x) {
    PyObject *dtype = PyTuple_GetItem(call, CONVERTED_TO), *result = NULL;
    PyArrayObject *converted = dtype == Py_None ? NULL : new_array_like(x, (PyArray_Descr *)dtype);
    if (dtype == Py_None || (converted && PyArray_CopyInto(converted, x) == 0)) {
        PyObject *input = (PyObject *)(converted ? converted : x);
        result = run(bridge, (struct handle *)PyTuple_GetItem(call, HANDLE), Py_None,
                     PyTuple_GetItem(call, WORKERS), &input, 1);
    }
    Py_XDECREF(converted);
    return result;
}

/* Plans and remembers a call that differs from a known one only in its shape, since checking it in
 * Python would take longer than planning it. NULL, perhaps with an exception, if it cannot. */
static PyObject *derive_call(const struct bridge *bridge, PyObject *key, PyArrayObject *x) {
    PyObject *blank =
        PyArray_IS_C_CONTIGUOUS(x) && PyArray_SIZE(x) ? without_shape(NULL, key) : NULL;
    PyObject *pattern = blank ? find_call(bridge, blank) : NULL;
    PyObject *handle = pattern ? handle_for_array(PyTuple_GetItem(pattern, HANDLE), x) : NULL;
    PyObject *call = handle && !PyLong_Check(handle)
                         ? PyTuple_Pack(3, handle, PyTuple_GetItem(pattern, WORKERS), Py_None)
                         : NULL;
    PyObject *done = call ? PyObject_CallMethod(bridge->store, "remember", "OOL", key, call,
                                                ((struct handle *)handle)->size)
                          : NULL;
    if (!done) {
        Py_CLEAR(call);
    }
    Py_XDECREF(done);
    Py_XDECREF(handle);
    Py_XDECREF(pattern);
    Py_XDECREF(blank);
    return call;
}

/* _core/native.py describes the next four. */
static PyObject *execute(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    return run(PyModule_GetState(module), (struct handle *)arguments[0], arguments[1], arguments[2],
               arguments + 3, count - 3);
}

static PyObject *repeat(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    const struct bridge *bridge = PyModule_GetState(module);
    PyObject *key =
        count == 3 ? key_of(arguments[0], arguments[1], arguments[2]) : (PyErr_BadArgument(), NULL);
    if (!key || key == Py_None) {
        return key;
    }
    PyArrayObject *x = (PyArrayObject *)PyTuple_GetItem(arguments[1], 0);
    PyObject *call = find_call(bridge, key);
    call = call ? call : derive_call(bridge, key, x);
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
#define FUNCTION(name, convention) {#name, name, convention, NULL}

static PyObject *make_server(PyObject *module, PyObject *serve_unseen) {
    static PyMethodDef definition = FAST_FUNCTION(serve);
    ((struct bridge *)PyModule_GetState(module))->serve_unseen = Py_NewRef(serve_unseen);
    return PyCFunction_New(&definition, module);
}

int _bind(void *names, void *store, void *count_threads) {
    static PyMethodDef functions[] = {FAST_FUNCTION(execute),
                                      FAST_FUNCTION(repeat),
                                      FUNCTION(format_for, METH_VARARGS),
                                      FUNCTION(make_convolver, METH_VARARGS),
                                      FUNCTION(make_framer, METH_VARARGS),
                                      FUNCTION(make_handle, METH_VARARGS),
                                      FUNCTION(make_server, METH_O),
                                      FUNCTION(roll, METH_VARARGS),
                                      FUNCTION(without_shape, METH_O),
                                      {0}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "sangi_backend._native",
                                     .m_size = sizeof(struct bridge), .m_methods = functions};
    const PyGILState_STATE state = PyGILState_Ensure();
    const bool is_ready = PyArray_ImportNumPyAPI() == 0 && prepare_results() && prepare_handles();
    PyObject *module = is_ready ? PyModule_Create(&definition) : NULL;
    if (module) {
        *(struct bridge *)PyModule_GetState(module) =
            (struct bridge){Py_NewRef(store), Py_NewRef(count_threads), NULL};
    }
    const bool done = module && PyDict_Update(names, PyModule_GetDict(module)) == 0;
    if (!done) {
        PyErr_WriteUnraisable(NULL);
    }
    PyGILState_Release(state);
    return done;
}
