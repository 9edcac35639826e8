/* Moving elements one by one: in a permutation, or from one stride to another. */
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

INLINE void copy_run(const char *source, int64_t source_step, char *destination, int64_t step,
                     int64_t count, int parts, bool conjugate) {
    UNROLLED
    for (int64_t j = 0; j < count; j++) {
        if (conjugate) {
            real_store(destination + j * step, real_load(source + j * source_step));
            real_store(destination + j * step + REAL_BYTES,
                       -real_load(source + j * source_step + REAL_BYTES));
        } else {
            memcpy(destination + j * step, source + j * source_step, (size_t)parts * sizeof(real));
        }
    }
}

/* The sequences take turns, so that those that share cache lines fetch them once. */
INLINE void copy_elements(const struct strip *from, const struct strip *to, int64_t lanes,
                          int parts, bool conjugate) {
    for (int64_t j = 0; j < from->count; j += GROUP) {
        for (int64_t lane = 0; lane < lanes; lane++) {
            const char *source = from->data + j * from->step + lane * from->lane_step;
            char *destination = to->data + j * to->step + lane * to->lane_step;
            if (j + GROUP <= from->count) {
                copy_run(source, from->step, destination, to->step, GROUP, parts, conjugate);
                continue;
            }
            for (int64_t i = 0; j + i < from->count; i++) {
                copy_run(source + i * from->step, 0, destination + i * to->step, 0, 1, parts,
                         conjugate);
            }
        }
    }
}

void OWN(copy)(const struct strip *source, const struct strip *destination, int64_t lanes,
               bool conjugate) {
    const struct strip from = *source, to = *destination;
    if (conjugate) {
        copy_elements(&from, &to, lanes, 2, true);
    } else if (from.step == from.parts * REAL_BYTES && to.step == from.step) {
        for (int64_t lane = 0; lane < lanes; lane++) {
            memcpy(to.data + lane * to.lane_step, from.data + lane * from.lane_step,
                   (size_t)(from.count * from.step));
        }
    } else if (from.parts == 2) {
        copy_elements(&from, &to, lanes, 2, false);
    } else {
        copy_elements(&from, &to, lanes, 1, false);
    }
}
