/* A server is a callable that runs a remembered call without entering Python, and hands any other
 * to a Python function. In Python, finding the call would take longer than a transform of 500
 * points. Every way in has a server: the backend, the public functions, the engines and the patch.
 */
#include "python/handles.h"
#include "python/keys.h"

/* The functions are bound to a tuple of these. */
enum { STORE, SERVE_UNSEEN, OPEN_BLOCKS, IS_OFF };

/* A remembered call is a tuple too. CONVERTED_TO is the dtype to convert the input to, or None. A
 * pattern, which serves other shapes, has make_handle's first argument instead of a handle. */
enum { HANDLE, WORKERS, CONVERTED_TO, TAKES_OUT };

/* A new reference, which keeps the plan alive if another thread clears the store. */
static PyObject *find_call(PyObject *store, PyObject *key) {
#ifdef Py_GIL_DISABLED
    PyObject *call;
    return PyDict_GetItemRef(store, key, &call) > 0 ? call : NULL;
#else
    return Py_XNewRef(PyDict_GetItem(store, key));
#endif
}

/* The lowest byte of an array that is not empty, or else the byte after its highest. */
static uintptr_t bound_of(PyArrayObject *array, bool is_upper) {
    uintptr_t bound = (uintptr_t)PyArray_DATA(array) + (is_upper ? PyArray_ITEMSIZE(array) : 0);
    for (int axis = 0; axis < PyArray_NDIM(array); axis++) {
        const npy_intp reach = (PyArray_DIM(array, axis) - 1) * PyArray_STRIDE(array, axis);
        bound += (reach > 0) == is_upper ? (uintptr_t)reach : 0;
    }
    return bound;
}

/* A key tells neither which argument its second array is, nor where the arrays lie. The input of a
 * watched call must outlast it, in case its library is to answer after all. */
static bool suits(PyObject *call, const struct lookup *lookup) {
    PyArrayObject *x = lookup->x, *out = lookup->out;
    if (!out || PyTuple_GetItem(call, TAKES_OUT) != Py_True) {
        return !out;
    }
    return out == x ? !((struct handle *)PyTuple_GetItem(call, HANDLE))->is_watched
                    : bound_of(x, true) <= bound_of(out, false) ||
                          bound_of(out, true) <= bound_of(x, false);
}

static PyObject *run_remembered(PyObject *call, const struct lookup *lookup) {
    PyObject *dtype = PyTuple_GetItem(call, CONVERTED_TO), *result = NULL;
    PyArrayObject *x = lookup->x;
    PyArrayObject *converted = dtype == Py_None ? NULL : new_array_like(x, (PyArray_Descr *)dtype);
    if (dtype == Py_None || (converted && PyArray_CopyInto(converted, x) == 0)) {
        PyObject *input = (PyObject *)(converted ? converted : x);
        result = run_handle((struct handle *)PyTuple_GetItem(call, HANDLE),
                            lookup->out ? (PyObject *)lookup->out : Py_None,
                            PyTuple_GetItem(call, WORKERS), &input, 1);
    }
    Py_XDECREF(converted);
    return result;
}

/* Plans and remembers a call that differs from a known one only in its shape, since checking it in
 * Python would take longer than planning it. NULL, perhaps with an exception, if it cannot. */
static PyObject *derive_call(PyObject *store, PyObject *key, PyArrayObject *x) {
    PyObject *blank =
        PyArray_IS_C_CONTIGUOUS(x) && PyArray_SIZE(x) ? without_shape(NULL, key) : NULL;
    PyObject *pattern = blank ? find_call(store, blank) : NULL;
    PyObject *handle = pattern ? handle_for_array(PyTuple_GetItem(pattern, HANDLE), x) : NULL;
    PyObject *call =
        handle && !PyLong_Check(handle)
            ? PyTuple_Pack(4, handle, PyTuple_GetItem(pattern, WORKERS), Py_None, Py_False)
            : NULL;
    PyObject *done = call ? PyObject_CallMethod(store, "remember", "OOL", key, call,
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

/* The result of a remembered call, or else its key, or None. */
static PyObject *repeat(PyObject *store, struct lookup *lookup) {
    PyObject *key = key_of(lookup);
    if (!key || key == Py_None) {
        return key;
    }
    PyObject *call = find_call(store, key), *answer = NULL;
    call = call ? call : derive_call(store, key, lookup->x);
    if (call && suits(call, lookup)) {
        answer = run_remembered(call, lookup);
    } else if (!PyErr_Occurred()) {
        answer = Py_NewRef(key);
    }
    Py_XDECREF(call);
    Py_DECREF(key);
    return answer;
}

static PyObject *answer(PyObject *server, PyObject *method, PyObject *args, PyObject *kwargs) {
    struct lookup lookup = {server, method, args, kwargs};
    PyObject *is_off = PyList_Size(PyTuple_GetItem(server, OPEN_BLOCKS))
                           ? PyObject_CallNoArgs(PyTuple_GetItem(server, IS_OFF))
                           : NULL;
    PyObject *found =
        is_off == Py_True ? Py_NewRef(Py_None) : repeat(PyTuple_GetItem(server, STORE), &lookup);
    if (is_off) {
        Py_DECREF(is_off);
    }
    if (!found || PyArray_CheckExact(found)) {
        return found;
    }
    PyObject *named = kwargs ? Py_NewRef(kwargs) : PyDict_New();
    PyObject *result = named ? PyObject_CallFunctionObjArgs(PyTuple_GetItem(server, SERVE_UNSEEN),
                                                            found, args, named, method, NULL)
                             : NULL;
    Py_XDECREF(named);
    Py_DECREF(found);
    return result;
}

static PyObject *serve_call(PyObject *server, PyObject *args, PyObject *kwargs) {
    return answer(server, NULL, args, kwargs);
}

static PyObject *serve_method(PyObject *server, PyObject *const *arguments, Py_ssize_t count) {
    return count == 3 ? answer(server, arguments[0], arguments[1], arguments[2])
                      : (PyErr_BadArgument(), NULL);
}

PyObject *make_server(PyObject *module, PyObject *server) {
    static PyMethodDef definition = {"serve", AS_FUNCTION(serve_call),
                                     METH_VARARGS | METH_KEYWORDS};
    return PyCFunction_New(&definition, server);
}

PyObject *make_backend(PyObject *module, PyObject *server) {
    static PyMethodDef definition = {"__ua_function__", AS_FUNCTION(serve_method), METH_FASTCALL};
    return PyCFunction_New(&definition, server);
}
