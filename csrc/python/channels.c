/* Resamplers and recursive filters, which have no plan to keep. */
#include "python/handles.h"

#include "signal/channels.h"

PyObject *run_channels(PyObject *module, PyObject *arguments) {
    struct channel_filter filter;
    PyArrayObject *matrix, *arrays[3];
    const int threads = thread_count(Py_None);
    if (threads < 0 || !PyArg_ParseTuple(arguments, "iOOOOLL", &filter.structure, &matrix, arrays,
                                         arrays + 1, arrays + 2, &filter.down, &filter.phase)) {
        return NULL;
    }
    const int rank = PyArray_NDIM(*arrays) - 1;
    const sangi_precision precision = precision_of(PyArray_DESCR(matrix));
    struct view views[3];
    struct loop loops[NPY_MAXDIMS];
    filter.coefficients = PyArray_DATA(matrix);
    filter.rows = PyArray_DIM(matrix, 0);
    filter.columns = PyArray_DIM(matrix, 1);
    filter.parts = 1 + PyArray_ISCOMPLEX(*arrays);
    filter.coefficient_parts = 1 + PyArray_ISCOMPLEX(matrix);
    for (int i = 0; i < 3; i++) {
        views[i] = view_of(PyArray_DATA(arrays[i]), PyArray_DIM(arrays[i], rank),
                           PyArray_STRIDE(arrays[i], rank), 0, filter.parts);
        views[i].format = format_of(PyArray_DESCR(arrays[i]), precision);
        for (int axis = 0; axis < rank; axis++) {
            loops[axis].count = PyArray_DIM(arrays[i], axis);
            loops[axis].strides[i] = PyArray_STRIDE(arrays[i], axis);
        }
    }
    PyThreadState *thread = PyEval_SaveThread();
    const bool has_run = filter_channels(&filter, precision, views, loops, rank, threads);
    PyEval_RestoreThread(thread);
    return has_run ? Py_NewRef(Py_None) : PyErr_NoMemory();
}
