/* A handle is the Python object that owns a plan of any kind, and knows the layout of its result.
 * transforms.c, convolvers.c, framers.c and filters.c each make one kind. */
#ifndef SANGI_PYTHON_HANDLES_H
#define SANGI_PYTHON_HANDLES_H

#include "python/bridge.h"

#include "python/results.h"

/* One run of a handle. */
struct invocation {
    char *inputs[3], *output;
    PyArrayObject *result;
    int threads;
    PyThreadState *thread; /* NULL while the GIL is held */
    bool is_not_finite;    /* the result may hold a NaN or an infinity */
    bool was_interrupted;  /* a signal handler has raised an exception */
};

struct handle {
    PyVarObject head;
    void *plan;
    sangi_status (*run)(const struct handle *handle, struct invocation *call);
    void (*destroy)(void *plan);
    bool is_brief;         /* so it keeps the GIL */
    bool is_worth_sharing; /* among threads */
    bool is_watched;       /* for floating-point faults */
    bool is_in_place;      /* the first input takes the result */
    struct array_layout result;
    long long size; /* in bytes: a transform's plan, or a convolution's scratch */
    double cycles;  /* of a convolution, as the planner estimates them */

    /* The results of a transform that transforms.c visits after a run. */
    int64_t second_real; /* the bytes from the first real of each to its second */
    int64_t runs;        /* of the innermost loop */
    struct loop *loops;
};

/* Call it once, before any handle is made. False, with an exception, on failure. */
bool prepare_handles(PyObject *thread_counter);

/* A handle for a result in C order. It has room for strides and loops, and is otherwise zero. */
struct handle *new_handle(PyArray_Descr *dtype, int rank, const npy_intp *shape);

/* Returns the handle if `status` is SANGI_OK. Otherwise frees it, and returns that as an int. */
PyObject *handle_or_status(struct handle *handle, sangi_status status);

/* `workers` is as the caller gave it. None or a negative number is resolved at every call.
 * Negative, with an exception, on failure. */
int thread_count(PyObject *workers);

/* Everything that Python asks the library to compute is run here, as `execute` describes it. */
PyObject *run_handle(const struct handle *handle, PyObject *out, PyObject *workers,
                     PyObject *const *inputs, Py_ssize_t input_count);

/* Writes the integers of a tuple, and returns their number. */
static inline int read_integers(PyObject *tuple, npy_intp *values) {
    return PyArray_IntpFromSequence(tuple, values, NPY_MAXDIMS);
}

static inline int64_t real_bytes_of(const PyArray_Descr *dtype) {
    return PyDataType_ELSIZE(dtype) >> PyDataType_ISCOMPLEX(dtype);
}

sangi_precision precision_of(const PyArray_Descr *dtype);

/* How a computation in that precision loads an array of that dtype. */
enum format format_of(PyArray_Descr *dtype, sangi_precision precision);

/* As make_handle, for a C-contiguous array that is neither cropped nor padded. */
PyObject *handle_for_array(PyObject *transform, PyArrayObject *x);

/* The key starts with the number of its other words. It writes the result's shape, or else the
 * result. It returns 0, unless it has set an exception. */
int run_compiled(const int64_t *key, char *input, char *output, int wants_shape);

/* _core/native.py describes these. */
PyObject *format_for(PyObject *module, PyObject *arguments);
PyObject *make_convolver(PyObject *module, PyObject *arguments);
PyObject *make_backend(PyObject *module, PyObject *server);
PyObject *make_filter(PyObject *module, PyObject *arguments);
PyObject *make_server(PyObject *module, PyObject *server);
PyObject *run_channels(PyObject *module, PyObject *arguments);
PyObject *share(PyObject *module, PyObject *arguments);
PyObject *make_framer(PyObject *module, PyObject *arguments);
PyObject *make_handle(PyObject *module, PyObject *arguments);

#endif
