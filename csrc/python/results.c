/* A NumPy memory handler for results, which solves two problems. NumPy aligns arrays to 16 bytes,
 * and vectors that straddle cache lines slow a transform by up to a half. And malloc gives large
 * freed blocks back to the system, so a loop would take a page fault for each page of each result.
 * Results still own their data. The handler is static, so they may outlive the module. */
#define OWNS_NUMPY_API
#include "python/results.h"

#include "api/blocks.h"
#include "api/private.h"

enum { TRACEMALLOC_DOMAIN = 389047 }; /* numpy.lib.tracemalloc_domain */

static PyObject *aligned_handler;
static track_function *track;

static void *aligned_malloc(void *context, size_t bytes) {
    (void)context;
    return block_allocate(bytes);
}

static void aligned_free(void *context, void *data, size_t bytes) {
    (void)context, (void)bytes;
    block_free(data);
}

static void *aligned_calloc(void *context, size_t count, size_t size) {
    void *data = aligned_malloc(context, count * size);
    return data ? memset(data, 0, count * size) : NULL;
}

static void *aligned_realloc(void *context, void *data, size_t bytes) {
    (void)context;
    void *resized = block_resize(data, bytes);
    return resized || !make_room() ? resized : block_resize(data, bytes);
}

bool prepare_results(track_function *tracker) {
    static PyDataMem_Handler handler = {
        "sangi_aligned", 1, {NULL, aligned_malloc, aligned_calloc, aligned_realloc, aligned_free}};
    track = tracker;
    if (!aligned_handler && PyArray_ImportNumPyAPI() == 0) {
        aligned_handler = PyCapsule_New(&handler, "mem_handler", NULL);
    }
    return aligned_handler != NULL;
}

bool make_room(void) {
    const sangi_cache_state state = sangi_cache_info();
    sangi_clear_cache();
    return state.table_bytes || state.scratch_bytes;
}

/* With no `data`, NumPy allocates it, or else words the error. */
static PyArrayObject *array_around(const struct array_layout *layout, void *data) {
    Py_INCREF(layout->dtype);
    return (PyArrayObject *)PyArray_NewFromDescr(&PyArray_Type, layout->dtype, layout->rank,
                                                 layout->shape, layout->strides, data,
                                                 data ? NPY_ARRAY_WRITEABLE : 0, NULL);
}

/* The array is given its handler afterwards. Making that the current one, and then putting the
 * default back, would take longer than a transform of 500 points. A handler that the user has set
 * takes precedence over ours. */
PyArrayObject *new_array(const struct array_layout *layout) {
    double bytes = (double)PyDataType_ELSIZE(layout->dtype);
    for (int axis = 0; axis < layout->rank; axis++) {
        bytes *= (double)layout->shape[axis];
    }
    cache_tick();
    PyObject *current = PyDataMem_GetHandler();
    const bool is_ours = current == PyDataMem_DefaultHandler && bytes > 0 && bytes < MAX_EXTENT;
    Py_XDECREF(current);
    void *data = is_ours ? aligned_realloc(NULL, NULL, (size_t)bytes) : NULL;
    PyArrayObject *array = array_around(layout, data);
    if (data && array) {
        PyArray_ENABLEFLAGS(array, NPY_ARRAY_OWNDATA);
        ((PyArrayObject_fields *)array)->mem_handler = Py_NewRef(aligned_handler);
        track(TRACEMALLOC_DOMAIN, (uintptr_t)data, (size_t)bytes);
    } else {
        block_free(data);
    }
    return array;
}

PyArrayObject *new_array_like(PyArrayObject *x, PyArray_Descr *dtype) {
    const int rank = PyArray_NDIM(x);
    npy_stride_sort_item order[NPY_MAXDIMS];
    npy_intp strides[NPY_MAXDIMS];
    size_t stride = (size_t)PyDataType_ELSIZE(dtype); /* if it wraps, NumPy refuses the shape */
    PyArray_CreateSortedStridePerm(rank, PyArray_STRIDES(x), order);
    for (int i = rank - 1; i >= 0; i--) {
        const npy_intp axis = PyArray_IS_C_CONTIGUOUS(x)   ? i
                              : PyArray_IS_F_CONTIGUOUS(x) ? rank - 1 - i
                                                           : order[i].perm;
        strides[axis] = (npy_intp)stride;
        stride *= (size_t)PyArray_DIM(x, (int)axis);
    }
    return new_array(&(struct array_layout){dtype, rank, PyArray_DIMS(x), strides});
}
