/* A NumPy memory handler for results, which solves two problems. NumPy aligns arrays to 16 bytes,
 * and vectors that straddle cache lines slow a transform by up to a half. And malloc gives large
 * freed blocks back to the system, so a loop would take a page fault for each page of each result.
 * Results still own their data. The handler is static, so they may outlive the module. */
#include "python/results.h"

#include "api/blocks.h"
#include "api/private.h"

/* A smaller result gains less than it costs to switch handlers. */
enum { ALIGNED_BYTES = 8 << 10 };

static PyObject *aligned_handler;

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

bool prepare_results(void) {
    static PyDataMem_Handler handler = {
        "sangi_aligned", 1, {NULL, aligned_malloc, aligned_calloc, aligned_realloc, aligned_free}};
    if (!aligned_handler) {
        aligned_handler = PyCapsule_New(&handler, "mem_handler", NULL);
    }
    return aligned_handler != NULL;
}

bool make_room(void) {
    const sangi_cache_state state = sangi_cache_info();
    sangi_clear_cache();
    return state.table_bytes || state.scratch_bytes;
}

static PyObject *plain_array(const struct array_layout *layout) {
    Py_INCREF(layout->dtype);
    return layout->like ? PyArray_NewLikeArray(layout->like, NPY_KEEPORDER, layout->dtype, false)
                        : PyArray_NewFromDescr(&PyArray_Type, layout->dtype, layout->rank,
                                               layout->shape, layout->strides, NULL, 0, NULL);
}

/* A handler that the user has set takes precedence over ours. */
static PyObject *aligned_array(const struct array_layout *layout) {
    PyObject *current = PyDataMem_GetHandler();
    const bool is_default = current == PyDataMem_DefaultHandler;
    Py_XDECREF(current);
    if (!is_default) {
        return current ? plain_array(layout) : NULL;
    }
    PyObject *previous = PyDataMem_SetHandler(aligned_handler);
    if (!previous) {
        return NULL;
    }
    PyObject *array = plain_array(layout), *type, *value, *traceback;
    PyErr_Fetch(&type, &value, &traceback);
    Py_XDECREF(PyDataMem_SetHandler(previous));
    PyErr_Restore(type, value, traceback);
    Py_DECREF(previous);
    return array;
}

PyArrayObject *new_array(const struct array_layout *layout) {
    size_t bytes = (size_t)PyDataType_ELSIZE(layout->dtype); /* if it wraps, NumPy refuses */
    for (int axis = 0; axis < layout->rank; axis++) {
        bytes *= (size_t)layout->shape[axis];
    }
    cache_tick();
    PyObject *array = bytes < ALIGNED_BYTES ? plain_array(layout) : aligned_array(layout);
    if (!array && PyErr_ExceptionMatches(PyExc_MemoryError) && make_room()) {
        PyErr_Clear();
        array = aligned_array(layout);
    }
    return (PyArrayObject *)array;
}
