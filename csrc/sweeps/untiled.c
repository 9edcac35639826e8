/* A tile takes a little of every row, which memory is slow to give. Here a butterfly runs along
 * whole rows, which the processor prefetches, and next to nothing is copied.
 *
 * The passes are those of a tile, so the bits are the same. But they start from digit-reversed rows
 * and so end in natural order. They still split, but the first works on neighbouring rows, and each
 * later one on blocks that the one before has just finished.
 */
#include "sweeps/untiled.h"

#include <string.h>

#include "system/compiler.h"
#include "system/threads.h"

enum { HELD_BYTES = 16 << 10 };

struct call {
    const struct transform *transform;
    const struct view *source, *destination;
    const struct job *job;
    int64_t lanes;
};

static char *row_at(const struct view *view, int64_t row) {
    return view->data + row * view->stride;
}

/* A pass of one butterfly for each vector of columns, whose rows are `stride` bytes apart. */
static struct pass along_rows(const struct call *call, const struct level *level, int64_t offset,
                              int64_t stride) {
    const struct kernels *kernels = call->transform->kernels;
    struct pass pass = level->pass;
    if (pass.twiddles) {
        pass.twiddles =
            (const char *)pass.twiddles + offset * (pass.radix - 1) * 2 * kernels->real_bytes;
    }
    pass.span = 1;
    pass.stride = stride;
    pass.pitch = kernels->value_bytes;
    return pass;
}

static struct tiles as_tiles(const struct call *call, char *row, int64_t lanes) {
    static const uint32_t origin = 0;
    return (struct tiles){.data = row,
                          .pitch = call->transform->kernels->value_bytes,
                          .lanes = lanes,
                          .position = &origin,
                          .mixed = true};
}

/* The passes up to `level`, on the block that starts at `row`. In a tile its butterflies would be
 * those at `offset`. */
static void run_block(const struct call *call, const struct level *level, int64_t row,
                      int64_t offset) {
    const struct view *destination = call->destination;
    const struct pass pass = along_rows(call, level, offset, level->blocks * destination->stride);
    if (level == call->transform->passes->levels) {
        const struct tiles tiles = as_tiles(call, row_at(destination, row), call->lanes);
        const bool gathers = call->source->data != destination->data;
        struct view source = *call->source;
        source.data = row_at(&source, gathers ? offset : row);
        source.stride *= gathers ? level->pass.span : 1;
        level->kernels->enter(&pass, &source, &tiles);
        return;
    }
    for (int64_t i = 0; i < pass.radix; i++) {
        run_block(call, level - 1, row + i * level->blocks, offset + i * level->pass.span);
    }
    for (int64_t i = 0; i < level->blocks; i++) {
        level->kernels->split(&pass, row_at(destination, row + i),
                              call->lanes / call->transform->kernels->lanes, 0, 1);
    }
}

static void run_blocks(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct level *top = last_level(call->transform);
    (void)worker;
    for (int64_t i = first; i < last; i++) {
        run_block(call, top - 1, i * top->blocks, i);
    }
}

/* Butterflies of the last pass, from rows that are `from_stride` apart to rows `to_stride` apart.
 */
static void leave(const struct call *call, char *from, int64_t from_stride, char *to,
                  int64_t to_stride, int64_t lanes, bool wraps) {
    const struct level *top = last_level(call->transform);
    const struct pass pass = along_rows(call, top, 0, from_stride);
    const struct tiles tiles = as_tiles(call, from, lanes);
    const struct view rows = view_of(to, pass.radix, to_stride, 0, 2);
    top->kernels->leave(&pass, &tiles, &rows, wraps, call->job->rows.scale);
}

/* Bin k of the inverse is bin n - k, so two butterflies each write the other's rows, backwards. */
static NOT_INLINE void leave_crosswise(const struct call *call, char *one_row, char *other_row,
                                       int64_t stride) {
    const struct kernels *kernels = call->transform->kernels;
    const int64_t radix = last_level(call->transform)->pass.radix, end = (radix - 1) * stride;
    const int64_t pair_bytes = 2 * kernels->real_bytes;
    const int64_t most = HELD_BYTES / radix / kernels->value_bytes * kernels->lanes;
    char on_stack[HELD_BYTES + CACHE_LINE], *held = on_stack + -(uintptr_t)on_stack % CACHE_LINE;
    for (int64_t lane = 0; lane < call->lanes; lane += most) {
        const int64_t lanes = smaller(most, call->lanes - lane), bytes = lanes * pair_bytes;
        char *first = one_row + lane * pair_bytes, *second = other_row + lane * pair_bytes;
        leave(call, first, stride, held, bytes, lanes, false);
        leave(call, second, stride, first + end, -stride, lanes, false);
        for (int64_t i = 0; i < radix; i++) {
            memcpy(second + end - i * stride, held + i * bytes, (size_t)bytes);
        }
    }
}

static void run_last_pass(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const int64_t count = last_level(call->transform)->blocks;
    const int64_t stride = count * call->destination->stride;
    const bool inverse = call->job->kind == SANGI_IFFT;
    (void)worker;
    for (int64_t k = first; k < last; k++) {
        char *row = row_at(call->destination, k);
        if (!inverse || k == 0) {
            leave(call, row, stride, row, stride, call->lanes, inverse);
        } else if (2 * k == count) {
            leave(call, row, stride, row_at(call->destination, call->transform->length - k),
                  -stride, call->lanes, false);
        } else {
            leave_crosswise(call, row, row_at(call->destination, count - k), stride);
        }
    }
}

void untiled_run(const struct transform *transform, const struct view *source,
                 const struct view *destination, int64_t lanes, const struct job *job) {
    const struct call call = {transform, source, destination, job, lanes};
    const struct level *top = last_level(transform);
    threads_run(job->workers, top->pass.radix, run_blocks, &call);
    threads_run(job->workers, job->kind == SANGI_IFFT ? top->blocks / 2 + 1 : top->blocks,
                run_last_pass, &call);
}
