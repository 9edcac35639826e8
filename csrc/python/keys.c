#include "python/keys.h"

enum { KEY_WORDS = 4 * NPY_MAXDIMS };
enum { IS_NONE, IS_FALSE, IS_TRUE, IS_INTEGER, IS_TEXT, IS_SEQUENCE, IS_KEYWORD, IS_ARRAY };

struct key {
    int64_t words[KEY_WORDS];
    Py_ssize_t count;
    PyArrayObject *second_array;
};

static bool add_word(struct key *key, int64_t word) {
    if (key->count == KEY_WORDS) {
        return false;
    }
    key->words[key->count++] = word;
    return true;
}

static bool add_integer(struct key *key, PyObject *value) {
    int overflow = 0;
    return PyLong_CheckExact(value) &&
           add_word(key, PyLong_AsLongLongAndOverflow(value, &overflow)) && !overflow;
}

static bool add_text(struct key *key, PyObject *value) {
    Py_ssize_t length = 0;
    const char *text = PyUnicode_AsUTF8AndSize(value, &length);
    int64_t words[2] = {0, 0};
    if (!text || length > (Py_ssize_t)sizeof words) {
        PyErr_Clear();
        return false;
    }
    memcpy(words, text, (size_t)length);
    return add_word(key, length) && add_word(key, words[0]) && add_word(key, words[1]);
}

static bool is_plain_array(PyObject *value) {
    return PyArray_CheckExact(value) && PyArray_TYPE((PyArrayObject *)value) >= 0 &&
           PyArray_ISNUMBER((PyArrayObject *)value);
}

static bool add_layout(struct key *key, PyArrayObject *array) {
    const int64_t storage = 8 * PyArray_TYPE(array) + 4 * PyArray_ISWRITEABLE(array) +
                            2 * PyArray_ISALIGNED(array) + PyArray_ISNOTSWAPPED(array);
    bool fits = add_word(key, storage << 8 | PyArray_NDIM(array));
    for (int axis = 0; axis < PyArray_NDIM(array); axis++) {
        fits =
            add_word(key, PyArray_DIM(array, axis)) && add_word(key, PyArray_STRIDE(array, axis));
    }
    return fits;
}

static bool add_value(struct key *key, PyObject *value) {
    if (value == Py_None || PyBool_Check(value)) {
        return add_word(key, value == Py_None ? IS_NONE : value == Py_True ? IS_TRUE : IS_FALSE);
    }
    if (is_plain_array(value) && !key->second_array) {
        key->second_array = (PyArrayObject *)value;
        return add_word(key, IS_ARRAY) && add_layout(key, key->second_array);
    }
    if (PyTuple_CheckExact(value) || PyList_CheckExact(value)) {
        PyObject *items = PySequence_Tuple(value); /* another thread may be changing a list */
        if (!items) {
            PyErr_Clear();
            return false;
        }
        const Py_ssize_t length = PyTuple_Size(items);
        bool is_plain = add_word(key, IS_SEQUENCE) && add_word(key, length);
        for (Py_ssize_t i = 0; is_plain && i < length; i++) {
            is_plain = add_value(key, PyTuple_GetItem(items, i));
        }
        Py_DECREF(items);
        return is_plain;
    }
    return PyUnicode_CheckExact(value) ? add_word(key, IS_TEXT) && add_text(key, value)
                                       : add_word(key, IS_INTEGER) && add_integer(key, value);
}

static PyObject *new_bytes(const struct key *key) {
    return PyBytes_FromStringAndSize((const char *)key->words,
                                     key->count * (Py_ssize_t)sizeof *key->words);
}

/* Making and hashing the bytes is a tenth of a short call, so recent keys are reused. The GIL is
 * the only lock on that table. */
static PyObject *bytes_of(const struct key *key) {
#ifdef Py_GIL_DISABLED
    return new_bytes(key);
#else
    enum { SLOT_BITS = 6 };
    static struct {
        PyObject *object;
        const char *words;
        Py_ssize_t count;
    } recent[1 << SLOT_BITS];
    uint64_t sum = 0;
    for (Py_ssize_t i = 0; i < key->count; i++) {
        sum = 33 * sum + (uint64_t)key->words[i];
    }
    const uint64_t slot = sum * 0x9E3779B97F4A7C15U >> (64 - SLOT_BITS);
    if (recent[slot].count != key->count ||
        memcmp(recent[slot].words, key->words, (size_t)key->count * sizeof *key->words) != 0) {
        PyObject *object = new_bytes(key);
        if (!object) {
            return NULL;
        }
        Py_XDECREF(recent[slot].object);
        recent[slot].object = object;
        recent[slot].words = PyBytes_AsString(object);
        recent[slot].count = key->count;
    }
    return Py_NewRef(recent[slot].object);
#endif
}

PyObject *key_of(struct lookup *lookup) {
    PyObject *args = lookup->args, *kwargs = lookup->kwargs;
    const Py_ssize_t count =
        PyTuple_CheckExact(args) && (!kwargs || PyDict_CheckExact(kwargs)) ? PyTuple_Size(args) : 0;
    if (!count || !is_plain_array(PyTuple_GetItem(args, 0))) {
        return Py_NewRef(Py_None);
    }
    struct key key; /* too large to clear */
    key.count = 0, key.second_array = NULL;
    lookup->x = (PyArrayObject *)PyTuple_GetItem(args, 0);
    bool is_plain = add_layout(&key, lookup->x) && add_word(&key, (intptr_t)lookup->server) &&
                    add_word(&key, (intptr_t)lookup->method);
    for (Py_ssize_t i = 1; is_plain && i < count; i++) {
        is_plain = add_value(&key, PyTuple_GetItem(args, i));
    }
    PyObject *name, *value;
    for (Py_ssize_t place = 0; is_plain && kwargs && PyDict_Next(kwargs, &place, &name, &value);) {
        is_plain = add_word(&key, IS_KEYWORD) && add_value(&key, name) && add_value(&key, value);
    }
    lookup->out = key.second_array;
    return is_plain ? bytes_of(&key) : Py_NewRef(Py_None);
}

PyObject *without_shape(PyObject *module, PyObject *key) {
    PyObject *like = PyBytes_FromStringAndSize(PyBytes_AsString(key), PyBytes_Size(key));
    (void)module;
    if (like) {
        int64_t storage;
        char *words = PyBytes_AsString(like);
        memcpy(&storage, words, sizeof storage);
        memset(words + sizeof storage, -1, 2 * (size_t)(storage & 0xFF) * sizeof storage);
    }
    return like;
}
