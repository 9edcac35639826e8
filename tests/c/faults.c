#include "faults.h"

#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/mman.h>

static long countdown = -1, mapped;

void fail_after(long calls) { __atomic_store_n(&countdown, calls, __ATOMIC_RELAXED); }
bool has_failed(void) { return __atomic_load_n(&countdown, __ATOMIC_RELAXED) < 0; }
long mapped_bytes(void) { return __atomic_load_n(&mapped, __ATOMIC_RELAXED); }

static bool must_fail(void) { return __atomic_fetch_sub(&countdown, 1, __ATOMIC_RELAXED) == 0; }

int __real_posix_memalign(void **memory, size_t alignment, size_t bytes);
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*start)(void *), void *argument);

int __wrap_posix_memalign(void **memory, size_t alignment, size_t bytes) {
    const int error = must_fail() ? ENOMEM : __real_posix_memalign(memory, alignment, bytes);
    if (!error) {
        memset(*memory, 0xFF, bytes);
    }
    return error;
}

void *__wrap_mmap(void *address, size_t bytes, int protection, int flags, int file, off_t offset) {
    void *memory =
        must_fail() ? MAP_FAILED : __real_mmap(address, bytes, protection, flags, file, offset);
    if (memory != MAP_FAILED) {
        __atomic_add_fetch(&mapped, (long)bytes, __ATOMIC_RELAXED);
        memset(memory, 0xFF, bytes);
    }
    return memory;
}

int __wrap_munmap(void *address, size_t bytes) {
    __atomic_sub_fetch(&mapped, (long)bytes, __ATOMIC_RELAXED);
    return __real_munmap(address, bytes);
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*start)(void *), void *argument) {
    return must_fail() ? EAGAIN : __real_pthread_create(thread, attributes, start, argument);
}
