/* Permutations. */
#include "kernels/build.h"

enum { GROUP = 8 }; /* elements that share the loop's own instructions */

INLINE void gather(const char *source, const uint32_t *index, char *destination, int64_t step,
                   int64_t count, int64_t bytes) {
    int64_t i = 0;
    for (; i + GROUP <= count; i += GROUP, destination += GROUP * step) {
        UNROLLED
        for (int j = 0; j < GROUP; j++) {
            memcpy(destination + j * step, source + index[i + j] * bytes, (size_t)bytes);
        }
    }
    for (; i < count; i++, destination += step) {
        memcpy(destination, source + index[i] * bytes, (size_t)bytes);
    }
}

void OWN(gather_along)(const char *source, const uint32_t *index, char *destination, int direction,
                       int64_t count) {
    if (direction > 0) {
        gather(source, index, destination, 2 * REAL_BYTES, count, 2 * REAL_BYTES);
    } else {
        gather(source, index, destination, -2 * REAL_BYTES, count, 2 * REAL_BYTES);
    }
}

void OWN(gather_across)(const char *source, const uint32_t *index, char *destination, int direction,
                        int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        value_store(destination + i * direction * VALUE_BYTES,
                    value_load(source + index[i] * VALUE_BYTES));
    }
}
