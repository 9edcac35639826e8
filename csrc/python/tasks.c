/* Python's own work, such as a median, on the library's threads. NumPy releases the GIL in its
 * loops. */
#include "python/handles.h"

#include "system/atomic.h"
#include "system/threads.h"

struct task {
    PyObject *function, *error[3];
    atomic has_failed;
};

static void call_python(const void *context, int64_t first, int64_t last, int worker) {
    struct task *task = (struct task *)context;
    const PyGILState_STATE state = PyGILState_Ensure();
    (void)worker;
    for (; first < last && !atomic_read(&task->has_failed); first++) {
        PyObject *result = PyObject_CallFunction(task->function, "L", (long long)first);
        if (!result && atomic_replace(&task->has_failed, false, true)) {
            PyErr_Fetch(task->error, task->error + 1, task->error + 2);
        }
        Py_XDECREF(result);
        PyErr_Clear();
    }
    PyGILState_Release(state);
}

PyObject *share(PyObject *module, PyObject *arguments) {
    struct task task = {0};
    long long count;
    PyObject *workers;
    const int threads = PyArg_ParseTuple(arguments, "OLO", &task.function, &count, &workers)
                            ? thread_count(workers)
                            : -1;
    if (threads < 0) {
        return NULL;
    }
    PyThreadState *thread = PyEval_SaveThread();
    threads_run(usable_threads(this_machine(), threads), count, call_python, &task);
    PyEval_RestoreThread(thread);
    PyErr_Restore(task.error[0], task.error[1], task.error[2]);
    return task.error[0] ? NULL : Py_NewRef(Py_None);
}
