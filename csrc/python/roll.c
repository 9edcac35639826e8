/* Along an axis of n elements with a shift of s, result[(i + s) % n] = x[i]. NumPy copies each of
 * the 2^rank corners apart. Here the result is written once, in the order of its memory. */
#include "python/roll.h"

#include "python/results.h"
#include "system/compiler.h"
#include "system/memory.h"

enum {
    SHORT_ROW = 24,         /* elements; for fewer, two calls of memcpy cost more than they move */
    MOST_PLACES = 512,      /* in a table */
    AHEAD = 4096,           /* bytes */
    BRIEF_BYTES = 64 << 10, /* are copied in about the time that it takes to hand over the GIL */
};

struct axis {
    int64_t length, shift, from_stride, to_stride;
};

/* Short or strided rows are copied many at a time, by a table of where each element comes from. Its
 * `count` places take `turns` indices of the innermost loop. Plain rows need none, and have 0. */
struct tile {
    int64_t count, turns, bytes; /* the last is of an element */
    int64_t places[MOST_PLACES];
};

static ALWAYS_INLINE void copy_each(char *to, const char *from, const int64_t *places,
                                    int64_t count, size_t bytes) {
    for (int64_t i = 0; i < count; i++) {
        memcpy(to + i * (int64_t)bytes, from + places[i], bytes);
    }
}

static void copy_run(char *to, const char *from, int64_t turns, struct axis axis,
                     const struct tile *tile) {
    if (!tile->turns) {
        memcpy(to, from, (size_t)(turns * tile->bytes));
    }
    for (int64_t turn = 0; tile->turns && turn < turns; turn += tile->turns) {
        const int64_t count = smaller(tile->count, (turns - turn) * (tile->count / tile->turns));
        char *start = to + turn * axis.to_stride;
        const char *source = from + turn * axis.from_stride;
        switch (tile->bytes) { /* a memcpy of a known size is one move */
        case 1:
            copy_each(start, source, tile->places, count, 1);
            break;
        case 2:
            copy_each(start, source, tile->places, count, 2);
            break;
        case 4:
            copy_each(start, source, tile->places, count, 4);
            break;
        case 8:
            copy_each(start, source, tile->places, count, 8);
            break;
        case 16:
            copy_each(start, source, tile->places, count, 16);
            break;
        default:
            copy_each(start, source, tile->places, count, (size_t)tile->bytes);
        }
    }
}

static void copy_rolled(char *to, const char *from, const struct axis *axes, int rank,
                        const struct tile *tile) {
    const struct axis axis = *axes;
    const int64_t rest = axis.length - axis.shift;
    if (rank == 1) {
        /* The processor's own prefetcher loses track of halves that change places. */
        const int64_t bytes = axis.length * axis.to_stride;
        for (int64_t at = AHEAD;
             !tile->turns && bytes > 2 * CACHE_LINE && bytes <= AHEAD && at < AHEAD + bytes;
             at += CACHE_LINE) {
            PREFETCH(beyond(from, at), 3);
            PREFETCH(beyond(to, at), 3);
        }
        copy_run(to, from + rest * axis.from_stride, axis.shift, axis, tile);
        copy_run(to + axis.shift * axis.to_stride, from, rest, axis, tile);
        return;
    }
    for (int64_t i = 0; i < axis.length; i++) {
        const int64_t source = i < axis.shift ? i + rest : i - axis.shift;
        copy_rolled(to + i * axis.to_stride, from + source * axis.from_stride, axes + 1, rank - 1,
                    tile);
    }
}

/* The axis becomes the tile's outermost. */
static void add_to_tile(struct tile *tile, struct axis axis) {
    for (int64_t i = axis.length - 1; i >= 0; i--) {
        const int64_t offset = (i - axis.shift + (i < axis.shift) * axis.length) * axis.from_stride;
        for (int64_t j = 0; j < tile->count; j++) {
            tile->places[i * tile->count + j] = tile->places[j] + offset;
        }
    }
    tile->count *= axis.length;
}

/* Puts the axes in the order of the loops, and returns how many there are. Inner axes that stay in
 * one piece become part of the element, and short ones part of the tile. */
static int order_axes(struct axis *axes, PyArrayObject *x, PyArrayObject *result,
                      const int64_t *shifts, struct tile *tile) {
    int64_t *bytes = &tile->bytes;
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
    }
    if (axes[rank - 1].length < SHORT_ROW || axes[rank - 1].from_stride != *bytes) {
        while (rank > 1 && tile->count * axes[rank - 1].length <= MOST_PLACES) {
            add_to_tile(tile, axes[--rank]);
        }
        tile->turns = smaller(axes[rank - 1].length, MOST_PLACES / tile->count);
        add_to_tile(tile, (struct axis){tile->turns, 0, axes[rank - 1].from_stride, 0});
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
        struct tile tile;
        tile.count = 1, tile.turns = 0, tile.bytes = PyArray_ITEMSIZE(x), tile.places[0] = 0;
        const int rank = order_axes(axes, x, result, shifts, &tile);
        PyThreadState *thread = total < BRIEF_BYTES ? NULL : PyEval_SaveThread();
        copy_rolled(PyArray_BYTES(result), PyArray_BYTES(x), axes, rank, &tile);
        if (thread) {
            PyEval_RestoreThread(thread);
        }
    }
    return (PyObject *)result;
}
