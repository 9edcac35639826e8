/* Along an axis of n elements with a shift of s, result[(i + s) % n] = x[i]. NumPy copies each of
 * the 2^rank corners apart. Here the result is written once, in the order of its memory. */
#include "python/roll.h"

#include "python/results.h"
#include "system/compiler.h"

enum {
    SHORT_ROW = 4,          /* elements; a call of memcpy costs more than it moves */
    BRIEF_BYTES = 64 << 10, /* are copied in about the time that it takes to hand over the GIL */
};

struct axis {
    int64_t length, shift, from_stride, to_stride;
};

static ALWAYS_INLINE void copy_each(char *to, const char *from, int64_t count, struct axis axis,
                                    size_t bytes) {
    for (int64_t i = 0; i < count; i++) {
        memcpy(to + i * axis.to_stride, from + i * axis.from_stride, bytes);
    }
}

static void copy_run(char *to, const char *from, int64_t count, struct axis axis, int64_t bytes) {
    if (axis.from_stride == bytes && axis.to_stride == bytes) {
        memcpy(to, from, (size_t)(count * bytes));
        return;
    }
    switch (bytes) { /* a memcpy of a known size is one move */
    case 1:
        copy_each(to, from, count, axis, 1);
        break;
    case 2:
        copy_each(to, from, count, axis, 2);
        break;
    case 4:
        copy_each(to, from, count, axis, 4);
        break;
    case 8:
        copy_each(to, from, count, axis, 8);
        break;
    case 16:
        copy_each(to, from, count, axis, 16);
        break;
    default:
        copy_each(to, from, count, axis, (size_t)bytes);
    }
}

static void copy_rolled(char *to, const char *from, const struct axis *axes, int rank,
                        int64_t bytes) {
    const struct axis axis = *axes;
    const int64_t rest = axis.length - axis.shift;
    if (rank == 1) {
        copy_run(to, from + rest * axis.from_stride, axis.shift, axis, bytes);
        copy_run(to + axis.shift * axis.to_stride, from, rest, axis, bytes);
        return;
    }
    for (int64_t i = 0; i < axis.length; i++) {
        const int64_t source = i < axis.shift ? i + rest : i - axis.shift;
        copy_rolled(to + i * axis.to_stride, from + source * axis.from_stride, axes + 1, rank - 1,
                    bytes);
    }
}

/* Puts the axes in the order of the loops, and returns how many there are. Inner axes that stay in
 * one piece become part of the element, whose size is `*bytes`. */
static int order_axes(struct axis *axes, PyArrayObject *x, PyArrayObject *result,
                      const int64_t *shifts, int64_t *bytes) {
    int rank = 0;
    for (int i = 0; i < PyArray_NDIM(x); i++) {
        const struct axis axis = {PyArray_DIM(x, i), shifts[i], PyArray_STRIDE(x, i),
                                  PyArray_STRIDE(result, i)};
        if (axis.length > 1) {
            int place = rank++;
            for (; place && axes[place - 1].to_stride < axis.to_stride; place--) {
                axes[place] = axes[place - 1];
            }
            axes[place] = axis;
        }
    }
    while (rank && !axes[rank - 1].shift && axes[rank - 1].from_stride == *bytes) {
        *bytes *= axes[--rank].length;
    }
    if (!rank) {
        axes[rank++] = (struct axis){1, 0, *bytes, *bytes};
    } else if (rank > 1 && axes[rank - 1].length <= SHORT_ROW && *bytes <= 8) {
        const struct axis row = axes[rank - 1];
        axes[rank - 1] = axes[rank - 2];
        axes[rank - 2] = row;
    }
    return rank;
}

/* An int, or a tuple or list of them, as `values`. Returns their number, or -1 for anything else.
 */
static int read_integers(PyObject *given, int64_t *values) {
    PyObject *items = PyTuple_CheckExact(given) || PyList_CheckExact(given)
                          ? PySequence_Tuple(given) /* another thread may be changing a list */
                          : PyTuple_Pack(1, given);
    int count = items && PyTuple_Size(items) <= NPY_MAXDIMS ? (int)PyTuple_Size(items) : -1;
    for (int i = 0; i < count; i++) {
        PyObject *item = PyTuple_GetItem(items, i);
        int is_unusable = !PyLong_CheckExact(item);
        values[i] = is_unusable ? 0 : PyLong_AsLongLongAndOverflow(item, &is_unusable);
        count = is_unusable ? -1 : count;
    }
    Py_XDECREF(items);
    PyErr_Clear();
    return count;
}

/* Adds up the shift of each axis, from 0 to its length less one. False if NumPy is to do that. */
static bool read_shifts(PyArrayObject *x, PyObject *shift, PyObject *axis, int64_t *totals) {
    int64_t shifts[NPY_MAXDIMS], axes[NPY_MAXDIMS];
    const int count = read_integers(axis, axes), rank = PyArray_NDIM(x);
    if (count < 1 || read_integers(shift, shifts) != count) {
        return false;
    }
    for (int i = 0; i < count; i++) {
        if (axes[i] < -rank || axes[i] >= rank) {
            return false;
        }
        const int place = (int)(axes[i] < 0 ? axes[i] + rank : axes[i]);
        const int64_t length = PyArray_DIM(x, place);
        totals[place] = (totals[place] + shifts[i] % length + length) % length;
    }
    return true;
}

/* Whether copying the bytes copies the values. */
static bool is_plain(PyObject *given) {
    PyArrayObject *x = (PyArrayObject *)given;
    return PyArray_CheckExact(given) && PyArray_TYPE(x) >= 0 &&
           PyArray_TYPE(x) < NPY_NTYPES_LEGACY && !PyDataType_REFCHK(PyArray_DESCR(x)) &&
           PyArray_NBYTES(x) > 0;
}

static PyObject *empty_like(const void *x) {
    return PyArray_NewLikeArray((PyArrayObject *)x, NPY_KEEPORDER, NULL, false);
}

PyObject *roll(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    (void)module;
    if (count != 3) {
        return PyErr_BadArgument(), NULL;
    }
    PyArrayObject *x = (PyArrayObject *)arguments[0];
    int64_t shifts[NPY_MAXDIMS] = {0};
    if (!is_plain(arguments[0]) || !read_shifts(x, arguments[1], arguments[2], shifts)) {
        return Py_NewRef(Py_None);
    }
    const int64_t total = PyArray_NBYTES(x);
    PyArrayObject *result = (PyArrayObject *)new_result(total, empty_like, x);
    if (result) {
        struct axis axes[NPY_MAXDIMS];
        int64_t bytes = PyArray_ITEMSIZE(x);
        const int rank = order_axes(axes, x, result, shifts, &bytes);
        PyThreadState *thread = total < BRIEF_BYTES ? NULL : PyEval_SaveThread();
        copy_rolled(PyArray_BYTES(result), PyArray_BYTES(x), axes, rank, bytes);
        if (thread) {
            PyEval_RestoreThread(thread);
        }
    }
    return (PyObject *)result;
}
