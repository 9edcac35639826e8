/* The key of a remembered call: the function, the input's layout and the other arguments, as bytes.
 * A call has one only if its input is an ndarray of NumPy's own numbers, and its arguments are of a
 * few exact types. Values of other types can compare equal and yet mean different things. */
#ifndef SANGI_PYTHON_KEYS_H
#define SANGI_PYTHON_KEYS_H

#include "python/api.h"

/* None if the call has no key. */
PyObject *key_of(PyObject *function, PyObject *args, PyObject *kwargs);

/* The key with its shape and strides blanked out, so that it matches any array of that rank. */
PyObject *without_shape(PyObject *module, PyObject *key);

#endif
