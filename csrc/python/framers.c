/* Handles for short-time transforms and their inverses, which Ctrl-C can stop. The first input is
 * the window. A forward transform then takes two signals, and an inverse the spectra. */
#include "python/handles.h"

#include <fenv.h>

/* Runs Python's signal handlers, and hides any floating-point flags that they raise. */
static bool is_interrupted(void *context) {
    struct invocation *call = context;
    fexcept_t flags;
    fegetexceptflag(&flags, FE_ALL_EXCEPT);
    PyEval_RestoreThread(call->thread);
    call->was_interrupted = call->was_interrupted || PyErr_CheckSignals() < 0;
    call->thread = PyEval_SaveThread();
    fesetexceptflag(&flags, FE_ALL_EXCEPT);
    return call->was_interrupted;
}

static sangi_status run(const struct handle *handle, struct invocation *call) {
    const bool is_inverse = ((const struct framer *)handle->plan)->plan.request.is_inverse;
    char *const forward[] = {call->inputs[1], call->inputs[2], call->output};
    char *const inverse[] = {call->output, call->output, call->inputs[1]};
    const enum frames_outcome outcome =
        framer_run(handle->plan, call->inputs[0], is_inverse ? inverse : forward,
                   PyArray_STRIDE(call->result, 0), call->threads,
                   (struct interruption){is_interrupted, call});
    call->is_not_finite = outcome == FRAMES_NOT_FINITE;
    return outcome == FRAMES_OUT_OF_MEMORY ? SANGI_OUT_OF_MEMORY : SANGI_OK;
}

static void destroy(void *plan) { framer_destroy(plan); }

PyObject *make_framer(PyObject *module, PyObject *arguments) {
    const struct frames_request *request;
    Py_ssize_t request_bytes;
    PyArray_Descr *dtype;
    PyObject *given_shape;
    int is_worth_sharing;
    npy_intp shape[NPY_MAXDIMS];
    if (!PyArg_ParseTuple(arguments, "y#OOp", &request, &request_bytes, &dtype, &given_shape,
                          &is_worth_sharing)) {
        return NULL;
    }
    const int rank = read_integers(given_shape, shape);
    struct handle *handle = rank < 0 ? NULL : new_handle(dtype, rank, shape);
    if (!handle) {
        return NULL;
    }
    handle->plan = framer_create(request);
    handle->run = run;
    handle->destroy = destroy;
    handle->is_worth_sharing = is_worth_sharing;
    handle->is_watched = true;
    if (handle->plan && request->is_summed) {
        handle->result.shape[0] = framer_chunks(handle->plan);
    }
    return handle_or_status(handle, handle->plan ? SANGI_OK : SANGI_OUT_OF_MEMORY);
}
