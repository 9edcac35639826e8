/* Transforms for code that Numba has compiled, which may not hold the GIL.
 *
 * A slot holds a call's key and its handle, as _numba/plans.py returns them. A thread takes that
 * entry out while it uses it, so nobody else can free it. The address of its stack gives each
 * thread other slots. Only a call that is not in its slot needs the GIL. */
#include "python/handles.h"

#include "system/atomic.h"

enum { SLOTS = 251 };

static atomic slots[SLOTS];

/* Lets go of an entry, and gives the one for a key, if there is a key. */
static PyObject *exchange_entry(PyObject *old, const int64_t *key, sangi_status status) {
    const PyGILState_STATE state = PyGILState_Ensure();
    PyObject *plans = key ? PyImport_ImportModule("sangi_backend._numba.plans") : NULL;
    PyObject *entry =
        plans ? PyObject_CallMethod(plans, "plan", "y#", key + 1, (Py_ssize_t)(*key * sizeof *key))
              : NULL;
    Py_XDECREF(plans);
    Py_XDECREF(old);
    if (status != SANGI_OK) {
        PyErr_NoMemory();
    }
    PyGILState_Release(state);
    return entry;
}

int run_compiled(const int64_t *key, char *input, char *output, int wants_shape) {
    uint64_t hash = (uintptr_t)&key >> 16;
    for (int64_t i = 1; i <= *key; i++) {
        hash = hash * 31 + (uint64_t)key[i];
    }
    atomic *slot = &slots[hash % SLOTS];
    const int64_t held = atomic_read(slot), bytes = *key * (int64_t)sizeof *key;
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    PyObject *entry = atomic_replace(slot, held, 0) ? (PyObject *)(intptr_t)held : NULL;
    PyObject *known = entry ? PyTuple_GetItem(entry, 0) : NULL;
    if (!known || PyBytes_Size(known) != bytes ||
        memcmp(PyBytes_AsString(known), key + 1, (size_t)bytes) != 0) {
        entry = exchange_entry(entry, key, SANGI_OK);
    }
    if (!entry) {
        return -1;
    }
    const struct handle *handle = (struct handle *)PyTuple_GetItem(entry, 1);
    sangi_status status = SANGI_OK;
    if (wants_shape) {
        memcpy(output, handle->result.shape, (size_t)handle->result.rank * sizeof(npy_intp));
    } else {
        status = handle->run(handle, &(struct invocation){{input}, output, .threads = 1});
    }
    if (status != SANGI_OK || !atomic_replace(slot, 0, (intptr_t)entry)) {
        exchange_entry(entry, NULL, status);
    }
    return status != SANGI_OK;
}
