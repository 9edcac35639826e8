/* A permutation is a set of cycles, and each is turned by one place, starting from its last row.
 * With the order 0 3 1 4 2 5, row 4 is put aside. Then 4 gets 2, 2 gets 1, 1 gets 3, and 3 gets
 * what was put aside. Rows 0 and 5 stay. */
#include "sweeps/scramble.h"

#include <string.h>

#include "system/threads.h"

enum { ASIDE_BYTES = 16 << 10 }; /* of the stack; wider rows are turned piece by piece */

struct call {
    const uint32_t *origin; /* the row that each row is to get */
    const struct view *rows;
    int64_t bytes;
};

/* Most walks end within a few steps, which is nothing beside the move of a row. */
static bool is_last_of_cycle(const uint32_t *origin, int64_t row) {
    int64_t other = origin[row];
    while (other < row) {
        other = origin[other];
    }
    return other == row;
}

static void turn_cycle(const struct call *call, int64_t last, char *data, size_t bytes) {
    const int64_t stride = call->rows->stride, count = call->rows->count;
    char aside[ASIDE_BYTES];
    if (last < count) {
        memcpy(aside, data + last * stride, bytes);
    }
    int64_t row = last;
    do {
        const int64_t origin = call->origin[row];
        if (origin >= count) {
            memset(data + row * stride, 0, bytes);
        } else {
            memcpy(data + row * stride, origin == last ? aside : data + origin * stride, bytes);
        }
        row = origin;
    } while (row != last);
}

static void turn_cycles(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    (void)worker;
    for (int64_t row = first; row < last; row++) {
        const bool stays = call->origin[row] == row && row < call->rows->count;
        if (stays || !is_last_of_cycle(call->origin, row)) {
            continue;
        }
        for (int64_t done = 0; done < call->bytes; done += ASIDE_BYTES) {
            turn_cycle(call, row, call->rows->data + done,
                       (size_t)smaller(ASIDE_BYTES, call->bytes - done));
        }
    }
}

void scramble_rows(const struct transform *transform, const struct view *rows, int64_t columns,
                   int workers) {
    const struct call call = {transform->position[0], rows, columns * rows->pitch};
    threads_run(workers, transform->length, turn_cycles, &call);
}
