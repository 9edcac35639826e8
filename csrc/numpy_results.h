/* New arrays for results, for numpy_bridge.h. */

/* NumPy aligns arrays to 16 bytes, and vectors that straddle cache lines make a transform up to
 * half as slow again. This memory handler wraps NumPy's own, so results still own their data. */
enum { ALIGNMENT = 64 };

struct block_header {
    char *start;
    size_t bytes;
};
#define BLOCK_OVERHEAD (ALIGNMENT + sizeof(struct block_header))

static char *aligned_data(char *start) {
    return start + BLOCK_OVERHEAD - (uintptr_t)(start + BLOCK_OVERHEAD) % ALIGNMENT;
}

static void *open_block(char *start, size_t bytes) {
    char *data = aligned_data(start);
    ((struct block_header *)data)[-1] = (struct block_header){start, bytes};
    return data;
}

static void *aligned_malloc(void *context, size_t bytes) {
    const PyDataMemAllocator *numpy = context;
    char *start = numpy->malloc(numpy->ctx, bytes + BLOCK_OVERHEAD);
    return start ? open_block(start, bytes) : NULL;
}

static void aligned_free(void *context, void *data, size_t bytes) {
    const PyDataMemAllocator *numpy = context;
    (void)bytes;
    if (data) {
        const struct block_header header = ((struct block_header *)data)[-1];
        numpy->free(numpy->ctx, header.start, header.bytes + BLOCK_OVERHEAD);
    }
}

static void *aligned_calloc(void *context, size_t count, size_t size) {
    void *data = aligned_malloc(context, count * size);
    return data ? memset(data, 0, count * size) : NULL;
}

/* A large block grows where it lies or is remapped by whole pages, so its data seldom has to move.
 */
static void *aligned_realloc(void *context, void *data, size_t bytes) {
    const PyDataMemAllocator *numpy = context;
    if (!data) {
        return aligned_malloc(context, bytes);
    }
    const struct block_header had = ((struct block_header *)data)[-1];
    const ptrdiff_t offset = (char *)data - had.start;
    char *start = numpy->realloc(numpy->ctx, had.start, bytes + BLOCK_OVERHEAD);
    if (!start) {
        return NULL;
    }
    if (aligned_data(start) != start + offset) {
        memmove(aligned_data(start), start + offset, had.bytes < bytes ? had.bytes : bytes);
    }
    return open_block(start, bytes);
}

/* NULL, with an exception, on failure. */
static PyObject *create_aligned_handler(void) {
    static PyDataMem_Handler handler = {
        "sangi_aligned", 1, {NULL, aligned_malloc, aligned_calloc, aligned_realloc, aligned_free}};
    PyDataMem_Handler *numpy = PyCapsule_GetPointer(PyDataMem_DefaultHandler, "mem_handler");
    if (!numpy) {
        return NULL;
    }
    handler.allocator.ctx = &numpy->allocator;
    return PyCapsule_New(&handler, "mem_handler", NULL);
}

static PyObject *empty_array(const struct handle *handle) {
    Py_INCREF((PyObject *)handle->dtype);
    return PyArray_NewFromDescr(&PyArray_Type, handle->dtype, handle->rank, handle->shape,
                                handle->has_strides ? handle->shape + handle->rank : NULL, NULL, 0,
                                NULL);
}

/* A handler that the user has set comes first. */
static PyObject *aligned_array(const struct handle *handle, PyObject *handler) {
    PyObject *current = PyDataMem_GetHandler();
    const bool is_default = current == PyDataMem_DefaultHandler;
    Py_XDECREF(current);
    if (!is_default) {
        return current ? empty_array(handle) : NULL;
    }
    PyObject *previous = PyDataMem_SetHandler(handler);
    if (!previous) {
        return NULL;
    }
    PyObject *array = empty_array(handle), *type, *value, *traceback;
    PyErr_Fetch(&type, &value, &traceback);
    Py_XDECREF(PyDataMem_SetHandler(previous));
    PyErr_Restore(type, value, traceback);
    Py_DECREF(previous);
    return array;
}
