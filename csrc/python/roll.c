/* numpy.roll, for fftshift and ifftshift. Along an axis of n elements with a shift of s,
 * result[(i + s) % n] = x[i]. NumPy copies each of the 2^rank corners apart. Here the result is
 * written once, in memory order: by two copies for each long contiguous row, or else element by
 * element, with a table for the innermost axes. */
#include "python/handles.h"

#include "system/compiler.h"
#include "system/memory.h"
#include "system/threads.h"

enum {
    SHIFT = NOMINAL,        /* a loop keeps its shift in the place of a third stride */
    SHORT_ROW = 24,         /* elements; for fewer, two calls of memcpy cost more than they move */
    MAX_TABLE = 512,        /* entries */
    AHEAD = 4096,           /* bytes */
    BRIEF_BYTES = 64 << 10, /* are copied in about the time that it takes to release the GIL */
    WORKER_BYTES = 1 << 20, /* that repay waking a thread */
};

/* Where each element of the innermost axes comes from, for several iterations of the next loop. */
struct table {
    int64_t count, bytes; /* of the elements in one iteration, and of an element */
    int64_t iterations;   /* 0 for plain rows, which need no table */
    int64_t offsets[MAX_TABLE];
};

static int64_t source_offset(const struct loop *loop, int64_t i) {
    const int64_t index = i - loop->strides[SHIFT];
    return (index < 0 ? index + loop->count : index) * loop->strides[SOURCE];
}

/* The hardware prefetcher loses track of halves that change places. */
static void prefetch_ahead(const char *to, const char *from, int64_t bytes) {
    for (int64_t at = 0; at < bytes; at += CACHE_LINE) {
        PREFETCH(beyond(from, larger(AHEAD, 2 * bytes) + at), 3);
        PREFETCH(beyond(to, AHEAD + at), 3);
    }
}

static ALWAYS_INLINE void gather(char *to, const char *from, const struct loop *loop,
                                 const struct table *table, int64_t bytes, int64_t first,
                                 int64_t last) {
    to += first * table->count * bytes;
    for (int64_t i = first, run; i < last; i += run) {
        const char *source = from + source_offset(loop, i);
        run = smaller(table->iterations,
                      smaller(last, i < loop->strides[SHIFT] ? loop->strides[SHIFT] : last) - i);
        prefetch_ahead(to, source, smaller(run * table->count * bytes, 2 * (int64_t)AHEAD));
        for (int64_t j = 0, count = run * table->count; j < count; j++, to += bytes) {
            memcpy(to, source + table->offsets[j], (size_t)bytes);
        }
    }
}

/* What is left to copy: the loops from `loop` in to `inner`. */
struct region {
    char *to;
    const char *from;
    const struct loop *inner, *loop;
    const struct table *table;
};

/* Does the iterations [first, last) of the outer one. A memcpy of a known size is one move. */
static void copy_rolled(const void *context, int64_t first, int64_t last, int worker) {
    const struct region *region = context;
    const struct loop *loop = region->loop;
    const struct table *table = region->table;
    const int64_t bytes = table->bytes, shift = loop->strides[SHIFT];
    const char *from = region->from;
    char *to = region->to;
    if (loop != region->inner) {
        // NOLINTBEGIN(clang-analyzer-security.ArrayBound): sort_loops gives at least one loop
        for (int64_t i = first; i < last; i++) {
            copy_rolled(&(struct region){to + i * loop->strides[DESTINATION],
                                         from + source_offset(loop, i), region->inner, loop - 1,
                                         table},
                        0, loop[-1].count, worker);
        }
    } else if (!table->iterations) {
        const int64_t row = loop->count * bytes, middle = larger(first, smaller(shift, last));
        prefetch_ahead(to, from, row > 2 * CACHE_LINE && row <= AHEAD ? row : 0);
        memcpy(to + first * bytes, from + source_offset(loop, first),
               (size_t)((middle - first) * bytes));
        memcpy(to + middle * bytes, from + source_offset(loop, middle),
               (size_t)((last - middle) * bytes));
    } else {
        bytes == 1    ? gather(to, from, loop, table, 1, first, last)
        : bytes == 2  ? gather(to, from, loop, table, 2, first, last)
        : bytes == 4  ? gather(to, from, loop, table, 4, first, last)
        : bytes == 8  ? gather(to, from, loop, table, 8, first, last)
        : bytes == 16 ? gather(to, from, loop, table, 16, first, last)
                      : gather(to, from, loop, table, bytes, first, last);
    }
}

static void extend_table(struct table *table, const struct loop *loop) {
    for (int64_t i = loop->count - 1; i >= 0; i--) {
        for (int64_t j = 0; j < table->count; j++) {
            table->offsets[i * table->count + j] = table->offsets[j] + source_offset(loop, i);
        }
    }
}

/* Returns the innermost loop that is left. Contiguous axes with no shift become part of an element.
 */
static const struct loop *fill_table(struct table *table, const struct loop *inner,
                                     const struct loop *outermost) {
    while (inner < outermost && !inner->strides[SHIFT] && inner->strides[SOURCE] == table->bytes) {
        table->bytes *= inner++->count;
    }
    table->count = 1, table->iterations = table->offsets[0] = 0;
    if (inner->count < SHORT_ROW || inner->strides[SOURCE] != table->bytes) {
        for (; inner < outermost && table->count * inner->count <= MAX_TABLE; inner++) {
            extend_table(table, inner);
            table->count *= inner->count;
        }
        table->iterations = smaller(inner->count, MAX_TABLE / table->count);
        extend_table(table, &(struct loop){table->iterations, {inner->strides[SOURCE]}});
    }
    return inner;
}
// NOLINTEND(clang-analyzer-security.ArrayBound)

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
    struct loop given[NPY_MAXDIMS], loops[NPY_MAXDIMS];
    for (int i = 0; i < rank; i++) {
        given[i] = (struct loop){PyArray_DIM(x, i), {PyArray_STRIDE(x, i)}};
    }
    if (!read_shifts(shift, axis, given, rank)) {
        return Py_NewRef(Py_None);
    }
    const int64_t useful = PyArray_NBYTES(x) / WORKER_BYTES;
    const int workers = useful > 1 ? (int)smaller(useful, thread_count(Py_None)) : 1;
    PyArrayObject *result = workers < 0 ? NULL : new_array_like(x, PyArray_DESCR(x));
    if (!result) {
        return NULL;
    }
    for (int i = 0; i < rank; i++) {
        given[i].strides[DESTINATION] = PyArray_STRIDE(result, i);
    }
    const struct loop *outermost = loops + sort_loops(given, rank, loops) - 1;
    struct table table;
    table.bytes = PyArray_ITEMSIZE(x);
    const struct loop *inner = fill_table(&table, loops, outermost);
    PyThreadState *thread = PyArray_NBYTES(x) < BRIEF_BYTES ? NULL : PyEval_SaveThread();
    threads_run(
        usable_threads(this_machine(), workers), outermost->count, copy_rolled,
        &(struct region){PyArray_BYTES(result), PyArray_BYTES(x), inner, outermost, &table});
    if (thread) {
        PyEval_RestoreThread(thread);
    }
    return (PyObject *)result;
}
