/* NumPy aligns arrays to 16 bytes, and vectors that straddle cache lines make a transform up to
 * half as slow again. And the heap gives large freed blocks back to the system, so a loop takes a
 * page fault for each page of each result. This memory handler mends both.
 * Results still own their data. All of it is static, so they may outlive the module. */
#include "python/results.h"

#include "api/blocks.h"
#include "api/private.h"

enum {
    ALIGNED_BYTES = 8 << 10
}; /* a smaller result gains less than asking for the handler costs */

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

/* A handler that the user has set comes first. */
static PyObject *aligned_array(array_maker *make, const void *context) {
    PyObject *current = PyDataMem_GetHandler();
    const bool is_default = current == PyDataMem_DefaultHandler;
    Py_XDECREF(current);
    if (!is_default) {
        return current ? make(context) : NULL;
    }
    PyObject *previous = PyDataMem_SetHandler(aligned_handler);
    if (!previous) {
        return NULL;
    }
    PyObject *array = make(context), *type, *value, *traceback;
    PyErr_Fetch(&type, &value, &traceback);
    Py_XDECREF(PyDataMem_SetHandler(previous));
    PyErr_Restore(type, value, traceback);
    Py_DECREF(previous);
    return array;
}

PyObject *new_result(int64_t bytes, array_maker *make, const void *context) {
    cache_tick();
    PyObject *array = bytes < ALIGNED_BYTES ? make(context) : aligned_array(make, context);
    if (!array && PyErr_ExceptionMatches(PyExc_MemoryError) && make_room()) {
        PyErr_Clear();
        array = aligned_array(make, context);
    }
    return array;
}
