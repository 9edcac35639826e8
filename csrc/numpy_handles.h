/* A plan with the shape and dtype of its result, as a Python object, for numpy_bridge.h. */

enum { ALIGNED_BYTES = 8192 }; /* a smaller result gains less than asking for alignment costs */

struct handle {
    sangi_plan *plan;
    PyArray_Descr *dtype;
    bool is_large; /* so that its result is worth aligning */
    bool is_watched, has_strides;
    int rank;
    npy_intp shape[]; /* and then the strides */
};

static struct handle *handle_of(PyObject *capsule) { return PyCapsule_GetPointer(capsule, NULL); }

static void free_handle(struct handle *handle) {
    sangi_plan_destroy(handle->plan);
    Py_DECREF(handle->dtype);
    PyMem_Free(handle);
}

static void free_capsule(PyObject *capsule) { free_handle(handle_of(capsule)); }

static int64_t integer_at(PyObject *tuple, Py_ssize_t i) {
    return PyLong_AsLongLong(PyTuple_GetItem(tuple, i));
}

static enum format format_of(PyArray_Descr *dtype) {
    int format = PyDataType_ISNOTSWAPPED(dtype) ? NATIVE_REAL : SWAPPED_REAL;
    if (PyDataType_ISINTEGER(dtype)) {
        format += PyDataType_ISSIGNED(dtype) ? SIGNED_8 : UNSIGNED_8;
        for (npy_intp bytes = PyDataType_ELSIZE(dtype); bytes > 1; bytes /= 2) {
            format += SIGNED_16 - SIGNED_8;
        }
    }
    return (enum format)format;
}

static sangi_precision precision_of(const PyArray_Descr *dtype) {
    const int type = dtype->type_num;
    return type == NPY_FLOAT || type == NPY_CFLOAT     ? SANGI_FLOAT
           : type == NPY_DOUBLE || type == NPY_CDOUBLE ? SANGI_DOUBLE
                                                       : SANGI_LONG_DOUBLE;
}

/* The arguments of make_handle. */
enum { KIND, OPTIONS, LENGTHS, AXES, IN_SHAPE, IN_STRIDES, IN_DTYPE, SHAPE, STRIDES, DTYPE, COUNT };

static sangi_status plan_handle(struct handle *handle, PyObject *const *arguments) {
    const sangi_kind kind = (sangi_kind)PyLong_AsLong(arguments[KIND]);
    const int64_t element_bytes = PyDataType_ELSIZE(handle->dtype);
    sangi_dimension by_axis[NPY_MAXDIMS], dimensions[NPY_MAXDIMS + 1];
    int64_t bytes = element_bytes, plain[NPY_MAXDIMS], nominal[NPY_MAXDIMS + 1];
    for (int axis = handle->rank - 1; axis >= 0; axis--) {
        const int64_t length = handle->shape[axis] = integer_at(arguments[SHAPE], axis);
        by_axis[axis] = (sangi_dimension){
            length, integer_at(arguments[IN_SHAPE], axis), integer_at(arguments[IN_STRIDES], axis),
            arguments[STRIDES] == Py_None ? bytes : integer_at(arguments[STRIDES], axis)};
        plain[axis] = bytes;
        handle->shape[handle->rank + axis] = by_axis[axis].output_stride;
        if ((double)bytes * (double)length > 0x1p62) {
            return SANGI_TOO_LARGE;
        }
        bytes *= length;
    }
    handle->has_strides = arguments[STRIDES] != Py_None;
    handle->is_large = bytes >= ALIGNED_BYTES;
    const int rank = (int)PyTuple_Size(arguments[AXES]);
    int count = 0;
    for (; count < rank; count++) {
        sangi_dimension *dimension = &by_axis[integer_at(arguments[AXES], count)];
        dimensions[count] = *dimension;
        dimensions[count].length = integer_at(arguments[LENGTHS], count);
        nominal[count] = plain[dimension - by_axis];
        dimension->length = -1;
    }
    for (int axis = 0; axis < handle->rank; axis++) {
        if (by_axis[axis].length >= 0) {
            nominal[count] = plain[axis];
            dimensions[count++] = by_axis[axis];
        }
    }
    if (kind >= SANGI_DCT1 && kind <= SANGI_DST4 && PyDataType_ISCOMPLEX(handle->dtype)) {
        /* The real and the imaginary parts are a batch of two. */
        nominal[count] = element_bytes / 2;
        dimensions[count++] = (sangi_dimension){2, 2, element_bytes / 2, element_bytes / 2};
    }
    const unsigned options = (unsigned)PyLong_AsLong(arguments[OPTIONS]);
    const struct storage storage = {format_of((PyArray_Descr *)arguments[IN_DTYPE]),
                                    options & _PACKED, options & _UNIFORM ? nominal : NULL};
    handle->is_watched = options & _WATCHED;
    return plan_create(&handle->plan, kind, precision_of(handle->dtype),
                       options & ~(unsigned)(_PACKED | _WATCHED | _UNIFORM), rank, count - rank,
                       dimensions, storage);
}

/* sangi_backend/_core/native.py describes these two. */
static PyObject *make_handle(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    (void)module;
    if (count != COUNT) {
        return PyErr_BadArgument(), NULL;
    }
    const Py_ssize_t rank = PyTuple_Size(arguments[SHAPE]);
    struct handle *handle = PyMem_Malloc(sizeof *handle + 2 * (size_t)rank * sizeof *handle->shape);
    if (!handle) {
        return PyErr_NoMemory();
    }
    *handle =
        (struct handle){.dtype = (PyArray_Descr *)Py_NewRef(arguments[DTYPE]), .rank = (int)rank};
    const sangi_status status = plan_handle(handle, arguments);
    PyObject *capsule = status == SANGI_OK ? PyCapsule_New(handle, NULL, free_capsule) : NULL;
    if (!capsule) {
        free_handle(handle);
    }
    return status == SANGI_OK ? capsule : PyLong_FromLong(status);
}

static PyObject *plan_address(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    const struct handle *handle = count == 1 ? handle_of(arguments[0]) : NULL;
    (void)module;
    return handle ? PyLong_FromVoidPtr(handle->plan) : (PyErr_BadArgument(), NULL);
}
