/* What Python needs of an array, to hand it to a function through cffi. */
#ifndef SANGI_PYTHON_ARRAYS_H
#define SANGI_PYTHON_ARRAYS_H

#include "python/api.h"

/* _core/native.py describes these. */
PyObject *new_array(PyObject *module, PyObject *const *arguments, Py_ssize_t count);
PyObject *address_of(PyObject *module, PyObject *array);
PyObject *format_for(PyObject *module, PyObject *const *arguments, Py_ssize_t count);

#endif
