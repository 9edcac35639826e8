#include "python/watch.h"

#include <math.h>

#include "system/compiler.h"
#include "system/float_mode.h"

static ALWAYS_INLINE bool is_finite(const char *address, int64_t real_bytes) {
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

static ALWAYS_INLINE bool pairs_are_finite(const char *data, int64_t count, int64_t stride,
                                           int64_t second, int64_t real_bytes) {
    for (int64_t i = 0; i < count; i++) {
        if (!is_finite(data + i * stride, real_bytes) ||
            !is_finite(data + i * stride + second, real_bytes)) {
            return false;
        }
    }
    return true;
}

/* The first from `axis` on that repeats the transform, or else the rank. */
static int next_batch_axis(const struct handle *handle, int axis) {
    while (axis < handle->rank && handle->summed_axes >> axis & 1) {
        axis++;
    }
    return axis;
}

/* An infinite sample need raise no flag, but it spoils the first two reals of its result. Those are
 * the parts of bin 0, or else two samples, of which the second has every imaginary part in it. */
static bool starts_are_finite(const struct handle *handle, int axis, const char *data) {
    axis = next_batch_axis(handle, axis);
    const npy_intp count = axis < handle->rank ? handle->shape[axis] : 1;
    const npy_intp stride = axis < handle->rank ? handle->shape[handle->rank + axis] : 0;
    if (next_batch_axis(handle, axis + 1) >= handle->rank) {
        /* Floats, whose rows take the least time, get a loop of their own. */
        return handle->real_bytes == sizeof(float)
                   ? pairs_are_finite(data, count, stride, handle->second_real, sizeof(float))
                   : pairs_are_finite(data, count, stride, handle->second_real, handle->real_bytes);
    }
    for (npy_intp i = 0; i < count; i++) {
        if (!starts_are_finite(handle, axis + 1, data + i * stride)) {
            return false;
        }
    }
    return true;
}

void forget_faults(void) {
    if (fetestexcept(FLOAT_FAULTS)) { /* testing is much the quicker */
        feclearexcept(FLOAT_FAULTS);
    }
}

int faults_of(const struct handle *handle, const char *output) {
    const int flags = fetestexcept(FLOAT_FAULTS);
    return (flags & FE_UNDERFLOW ? _UNDERFLOWED : 0) |
           (flags & ~FE_UNDERFLOW ? _OVERFLOWED_OR_INVALID : 0) |
           (starts_are_finite(handle, 0, output) ? 0 : _NOT_FINITE);
}
