/* The private part of the Python extension: all that knows about NumPy's C API. */
#include <string.h>

#include "sangi.h"
#include "system/quota.h"

#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#define NPY_TARGET_VERSION NPY_2_0_API_VERSION
#include <numpy/arrayobject.h>

/* cffi: begin */
static int _execute(const sangi_plan *plan, intptr_t input, intptr_t output, int workers);
static int _align_new_arrays(void);
static int _quota_cpus(const char *process);
/* cffi: end */

/* For the tests, which lay out control groups of their own. */
static int _quota_cpus(const char *process) { return quota_cpus(process); }

/* Asking Python for an array's address takes longer than a small transform, so it is read here,
 * from the array that `id()` points to. */
static int _execute(const sangi_plan *plan, intptr_t input, intptr_t output, int workers) {
    return (int)sangi_execute(plan, PyArray_DATA((PyArrayObject *)input),
                              PyArray_DATA((PyArrayObject *)output), workers);
}

/* NumPy aligns arrays to 16 bytes, and vectors that straddle cache lines make a transform up to
 * half as slow again. This memory handler wraps NumPy's own, so results still own their data. */
enum { ALIGNMENT = 64 };

struct block_header {
    char *start;
    size_t bytes;
};
#define BLOCK_OVERHEAD (ALIGNMENT + sizeof(struct block_header))

static void *aligned_malloc(void *context, size_t bytes) {
    const PyDataMemAllocator *numpy = context;
    char *start = numpy->malloc(numpy->ctx, bytes + BLOCK_OVERHEAD);
    if (!start) {
        return NULL;
    }
    char *data = start + BLOCK_OVERHEAD - (uintptr_t)(start + BLOCK_OVERHEAD) % ALIGNMENT;
    ((struct block_header *)data)[-1] = (struct block_header){start, bytes};
    return data;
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

static void *aligned_realloc(void *context, void *data, size_t bytes) {
    void *moved = aligned_malloc(context, bytes);
    if (moved && data) {
        const size_t had = ((struct block_header *)data)[-1].bytes;
        memcpy(moved, data, had < bytes ? had : bytes);
        aligned_free(context, data, had);
    }
    return moved;
}

/* Sets the handler in the current context of variables, and in no other. False on failure. */
static int _align_new_arrays(void) {
    static PyDataMem_Handler handler = {
        "sangi_aligned", 1, {NULL, aligned_malloc, aligned_calloc, aligned_realloc, aligned_free}};
    const PyGILState_STATE state = PyGILState_Ensure();
    PyObject *capsule = NULL, *previous = NULL;
    if (PyArray_ImportNumPyAPI() == 0) {
        PyDataMem_Handler *numpy = PyCapsule_GetPointer(PyDataMem_DefaultHandler, "mem_handler");
        handler.allocator.ctx = numpy ? &numpy->allocator : NULL;
        capsule = numpy ? PyCapsule_New(&handler, "mem_handler", NULL) : NULL;
        previous = capsule ? PyDataMem_SetHandler(capsule) : NULL;
    }
    const int done = previous != NULL;
    Py_XDECREF(capsule);
    Py_XDECREF(previous);
    PyErr_Clear();
    PyGILState_Release(state);
    return done;
}
