/* The private part of the Python extension. Asking Python for an array's address takes longer
 * than a small transform, so it is read here, from the array that `id()` points to. */
#include "sangi.h"

#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#include <numpy/ndarraytypes.h>

/* cffi: begin */
static int _execute(const sangi_plan *plan, uintptr_t input, uintptr_t output, int workers);
/* cffi: end */

static int _execute(const sangi_plan *plan, uintptr_t input, uintptr_t output, int workers) {
    return (int)sangi_execute(plan, PyArray_DATA((PyArrayObject *)input),
                              PyArray_DATA((PyArrayObject *)output), workers);
}
