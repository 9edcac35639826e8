/* numpy.roll as one copy, for fftshift and ifftshift. */
#ifndef SANGI_PYTHON_ROLL_H
#define SANGI_PYTHON_ROLL_H

#include "python/api.h"

/* _core/native.py describes it. */
PyObject *roll(PyObject *module, PyObject *const *arguments, Py_ssize_t count);

#endif
