#include "python/handles.h"

#include "python/results.h"

/* Python has checked every rank and axis. NOLINTBEGIN(clang-analyzer-security.ArrayBound) */

static void free_handle(struct handle *handle) {
    sangi_plan_destroy(handle->plan);
    Py_DECREF(handle->dtype);
    PyMem_Free(handle);
}

static void free_capsule(PyObject *capsule) { free_handle(handle_of(capsule)); }

static int64_t real_bytes_of(const PyArray_Descr *dtype) {
    return PyDataType_ELSIZE(dtype) / (PyDataType_ISCOMPLEX(dtype) ? 2 : 1);
}

/* By size: on Windows NumPy's long double is a double, even if the compiler's is not. */
sangi_precision precision_of(const PyArray_Descr *dtype) {
    return real_bytes_of(dtype) == sizeof(float)    ? SANGI_FLOAT
           : real_bytes_of(dtype) == sizeof(double) ? SANGI_DOUBLE
                                                    : SANGI_LONG_DOUBLE;
}

enum format format_of(PyArray_Descr *dtype, sangi_precision precision) {
    int format = PyDataType_ISNOTSWAPPED(dtype) ? NATIVE_REAL : SWAPPED_REAL;
    if (!PyDataType_ISINTEGER(dtype)) {
        format += precision_of(dtype) == precision ? 0 : NARROW_REAL;
    } else {
        format += PyDataType_ISSIGNED(dtype) ? SIGNED_8 : UNSIGNED_8;
        for (npy_intp bytes = PyDataType_ELSIZE(dtype); bytes > 1; bytes /= 2) {
            format += SIGNED_16 - SIGNED_8;
        }
    }
    return (enum format)format;
}

/* What a handle is made from, besides its result's dtype. */
struct handle_request {
    sangi_kind kind;
    unsigned options;
    PyArray_Descr *input_dtype;
    int rank, axis_count;
    bool has_strides; /* for the result, which is otherwise C-contiguous */
    int64_t axes[NPY_MAXDIMS], lengths[NPY_MAXDIMS];
    sangi_dimension by_axis[NPY_MAXDIMS]; /* each with the result's length */
};

static sangi_status plan_handle(struct handle *handle, struct handle_request *request) {
    const int64_t element_bytes = PyDataType_ELSIZE(handle->dtype);
    sangi_dimension *by_axis = request->by_axis, dimensions[NPY_MAXDIMS + 1];
    int64_t bytes = element_bytes, plain[NPY_MAXDIMS], nominal[NPY_MAXDIMS + 1];
    for (int axis = request->rank - 1; axis >= 0; axis--) {
        const int64_t length = handle->shape[axis] = by_axis[axis].length;
        by_axis[axis].output_stride = request->has_strides ? by_axis[axis].output_stride : bytes;
        plain[axis] = bytes;
        handle->shape[request->rank + axis] = by_axis[axis].output_stride;
        if ((double)bytes * (double)length > 0x1p62) {
            return SANGI_TOO_LARGE;
        }
        bytes *= length;
    }
    handle->result_bytes = bytes;
    int count = 0;
    for (; count < request->axis_count; count++) {
        const int64_t axis = request->axes[count];
        dimensions[count] = by_axis[axis];
        dimensions[count].length = request->lengths[count];
        nominal[count] = plain[axis];
        by_axis[axis].length = -1;
    }
    for (int axis = 0; axis < request->rank; axis++) {
        if (by_axis[axis].length >= 0) {
            nominal[count] = plain[axis];
            dimensions[count++] = by_axis[axis];
        }
    }
    const sangi_kind kind = request->kind;
    const bool splits =
        kind >= SANGI_DCT1 && kind <= SANGI_DST4 && PyDataType_ISCOMPLEX(handle->dtype);
    if (splits) { /* the real and the imaginary parts are a batch of two */
        nominal[count] = element_bytes / 2;
        dimensions[count++] = (sangi_dimension){2, 2, element_bytes / 2, element_bytes / 2};
    }
    const unsigned options = request->options;
    const sangi_precision precision =
        options & _WIDENED ? SANGI_DOUBLE : precision_of(handle->dtype);
    const struct storage storage = {.format = format_of(request->input_dtype, precision),
                                    .is_narrow = options & _WIDENED,
                                    .is_packed = options & _PACKED,
                                    .nominal_strides =
                                        options & (_UNIFORM | _IN_PLACE) ? nominal : NULL,
                                    .uniform_sequences = options & _UNIFORM ? 1 + splits : 0};
    for (bool may_retry = true;; may_retry = false) {
        const sangi_status status =
            plan_create(&handle->plan, kind, precision, options & (_PACKED - 1),
                        request->axis_count, count - request->axis_count, dimensions, storage);
        if (status != SANGI_OUT_OF_MEMORY || !may_retry || !make_room()) {
            return status;
        }
    }
}

/* The first result of each transform tells of all, but to reals an infinity in the imaginary parts
 * of the first bins can reach only some rows. The bins to negate are the first and the middle. The
 * longest loop comes last, since short ones would take a call for every few results. */
