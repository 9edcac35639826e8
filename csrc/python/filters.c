/* Handles for the streaming filter, which works in place on `out`. That is in C order, and may have
 * any length along its last axis. */
#include "python/handles.h"

static sangi_status run(const struct handle *handle, struct invocation *call) {
    const npy_intp count = PyArray_DIM(call->result, PyArray_NDIM(call->result) - 1),
                   stride = PyArray_ITEMSIZE(call->result);
    return sangi_filter_run(handle->plan, call->output, call->output, count, stride,
                            count * stride);
}

static void destroy(void *filter) { sangi_filter_destroy(filter); }

PyObject *make_filter(PyObject *module, PyObject *arguments) {
    PyArrayObject *taps;
    long long channels;
    if (!PyArg_ParseTuple(arguments, "OL", &taps, &channels)) {
        return NULL;
    }
    struct handle *handle = new_handle(PyArray_DESCR(taps), 2, PyArray_DIMS(taps));
    if (!handle) {
        return NULL;
    }
    sangi_filter *filter;
    const sangi_status status = sangi_filter_create(
        &filter, precision_of(PyArray_DESCR(taps)), PyArray_ISCOMPLEX(taps) ? SANGI_COMPLEX : 0,
        channels, PyArray_DATA(taps), PyArray_DIM(taps, 1),
        PyArray_DIM(taps, 0) > 1 ? PyArray_STRIDE(taps, 0) : 0);
    handle->plan = filter, handle->run = run, handle->destroy = destroy;
    return handle_or_status(handle, status);
}
