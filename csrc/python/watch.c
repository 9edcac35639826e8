#include "python/watch.h"

#include <math.h>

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

/* An infinite sample need raise no flag, but it spoils the first two reals of its result. Those are
 * the parts of bin 0, or else two samples, of which the second has every imaginary part in it.
 * Floats, whose rows take the least time, get a loop of their own. */
static bool starts_are_finite(const struct handle *handle, char *data, npy_intp count,
                              npy_intp stride) {
    return handle->real_bytes == sizeof(float)
               ? pairs_are_finite(data, count, stride, handle->second_real, sizeof(float))
               : pairs_are_finite(data, count, stride, handle->second_real, handle->real_bytes);
}

static bool write_negative_zeros(const struct handle *handle, char *data, npy_intp count,
                                 npy_intp stride) {
    const int64_t bytes = handle->real_bytes;
    for (npy_intp i = 0; i < count; i++) {
        if (bytes == sizeof(float)) {
            memcpy(data + i * stride + bytes, &(float){-0.0F}, sizeof(float));
        } else if (bytes == sizeof(double)) {
            memcpy(data + i * stride + bytes, &(double){-0.0}, sizeof(double));
        } else {
            memcpy(data + i * stride + bytes, &(long double){-0.0L}, sizeof(long double));
        }
    }
    return true;
}

/* Gives each run of the handle's last loop to `visit`, until that gives false. */
static bool walk(const struct handle *handle, int depth, char *data,
                 bool (*visit)(const struct handle *, char *, npy_intp, npy_intp)) {
    const npy_intp *loop = handle->loops + 2 * (ptrdiff_t)depth;
    if (depth + 1 == handle->loop_count) {
        return visit(handle, data, loop[0], loop[1]);
    }
    bool goes_on = true;
    for (npy_intp i = 0; goes_on && i < loop[0]; i++) {
        goes_on = walk(handle, depth + 1, data + i * loop[1], visit);
    }
    return goes_on;
}

void negate_zeros(const struct handle *handle, char *output) {
    walk(handle, 0, output, write_negative_zeros);
}

void forget_faults(void) {
    if (fetestexcept(FLOAT_FAULTS)) { /* testing is much the quicker */
        feclearexcept(FLOAT_FAULTS);
    }
}

int raised_faults(void) {
    const int flags = fetestexcept(FLOAT_FAULTS);
    return (flags & FE_UNDERFLOW ? _UNDERFLOWED : 0) |
           (flags & ~FE_UNDERFLOW ? _OVERFLOWED_OR_INVALID : 0);
}

int faults_of(const struct handle *handle, char *output) {
    return raised_faults() | (walk(handle, 0, output, starts_are_finite) ? 0 : _NOT_FINITE);
}
