/* Gives Python the functions of the extension that are written against its own API. Passing a short
 * call through cffi would take longer than its transform. */
#include "python/bridge.h"

#include "python/handles.h"
#include "python/keys.h"

static PyObject *execute(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    return run_handle((struct handle *)arguments[0], arguments[1], arguments[2], arguments + 3,
                      count - 3);
}

static PyObject *empty_like(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    return (PyObject *)new_array_like((PyArrayObject *)arguments[0], (PyArray_Descr *)arguments[1]);
}

#define FUNCTION(name, convention) {#name, AS_FUNCTION(name), convention, NULL}

int _bind(void *names, void *count_threads, void *track) {
    static PyMethodDef functions[] = {FUNCTION(empty_like, METH_FASTCALL),
                                      FUNCTION(execute, METH_FASTCALL),
                                      FUNCTION(format_for, METH_VARARGS),
                                      FUNCTION(make_backend, METH_O),
                                      FUNCTION(make_convolver, METH_VARARGS),
                                      FUNCTION(make_filter, METH_VARARGS),
                                      FUNCTION(make_framer, METH_VARARGS),
                                      FUNCTION(make_handle, METH_VARARGS),
                                      FUNCTION(make_server, METH_O),
                                      FUNCTION(run_channels, METH_VARARGS),
                                      FUNCTION(share, METH_VARARGS),
                                      FUNCTION(without_shape, METH_O),
                                      {0}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "sangi_backend._native",
                                     .m_methods = functions};
    const PyGILState_STATE state = PyGILState_Ensure();
    const bool is_ready =
        prepare_results((track_function *)track) && prepare_handles(count_threads);
    PyObject *module = is_ready ? PyModule_Create(&definition) : NULL;
    PyObject *entry =
        module ? PyCapsule_New(run_compiled, "sangi_backend._core.native.run_compiled", NULL)
               : NULL;
    const bool done = entry && PyDict_SetItemString(names, "run_compiled", entry) == 0 &&
                      PyDict_Update(names, PyModule_GetDict(module)) == 0;
    if (!done) {
        PyErr_WriteUnraisable(NULL);
    }
    PyGILState_Release(state);
    return done;
}
