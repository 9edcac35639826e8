/* Handles for linear convolutions. Their inputs are the signal and the taps. */
#include "python/handles.h"

static sangi_status run(const struct handle *handle, struct invocation *call) {
    bool is_finite = true;
    const sangi_status status = convolver_run(handle->plan, call->inputs[0], call->inputs[1],
                                              call->output, call->threads, &is_finite);
    call->is_not_finite = !is_finite;
    return status;
}

static void destroy(void *plan) { convolver_destroy(plan); }

PyObject *make_convolver(PyObject *module, PyObject *arguments) {
    sangi_convolution_dimension dimensions[NPY_MAXDIMS];
    struct linear_request request = {.dimensions = dimensions};
    PyObject *given_dimensions, *given_shape;
    PyArray_Descr *signal, *taps, *dtype;
    int descends;
    if (!PyArg_ParseTuple(arguments, "IiOOOOOipid", &request.options, &request.rank,
                          &given_dimensions, &signal, &taps, &dtype, &given_shape, &request.order,
                          &descends, &request.boundary, &request.fill)) {
        return NULL;
    }
    const sangi_precision precision = PyDataType_ISINTEGER(dtype) || request.options & _WIDENED
                                          ? SANGI_DOUBLE
                                          : precision_of(dtype);
    npy_intp shape[NPY_MAXDIMS], items[NPY_MAXDIMS];
    request.total_rank = read_integers(given_shape, shape);
    request.descends = descends;
    request.is_in_place = request.options & _IN_PLACE;
    request.options &= ~(unsigned)(_WIDENED | _IN_PLACE);
    request.signal_format = format_of(signal, precision);
    request.taps_format = format_of(taps, precision);
    request.output_format = format_of(dtype, precision);
    for (int d = 0; d < request.total_rank; d++) {
        read_integers(PyTuple_GetItem(given_dimensions, d), items);
        dimensions[d] = (sangi_convolution_dimension){items[0], items[1], items[2], items[3],
                                                      items[4], items[5], items[6]};
    }
    struct handle *handle = PyErr_Occurred() ? NULL : new_handle(dtype, request.total_rank, shape);
    if (!handle) {
        return NULL;
    }
    struct convolver *convolver;
    const sangi_status status = convolver_create(&convolver, precision, request);
    if (status == SANGI_OK) {
        handle->plan = convolver, handle->run = run, handle->destroy = destroy;
        handle->is_brief = convolver->plan.is_brief;
        handle->is_worth_sharing = convolver->plan.is_worth_sharing;
        handle->is_watched = true;
        handle->size = convolver->plan.scratch_bytes;
        handle->cycles = convolver->plan.cost;
    }
    return handle_or_status(handle, status);
}
