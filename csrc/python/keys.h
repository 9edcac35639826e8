/* The key of a remembered call: the server, the input's layout and the other arguments, as bytes.
 * A call has one only if its input is an ndarray of NumPy's own numbers, and its arguments are of a
 * few exact types. Values of other types can compare equal and yet mean different things. */
#ifndef SANGI_PYTHON_KEYS_H
#define SANGI_PYTHON_KEYS_H

#include "python/api.h"

/* One call of a server. */
struct lookup {
    PyObject *server, *method; /* only their addresses count; the second may be NULL */
    PyObject *args, *kwargs;   /* the second may be NULL */
    PyArrayObject *x, *out;    /* which key_of finds: the input, and one other array or NULL */
};

/* None if the call has no key. */
PyObject *key_of(struct lookup *lookup);

/* The key with its shape and strides blanked out, so that it matches any array of that rank. */
PyObject *without_shape(PyObject *module, PyObject *key);

#endif
