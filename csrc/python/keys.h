/* All that decides a call of the backend, as bytes. Only an ndarray of NumPy's own numbers, and
 * arguments of a few exact types, make a key, since others may be equal and yet be read apart. */
#ifndef SANGI_PYTHON_KEYS_H
#define SANGI_PYTHON_KEYS_H

#include "python/api.h"

/* None if the call has no key. */
PyObject *key_of(PyObject *function, PyObject *args, PyObject *kwargs);

/* The key that this one shares with the calls that differ only in shape and strides. */
PyObject *likeness(PyObject *module, PyObject *key);

#endif
