/* What a call met that NumPy would have warned of, for numpy_bridge.h. */

static bool is_finite(const char *address, int64_t real_bytes) {
    union {
        float as_float;
        double as_double;
        long double as_long_double;
    } number;
    if (real_bytes == sizeof(float)) {
        memcpy(&number, address, sizeof(float));
        return isfinite(number.as_float);
    }
    if (real_bytes == sizeof(double)) {
        memcpy(&number, address, sizeof(double));
        return isfinite(number.as_double);
    }
    memcpy(&number, address, sizeof(long double));
    return isfinite(number.as_long_double);
}

/* An infinite sample need raise no flag, but it spoils the first two reals of its result. Those are
 * the parts of bin 0, or else two samples, of which the second has every imaginary part in it. */
static bool starts_are_finite(const struct handle *handle, int axis, const char *data) {
    while (axis < handle->rank && handle->summed_axes >> axis & 1) {
        axis++;
    }
    if (axis == handle->rank) {
        return is_finite(data, handle->real_bytes) &&
               is_finite(data + handle->second_real, handle->real_bytes);
    }
    const npy_intp count = handle->shape[axis], stride = handle->shape[handle->rank + axis];
    for (npy_intp i = 0; i < count; i++) {
        if (!starts_are_finite(handle, axis + 1, data + i * stride)) {
            return false;
        }
    }
    return true;
}

static int faults_of(const struct handle *handle, const char *output) {
    const int flags = fetestexcept(FLOAT_FAULTS);
    return (flags & FE_UNDERFLOW ? _UNDERFLOWED : 0) |
           (flags & ~FE_UNDERFLOW ? _OVERFLOWED_OR_INVALID : 0) |
           (starts_are_finite(handle, 0, output) ? 0 : _NOT_FINITE);
}
