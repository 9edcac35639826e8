/* NumPy aligns arrays to 16 bytes, and vectors that straddle cache lines make a transform up to
 * half as slow again. And the heap gives large freed blocks back to the system, so a loop takes a
 * page fault for each page of each result. This memory handler wraps NumPy's own and mends both.
 * Results still own their data. All of it is static, so they may outlive the module. */
#include "python/results.h"

#include "driver/private.h"

enum {
    ALIGNMENT = 64,
    ALIGNED_BYTES = 8 << 10, /* a smaller result gains less than asking for the handler costs */
    KEPT_BYTES = 64 << 10    /* the heap reuses smaller blocks by itself */
};

/* It lies just before the data, and tells of the whole block, which may be larger than needed. */
struct block_header {
    char *start;
    size_t bytes;
};
#define BLOCK_OVERHEAD (ALIGNMENT + sizeof(struct block_header))

static const PyDataMemAllocator *numpy;
static PyObject *aligned_handler;

static char *aligned_data(char *start) {
    return start + BLOCK_OVERHEAD - (uintptr_t)(start + BLOCK_OVERHEAD) % ALIGNMENT;
}

static void *open_block(char *start, size_t bytes) {
    char *data = aligned_data(start);
    ((struct block_header *)data)[-1] = (struct block_header){start, bytes};
    return data;
}

/* The cache may call this without the GIL, which NumPy needs only for blocks of under 1 KiB. */
static void free_block(void *start, int64_t bytes) {
    numpy->free(numpy->ctx, start, (size_t)bytes);
}

static void *aligned_malloc(void *context, size_t bytes) {
    (void)context;
    bytes += BLOCK_OVERHEAD;
    if (bytes >= KEPT_BYTES) {
        const struct spare spare = cache_take_spare((int64_t)bytes);
        if (spare.memory) {
            return open_block(spare.memory, (size_t)spare.bytes);
        }
    }
    char *start = numpy->malloc(numpy->ctx, bytes);
    return start ? open_block(start, bytes) : NULL;
}

static void aligned_free(void *context, void *data, size_t bytes) {
    (void)context, (void)bytes;
    if (data) {
        const struct block_header header = ((struct block_header *)data)[-1];
        const struct spare spare = {header.start, (int64_t)header.bytes, free_block};
        if (spare.bytes < KEPT_BYTES || !cache_keep_spare(spare)) {
            free_block(spare.memory, spare.bytes);
        }
    }
}

static void *aligned_calloc(void *context, size_t count, size_t size) {
    void *data = aligned_malloc(context, count * size);
    return data ? memset(data, 0, count * size) : NULL;
}

/* A large block grows in place or is remapped by whole pages, so its data seldom has to move. */
static void *aligned_realloc(void *context, void *data, size_t bytes) {
    if (!data) {
        return aligned_malloc(context, bytes);
    }
    const struct block_header had = ((struct block_header *)data)[-1];
    const ptrdiff_t offset = (char *)data - had.start;
    bytes += BLOCK_OVERHEAD;
    char *start = numpy->realloc(numpy->ctx, had.start, bytes);
    if (!start && make_room()) {
        start = numpy->realloc(numpy->ctx, had.start, bytes);
    }
    if (!start) {
        return NULL;
    }
    if (aligned_data(start) != start + offset) {
        memmove(aligned_data(start), start + offset,
                (had.bytes < bytes ? had.bytes : bytes) - BLOCK_OVERHEAD);
    }
    return open_block(start, bytes);
}

bool prepare_results(void) {
    static PyDataMem_Handler handler = {
        "sangi_aligned", 1, {NULL, aligned_malloc, aligned_calloc, aligned_realloc, aligned_free}};
    const PyDataMem_Handler *theirs = PyCapsule_GetPointer(PyDataMem_DefaultHandler, "mem_handler");
    if (theirs && !aligned_handler) {
        numpy = &theirs->allocator;
        aligned_handler = PyCapsule_New(&handler, "mem_handler", NULL);
    }
    return theirs && aligned_handler;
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
    PyObject *array = bytes < ALIGNED_BYTES ? make(context) : aligned_array(make, context);
    if (!array && PyErr_ExceptionMatches(PyExc_MemoryError) && make_room()) {
        PyErr_Clear();
        array = aligned_array(make, context);
    }
    return array;
}