static void find_loops(struct handle *handle, const struct handle_request *request) {
    const bool is_complex = PyDataType_ISCOMPLEX(handle->dtype);
    const npy_intp *strides = handle->shape + handle->rank;
    const int64_t last = request->axes[request->axis_count - 1];
    npy_intp *loop = handle->loops = handle->shape + 2 * (ptrdiff_t)handle->rank;
    loop[0] = loop[1] = 1;
    for (int axis = 0; axis < handle->rank; axis++) {
        const npy_intp n = handle->shape[axis];
        const bool is_summed = is_complex ? request->by_axis[axis].length < 0 : axis == last;
        const npy_intp count = !is_summed ? n : handle->negates_zeros ? 2 - n % 2 : 1;
        if (count != 1) {
            npy_intp *place = count > loop[0] ? loop + 2 : loop;
            loop += 2;
            loop[0] = loop[-2], loop[1] = loop[-1];
            place[0] = count, place[1] = strides[axis] * (is_summed ? n / 2 : 1);
        }
    }
    handle->loop_count = (int)(loop - handle->loops) / 2 + 1;
    handle->real_bytes = real_bytes_of(handle->dtype);
    handle->second_real = is_complex                ? handle->real_bytes
                          : handle->shape[last] > 1 ? strides[last]
                                                    : 0;
}

/* A capsule, or the status if the plan fails. */
static PyObject *create_handle(struct handle_request *request, PyObject *dtype) {
    struct handle *handle =
        PyMem_Malloc(sizeof *handle + (4 * (size_t)request->rank + 2) * sizeof *handle->shape);
    if (!handle) {
        return PyErr_NoMemory();
    }
    *handle = (struct handle){.dtype = (PyArray_Descr *)Py_NewRef(dtype),
                              .is_watched = request->options & _WATCHED,
                              .is_in_place = request->options & _IN_PLACE,
                              .negates_zeros = (request->options & (SANGI_REAL_INPUT | _WATCHED)) ==
                                               SANGI_REAL_INPUT,
                              .has_strides = request->has_strides,
                              .rank = request->rank};
    const sangi_status status = plan_handle(handle, request);
    if (status == SANGI_OK) {
        find_loops(handle, request);
    }
    PyObject *capsule = status == SANGI_OK ? PyCapsule_New(handle, NULL, free_capsule) : NULL;
    if (!capsule) {
        free_handle(handle);
    }
    return status == SANGI_OK ? capsule : PyLong_FromLong(status);
}

static void start_request(struct handle_request *request, PyObject *kind, PyObject *options,
                          PyObject *axes) {
    request->kind = (sangi_kind)PyLong_AsLong(kind);
    request->options = (unsigned)PyLong_AsLong(options);
    request->axis_count = (int)PyTuple_Size(axes);
    for (int i = 0; i < request->axis_count; i++) {
        request->axes[i] = integer_at(axes, i);
    }
}

PyObject *handle_by_pattern(PyObject *pattern, PyArrayObject *x) {
    struct handle_request request;
    start_request(&request, PyTuple_GetItem(pattern, KIND), PyTuple_GetItem(pattern, OPTIONS),
                  PyTuple_GetItem(pattern, AXES));
    request.input_dtype = PyArray_DESCR(x);
    request.rank = PyArray_NDIM(x);
    request.has_strides = false;
    for (int axis = 0; axis < request.rank; axis++) {
        const int64_t length = PyArray_DIM(x, axis);
        request.by_axis[axis] = (sangi_dimension){length, length, PyArray_STRIDE(x, axis), 0};
    }
    for (int i = 0; i < request.axis_count; i++) {
        int64_t *length = &request.by_axis[request.axes[i]].length;
        const bool is_halved = i == request.axis_count - 1 && !(request.options & _PACKED);
        request.lengths[i] = *length;
        if (is_halved && (request.kind == SANGI_RFFT || request.kind == SANGI_IHFFT)) {
            *length = *length / 2 + 1;
        } else if (is_halved && (request.kind == SANGI_IRFFT || request.kind == SANGI_HFFT)) {
            request.lengths[i] = *length = 2 * (*length - 1);
        }
    }
    return create_handle(&request, PyTuple_GetItem(pattern, DTYPE));
}

PyObject *make_handle(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    (void)module;
    if (count != COUNT) {
        return PyErr_BadArgument(), NULL;
    }
    struct handle_request request;
    start_request(&request, arguments[KIND], arguments[OPTIONS], arguments[AXES]);
    request.input_dtype = (PyArray_Descr *)arguments[IN_DTYPE];
    request.rank = (int)PyTuple_Size(arguments[SHAPE]);
    request.has_strides = arguments[STRIDES] != Py_None;
    for (int i = 0; i < request.axis_count; i++) {
        request.lengths[i] = integer_at(arguments[LENGTHS], i);
    }
    for (int axis = 0; axis < request.rank; axis++) {
        request.by_axis[axis] = (sangi_dimension){
            integer_at(arguments[SHAPE], axis), integer_at(arguments[IN_SHAPE], axis),
            integer_at(arguments[IN_STRIDES], axis),
            request.has_strides ? integer_at(arguments[STRIDES], axis) : 0};
    }
    return create_handle(&request, arguments[DTYPE]);
}

/* NOLINTEND(clang-analyzer-security.ArrayBound) */

PyObject *handle_bytes(PyObject *module, PyObject *capsule) {
    const struct handle *handle = handle_of(capsule);
    (void)module;
    return handle ? PyLong_FromLongLong(plan_bytes(handle->plan)) : NULL;
}

PyObject *plan_address(PyObject *module, PyObject *capsule) {
    const struct handle *handle = handle_of(capsule);
    (void)module;
    return handle ? PyLong_FromVoidPtr(handle->plan) : NULL;
}
