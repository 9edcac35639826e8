/* Handles for the transforms of sangi.h. To match NumPy and SciPy, some runs end with a visit to
 * the first results of each transform. NumPy's callers must hear of an infinity, and SciPy gives
 * the self-conjugate bins of real input an imaginary part of -0. */
#include "python/handles.h"

#include <math.h>

#include "system/compiler.h"

enum { SHORT_LOOP = 8 };

/* Python has checked every rank and axis. NOLINTBEGIN(clang-analyzer-security.ArrayBound) */

static ALWAYS_INLINE bool is_finite(const char *address, int64_t real_bytes) {
    float single;
    double twice;
    long double extended;
    if (real_bytes == sizeof single) {
        memcpy(&single, address, sizeof single);
        return isfinite(single);
    }
    if (real_bytes == sizeof twice) {
        memcpy(&twice, address, sizeof twice);
        return isfinite(twice);
    }
    memcpy(&extended, address, sizeof extended);
    return isfinite(extended);
}

static ALWAYS_INLINE void write_negative_zero(char *address, int64_t real_bytes) {
    if (real_bytes == sizeof(float)) {
        memcpy(address, &(float){-0.0F}, sizeof(float));
    } else if (real_bytes == sizeof(double)) {
        memcpy(address, &(double){-0.0}, sizeof(double));
    } else {
        memcpy(address, &(long double){-0.0L}, sizeof(long double));
    }
}

/* An infinite sample need not raise a flag, but it always spoils one of the first two reals of its
 * result. Those are the parts of bin 0, or else two samples, of which the second depends on every
 * imaginary part. Returns whether they are all finite. */
static ALWAYS_INLINE bool visit_results(const struct handle *handle, char *output,
                                        int64_t real_bytes) {
    const struct loop inner = handle->loops[0];
    const int64_t second = handle->second_real;
    const bool is_watched = handle->is_watched;
    for (int64_t run = 0; run < handle->runs; run++) {
        char *start = output + loop_offset(handle->loops + 1, run, DESTINATION);
        for (int64_t i = 0; i < inner.count; i++) {
            char *first = start + i * inner.strides[DESTINATION];
            if (!is_watched) {
                write_negative_zero(first + second, real_bytes);
            } else if (!is_finite(first, real_bytes) || !is_finite(first + second, real_bytes)) {
                return false;
            }
        }
    }
    return true;
}

static sangi_status run(const struct handle *handle, struct invocation *call) {
    const sangi_status status =
        sangi_execute(handle->plan, call->inputs[0], call->output, call->threads);
    if (status == SANGI_OK && handle->runs) {
        /* Floats are the quickest to transform, so they get a loop of their own. */
        const int64_t real_bytes = real_bytes_of(handle->result.dtype);
        call->is_not_finite = real_bytes == sizeof(float)
                                  ? !visit_results(handle, call->output, sizeof(float))
                                  : !visit_results(handle, call->output, real_bytes);
    }
    return status;
}

static void destroy(void *plan) { sangi_plan_destroy(plan); }

/* Chooses the results to visit. A watched call needs only the first of each transform. In real
 * output it needs the first of every row, since an infinite imaginary part may reach only some.
 * The zeros to negate are in the DC and Nyquist bins. */
static void find_loops(struct handle *handle, const bool *is_transformed, npy_intp last_axis) {
    const struct array_layout result = handle->result;
    const bool is_complex = PyDataType_ISCOMPLEX(result.dtype);
    struct loop given[NPY_MAXDIMS], *loops = handle->loops;
    for (int axis = 0; axis < result.rank; axis++) {
        const int64_t n = result.shape[axis], stride = result.strides[axis];
        given[axis] = (is_complex ? is_transformed[axis] : axis == last_axis)
                          ? (struct loop){handle->is_watched ? 1 : 2 - n % 2, {0, n / 2 * stride}}
                          : (struct loop){n, {0, stride}};
    }
    const int count = simplify_loops(given, result.rank, loops);
    /* Memory order is best, but a short loop innermost would be all overhead. */
    for (int i = 1; i < count && loops[0].count < SHORT_LOOP; i++) {
        const struct loop loop = loops[i];
        if (loop.count > loops[0].count) {
            loops[i] = loops[0], loops[0] = loop;
        }
    }
    handle->runs = count_iterations(loops + 1, count - 1);
    handle->second_real = is_complex                    ? real_bytes_of(result.dtype)
                          : result.shape[last_axis] > 1 ? result.strides[last_axis]
                                                        : 0;
}

int64_t result_length(sangi_kind kind, unsigned options, int64_t n) {
    const bool is_halved = (kind == SANGI_RFFT || kind == SANGI_IHFFT) && !(options & _PACKED);
    return is_halved ? n / 2 + 1 : kind == SANGI_STEREO ? 2 * (n / 2 + 1) : n;
}

/* `transform` is the tuple that make_handle takes first. With no `lengths` the input's are used,
 * and with no `strides` the result is in C order. */
