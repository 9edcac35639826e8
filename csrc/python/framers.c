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

static sangi_status run(const struct handle *handle, struct invocation *call, char *const arrays[3],
                        int64_t chunk_stride) {
    const enum frames_outcome outcome =
        framer_run(handle->plan, call->inputs[0], arrays, chunk_stride, call->threads,
                   (struct interruption){is_interrupted, call});
    call->is_not_finite = outcome == FRAMES_NOT_FINITE;
    return outcome == FRAMES_OUT_OF_MEMORY ? SANGI_OUT_OF_MEMORY : SANGI_OK;
}

static sangi_status run_forward(const struct handle *handle, struct invocation *call) {
    return run(handle, call, (char *[]){call->inputs[1], call->inputs[2], call->output}, 0);
}

static sangi_status run_inverse(const struct handle *handle, struct invocation *call) {
    return run(handle, call, (char *[]){call->output, call->output, call->inputs[1]}, 0);
}

/* The sums start from zero. The result's first axis has one set of them for each chunk of frames.
 */
static sangi_status run_summed(const struct handle *handle, struct invocation *call) {
    const struct array_layout sums = handle->result;
    const int64_t chunk_bytes =
        PyArray_MultiplyList(sums.shape + 1, sums.rank - 1) * PyDataType_ELSIZE(sums.dtype);
    memset(call->output, 0, (size_t)(sums.shape[0] * chunk_bytes));
    return run(handle, call, (char *[]){call->inputs[1], call->inputs[2], call->output},
               chunk_bytes);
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
    handle->run = request->is_inverse ? run_inverse : request->is_summed ? run_summed : run_forward;
    handle->destroy = destroy;
    handle->is_worth_sharing = is_worth_sharing;
    handle->is_watched = true;
    if (handle->plan && request->is_summed) {
        handle->result.shape[0] = framer_chunks(handle->plan);
    }
    return handle_or_status(handle, handle->plan ? SANGI_OK : SANGI_OUT_OF_MEMORY);
}
