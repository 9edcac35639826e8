/* Running a short-time transform on arrays, in a way that Ctrl-C can stop. */
#ifndef SANGI_PYTHON_FRAMERS_H
#define SANGI_PYTHON_FRAMERS_H

#include "python/api.h"

/* _core/native.py describes these. */
PyObject *run_framer(PyObject *module, PyObject *const *arguments, Py_ssize_t count);
PyObject *new_array(PyObject *module, PyObject *const *arguments, Py_ssize_t count);
PyObject *format_for(PyObject *module, PyObject *const *arguments, Py_ssize_t count);

#endif
