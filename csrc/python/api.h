/* The C APIs of CPython and NumPy, as every file of the extension sees them. It comes first. */
#ifndef SANGI_PYTHON_API_H
#define SANGI_PYTHON_API_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#define NPY_TARGET_VERSION NPY_2_0_API_VERSION
#define PY_ARRAY_UNIQUE_SYMBOL sangi_numpy_api
#ifndef OWNS_NUMPY_API /* one file holds the table of NumPy's functions, for all */
#define NO_IMPORT_ARRAY
#endif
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

#define AS_FUNCTION(name) (PyCFunction)(void (*)(void))(name)

#endif
