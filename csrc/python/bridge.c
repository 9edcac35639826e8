/* The private part of the Python extension, which runs a remembered call. Done in Python, finding
 * the call, allocating its result and passing cffi's arguments take longer than 500 points do. */
#define OWNS_NUMPY_API
#include "python/bridge.h"

#include "python/convolvers.h"
#include "python/framers.h"
#include "python/keys.h"
#include "python/results.h"
#include "python/roll.h"
#include "python/watch.h"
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

/* The state of the private module that the functions are bound to. It lasts for ever. */
struct bridge {
    PyObject *calls, *remember, *count_threads, *raise_failure, *serve_unseen;
};

/* A remembered call. CONVERTED_TO is the dtype that its input must be given first, or None. */
enum { HANDLE, WORKERS, CONVERTED_TO };

/* `workers` is as the caller gave it. Unless it is positive, its meaning can change between calls.
 */
static int thread_count(const struct bridge *bridge, bool is_worth_sharing, PyObject *workers) {
    if (!is_worth_sharing) {
        return 1;
    }
    const bool is_final = workers != Py_None && PyLong_AsLong(workers) > 0;
    PyObject *count = is_final ? Py_NewRef(workers)
                               : PyObject_CallFunctionObjArgs(bridge->count_threads, workers, NULL);
    const int number = count ? (int)PyLong_AsLong(count) : -1;
    Py_XDECREF(count);
    return number;
}

static PyObject *empty_result(const void *context) {
    const struct handle *handle = context;
    Py_INCREF(handle->dtype);
    return PyArray_NewFromDescr(&PyArray_Type, handle->dtype, handle->rank, handle->shape,
                                handle->has_strides ? handle->shape + handle->rank : NULL, NULL, 0,
                                NULL);
}

static PyObject *run_call(const struct bridge *bridge, const struct handle *handle, PyObject *x,
                          PyObject *out, PyObject *workers) {
    const sangi_plan *plan = handle->plan;
    const int count = thread_count(bridge, plan_is_worth_sharing(plan), workers);
    out = handle->is_in_place ? x : out;
    PyObject *result = count < 0        ? NULL
                       : out == Py_None ? new_result(handle->result_bytes, empty_result, handle)
                                        : Py_NewRef(out);
    if (!result) {
        return NULL;
    }
    const void *input = PyArray_DATA((PyArrayObject *)x);
    void *output = PyArray_DATA((PyArrayObject *)result);
    PyThreadState *thread = plan_is_brief(plan) ? NULL : PyEval_SaveThread();
    if (handle->is_watched) {
        forget_faults();
    }
    sangi_status status = sangi_execute(plan, input, output, count);
    if (status == SANGI_OUT_OF_MEMORY && make_room()) {
        status = sangi_execute(plan, input, output, count);
    }
    const int faults = handle->is_watched && status == SANGI_OK ? faults_of(handle, output) : 0;
    if (handle->negates_zeros && status == SANGI_OK) {
        negate_zeros(handle, output);
    }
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

struct conversion {
    PyArrayObject *x;
    PyObject *dtype;
};

static PyObject *converted(const void *context) {
    const struct conversion *conversion = context;
    return PyArray_CastToType(conversion->x, (PyArray_Descr *)Py_NewRef(conversion->dtype), false);
}

static PyObject *run_remembered(const struct bridge *bridge, PyObject *call, PyObject *x) {
    const struct handle *handle = handle_of(PyTuple_GetItem(call, HANDLE));
    const struct conversion conversion = {(PyArrayObject *)x, PyTuple_GetItem(call, CONVERTED_TO)};
    x = conversion.dtype == Py_None ? Py_NewRef(x)
                                    : new_result(handle->result_bytes, converted, &conversion);
    PyObject *result =
        x ? run_call(bridge, handle, x, Py_None, PyTuple_GetItem(call, WORKERS)) : NULL;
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

/* _core/native.py describes the next five. */
static PyObject *convolve(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    const struct convolver_handle *handle =
        count == 5 ? PyCapsule_GetPointer(arguments[0], NULL) : NULL;
    if (!handle) {
        return PyErr_BadArgument(), NULL;
    }
    const int workers = thread_count(PyModule_GetState(module),
                                     handle->convolver->plan.is_worth_sharing, arguments[4]);
    return workers < 0 ? NULL
                       : run_convolver(handle, arguments[1], arguments[2], arguments[3], workers);
}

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

int _bind(void *names, void *calls, void *count_threads, void *raise_failure) {
    static PyMethodDef functions[] = {FAST_FUNCTION(convolve),
                                      FAST_FUNCTION(execute),
                                      FAST_FUNCTION(format_for),
                                      FAST_FUNCTION(make_convolver),
                                      FAST_FUNCTION(make_handle),
                                      FAST_FUNCTION(new_array),
                                      FAST_FUNCTION(repeat),
                                      FAST_FUNCTION(roll),
                                      FAST_FUNCTION(run_framer),
                                      {"handle_bytes", handle_bytes, METH_O, NULL},
                                      {"likeness", likeness, METH_O, NULL},
                                      {"make_server", make_server, METH_O, NULL},
                                      {"plan_address", plan_address, METH_O, NULL},
                                      {NULL, NULL, 0, NULL}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "sangi_backend._native",
                                     .m_size = sizeof(struct bridge), .m_methods = functions};
    const PyGILState_STATE state = PyGILState_Ensure();
    const bool is_ready = PyArray_ImportNumPyAPI() == 0 && prepare_results();
    PyObject *remember = is_ready ? PyObject_GetAttrString(calls, "remember") : NULL;
    PyObject *module = remember ? PyModule_Create(&definition) : NULL;
    if (module) {
        *(struct bridge *)PyModule_GetState(module) = (struct bridge){
            Py_NewRef(calls), remember, Py_NewRef(count_threads), Py_NewRef(raise_failure), NULL};
    }
    const bool done = module && PyDict_Update(names, PyModule_GetDict(module)) == 0;
    if (!done) {
        PyErr_WriteUnraisable(NULL);
    }
    PyGILState_Release(state);
    return done;
}
