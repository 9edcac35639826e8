#include "faults.h"

#include <string.h>

#include "system/atomic.h"

static atomic countdown = {-1}, held, allocated, started;

void fail_after(int64_t calls) { atomic_write(&countdown, calls); }
bool has_failed(void) { return atomic_read(&countdown) < 0; }
int64_t held_blocks(void) { return atomic_read(&held); }
int64_t started_threads(void) { return atomic_read(&started); }

int64_t take_allocated_bytes(void) {
    const int64_t bytes = atomic_read(&allocated);
    atomic_write(&allocated, 0);
    return bytes;
}

static bool must_fail(void) { return atomic_add(&countdown, -1) == -1; }

/* meson.build gives the real functions these names. */
void *real_allocate(size_t bytes), *real_map(size_t bytes);
void real_free(void *memory), real_unmap(void *memory, size_t bytes);
bool real_start_thread(struct os_task *task);

static void *dirty(void *memory, size_t bytes) {
    atomic_add(&held, memory != NULL);
    atomic_add(&allocated, (int64_t)bytes);
    return memory ? memset(memory, 0xFF, bytes) : NULL;
}

void *os_allocate(size_t bytes) { return must_fail() ? NULL : dirty(real_allocate(bytes), bytes); }
void *os_map(size_t bytes) { return must_fail() ? NULL : dirty(real_map(bytes), bytes); }

void os_free(void *memory) {
    atomic_add(&held, -(memory != NULL));
    real_free(memory);
}

void os_unmap(void *memory, size_t bytes) {
    atomic_add(&held, -1);
    real_unmap(memory, bytes);
}

bool os_start_thread(struct os_task *task) {
    const bool has_started = !must_fail() && real_start_thread(task);
    atomic_add(&started, has_started);
    return has_started;
}
