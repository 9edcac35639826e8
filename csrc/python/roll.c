/* numpy.roll, for fftshift and ifftshift. Along an axis of n elements with a shift of s,
 * result[(i + s) % n] = x[i]. The result is written once, in memory order, with two copies for each
 * contiguous row. Many short or strided rows go as in NumPy instead: each of the 2^rank corners of
 * the array is one strided copy. */
#include "python/handles.h"

#include "system/compiler.h"
#include "system/memory.h"

enum {
    SHIFT = NOMINAL, /* a loop keeps its shift in the place of a third stride */
    /* Corners are quicker for more than FEW_ROWS rows, of fewer than SHORT_ROW elements each. */
    FEW_ROWS = 512,
    SHORT_ROW = 8,
    AHEAD = 4096,           /* bytes */
    BRIEF_BYTES = 64 << 10, /* are copied in about the time that it takes to release the GIL */
};

/* `row` counts bytes. `loop` is the outermost of those that follow it. */
static void copy_rows(char *to, const char *from, const struct loop *row, const struct loop *loop) {
    const int64_t count = loop->count, shift = loop->strides[SHIFT], rest = count - shift;
    if (loop != row) {
        for (int64_t i = 0; i < count; i++) {
            copy_rows(to + i * loop->strides[DESTINATION],
                      from + (i < shift ? i + rest : i - shift) * loop->strides[SOURCE], row,
                      loop - 1);
        }
        return;
    }
    /* The hardware prefetcher loses track of halves that change places. */
    for (int64_t at = 0; count > 2 * CACHE_LINE && count <= AHEAD && at < count; at += CACHE_LINE) {
        PREFETCH(beyond(from, AHEAD + at), 3);
        PREFETCH(beyond(to, AHEAD + at), 3);
    }
    memcpy(to, from + rest, (size_t)shift);
    memcpy(to + shift, from, (size_t)rest);
}

static PyArrayObject *part_of(PyArrayObject *array, npy_intp *shape, char *data) {
    Py_INCREF(PyArray_DESCR(array));
    return (PyArrayObject *)PyArray_NewFromDescr(&PyArray_Type, PyArray_DESCR(array),
                                                 PyArray_NDIM(array), shape, PyArray_STRIDES(array),
                                                 data, NPY_ARRAY_WRITEABLE, NULL);
}

struct corners {
    PyArrayObject *x, *result;
    const struct loop *axes;
    npy_intp shape[NPY_MAXDIMS]; /* of the corner, along the axes that have been split */
};

/* Splits each axis from that one on. False, with an exception, on failure. */
static bool copy_corners(char *to, char *from, struct corners *corners, int axis) {
    if (axis == PyArray_NDIM(corners->x)) {
        PyArrayObject *source = part_of(corners->x, corners->shape, from);
        PyArrayObject *destination = source ? part_of(corners->result, corners->shape, to) : NULL;
        const bool done = destination && PyArray_CopyInto(destination, source) == 0;
        Py_XDECREF(source);
        Py_XDECREF(destination);
        return done;
    }
    const int64_t *strides = corners->axes[axis].strides;
    const int64_t shift = strides[SHIFT], rest = corners->axes[axis].count - shift;
    corners->shape[axis] = shift;
    if (shift && !copy_corners(to, from + rest * strides[SOURCE], corners, axis + 1)) {
        return false;
    }
    corners->shape[axis] = rest;
    return copy_corners(to + shift * strides[DESTINATION], from, corners, axis + 1);
}

/* Adds each shift to the loop of its axis. False if the arguments are for NumPy to read. */
static bool read_shifts(PyObject *shift, PyObject *axis, struct loop *loops, int rank) {
    npy_intp shifts[NPY_MAXDIMS], axes[NPY_MAXDIMS];
    const int count = read_integers(axis, axes);
    if (count < 1 || count > NPY_MAXDIMS || read_integers(shift, shifts) != count) {
        PyErr_Clear();
        return false;
    }
    for (int i = 0; i < count; i++) {
        if (axes[i] < -rank || axes[i] >= rank) {
            return false;
        }
        struct loop *loop = &loops[(axes[i] + rank) % rank];
        const int64_t n = loop->count;
        loop->strides[SHIFT] = (loop->strides[SHIFT] + shifts[i] % n + n) % n;
    }
    return true;
}

PyObject *roll(PyObject *module, PyObject *arguments) {
    PyArrayObject *x;
    PyObject *shift, *axis;
    if (!PyArg_ParseTuple(arguments, "OOO", &x, &shift, &axis)) {
        return NULL;
    }
    const bool is_plain_bytes = PyArray_CheckExact(x) && PyArray_TYPE(x) >= 0 &&
                                PyArray_TYPE(x) < NPY_NTYPES_LEGACY &&
                                !PyDataType_REFCHK(PyArray_DESCR(x)) && PyArray_NBYTES(x) > 0;
    const int rank = is_plain_bytes ? PyArray_NDIM(x) : 0;
    struct loop given[NPY_MAXDIMS], loops[NPY_MAXDIMS + 1], *row = loops;
    for (int i = 0; i < rank; i++) {
        given[i] = (struct loop){PyArray_DIM(x, i), {PyArray_STRIDE(x, i)}};
    }
    if (!read_shifts(shift, axis, given, rank)) {
        return Py_NewRef(Py_None);
    }
    PyArrayObject *result = new_array_like(x, PyArray_DESCR(x));
    if (!result) {
        return NULL;
    }
    for (int i = 0; i < rank; i++) {
        given[i].strides[DESTINATION] = PyArray_STRIDE(result, i);
    }
    /* A row starts as one element, and takes in contiguous axes up to the first shifted one. */
    const struct loop *outermost = loops + sort_loops(given, rank, loops + 1);
    const int64_t total = PyArray_NBYTES(x), element = PyArray_ITEMSIZE(x);
    *row = (struct loop){element};
    for (; row < outermost && !row->strides[SHIFT] && row[1].strides[SOURCE] == row->count; row++) {
        row[1].count *= row->count;
        row[1].strides[SHIFT] *= row->count;
    }
    if (row->count < SHORT_ROW * element && total / row->count > FEW_ROWS) {
        struct corners corners = {x, result, given};
        if (!copy_corners(PyArray_BYTES(result), PyArray_BYTES(x), &corners, 0)) {
            Py_CLEAR(result);
        }
        return (PyObject *)result;
    }
    PyThreadState *thread = total < BRIEF_BYTES ? NULL : PyEval_SaveThread();
    copy_rows(PyArray_BYTES(result), PyArray_BYTES(x), row, outermost);
    if (thread) {
        PyEval_RestoreThread(thread);
    }
    return (PyObject *)result;
}