static PyObject *create_handle(PyObject *transform, const struct array_layout *input,
                               PyObject *lengths, PyObject *strides) {
    sangi_kind kind;
    unsigned options;
    PyObject *given_axes;
    PyArray_Descr *dtype;
    struct handle *handle =
        PyArg_ParseTuple(transform, "iIOO", &kind, &options, &given_axes, &dtype)
            ? new_handle(dtype, input->rank, input->shape)
            : NULL;
    if (!handle) {
        return NULL;
    }
    /* The plan's dimensions are the transformed axes, and then those of the batch. */
    npy_intp axes[NPY_MAXDIMS], points[NPY_MAXDIMS], *shape = handle->result.shape;
    bool is_transformed[NPY_MAXDIMS] = {false};
    const int rank = read_integers(given_axes, axes);
    const npy_intp last = axes[rank - 1];
    for (int i = 0; i < rank; i++) {
        is_transformed[axes[i]] = true;
        points[i] = shape[axes[i]];
    }
    if (lengths != Py_None) {
        read_integers(lengths, points);
    } else if ((kind == SANGI_IRFFT || kind == SANGI_HFFT) && !(options & _PACKED)) {
        points[rank - 1] = 2 * (shape[last] - 1);
    }
    int count = rank;
    for (int axis = 0; axis < input->rank; axis++) {
        if (!is_transformed[axis]) {
            axes[count] = axis, points[count++] = shape[axis];
        }
    }
    for (int i = 0; i < rank; i++) {
        shape[axes[i]] = axes[i] == last ? result_length(kind, options, points[i]) : points[i];
    }

    npy_intp dense[NPY_MAXDIMS], bytes = PyDataType_ELSIZE(dtype);
    for (int axis = count - 1; axis >= 0; axis--) {
        if ((double)bytes * (double)shape[axis] > (double)(NPY_MAX_INTP / 2)) {
            return handle_or_status(handle, SANGI_TOO_LARGE);
        }
        dense[axis] = bytes;
        bytes *= shape[axis];
    }
    npy_intp *steps = memcpy(shape + count, dense, (size_t)count * sizeof *dense);
    if (strides != Py_None) {
        read_integers(strides, steps);
    }
    sangi_dimension dimensions[NPY_MAXDIMS + 1];
    int64_t nominal[NPY_MAXDIMS + 1];
    for (int i = 0; i < count; i++) {
        const npy_intp axis = axes[i];
        dimensions[i] =
            (sangi_dimension){points[i], input->shape[axis], input->strides[axis], steps[axis]};
        nominal[i] = dense[axis];
    }
    /* A cosine or sine transform takes the real and the imaginary parts as a batch of two. */
    const bool splits = kind >= SANGI_DCT1 && kind <= SANGI_DST4 && PyDataType_ISCOMPLEX(dtype);
    nominal[count] = real_bytes_of(dtype);
    dimensions[count] = (sangi_dimension){2, 2, nominal[count], nominal[count]};

    const sangi_precision precision = options & _WIDENED ? SANGI_DOUBLE : precision_of(dtype);
    const struct storage storage = {.format = format_of(input->dtype, precision),
                                    .rounds_to_float = options & _WIDENED,
                                    .is_packed = options & _PACKED,
                                    .nominal_strides =
                                        options & (_UNIFORM | _IN_PLACE) ? nominal : NULL,
                                    .uniform_sequences = options & _UNIFORM ? 1 + splits : 0};
    sangi_plan *plan;
    const sangi_status status = plan_create(&plan, kind, precision, options & (_PACKED - 1), rank,
                                            count - rank + splits, dimensions, storage);
    if (status == SANGI_OK) {
        handle->plan = plan, handle->run = run, handle->destroy = destroy;
        handle->is_brief = plan_is_brief(plan);
        handle->is_worth_sharing = plan_is_worth_sharing(plan);
        handle->is_watched = options & _WATCHED;
        handle->is_in_place = options & _IN_PLACE;
        handle->size = plan_bytes(plan);
        handle->result.strides = steps;
        if (options & (SANGI_REAL_INPUT | _WATCHED)) {
            find_loops(handle, is_transformed, last);
        }
        handle->result.strides = strides == Py_None ? NULL : steps; /* NULL is quicker for NumPy */
    }
    return handle_or_status(handle, status);
}

/* NOLINTEND(clang-analyzer-security.ArrayBound) */

PyObject *handle_for_array(PyObject *transform, PyArrayObject *x) {
    const struct array_layout input = {PyArray_DESCR(x), PyArray_NDIM(x), PyArray_DIMS(x),
                                       PyArray_STRIDES(x)};
    return create_handle(transform, &input, Py_None, Py_None);
}

PyObject *make_handle(PyObject *module, PyObject *arguments) {
    npy_intp shape[NPY_MAXDIMS], strides[NPY_MAXDIMS];
    struct array_layout input = {.shape = shape, .strides = strides};
    PyObject *transform, *lengths, *given_shape, *given_strides, *result_strides;
    if (!PyArg_ParseTuple(arguments, "OO(OOO)O", &transform, &lengths, &given_shape, &given_strides,
                          &input.dtype, &result_strides)) {
        return NULL;
    }
    input.rank = read_integers(given_shape, shape);
    read_integers(given_strides, strides);
    return PyErr_Occurred() ? NULL : create_handle(transform, &input, lengths, result_strides);
}
