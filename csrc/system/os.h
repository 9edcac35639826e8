/* What the library asks of an operating system. posix.c and windows.c each answer all of it. */
#ifndef SANGI_SYSTEM_OS_H
#define SANGI_SYSTEM_OS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "system/compiler.h"
#include "system/machine.h"

#ifdef _WIN32
typedef void *os_mutex, *os_condition, *os_once; /* each is one word there, too */
#define OS_MUTEX_INITIALIZER NULL
#define OS_CONDITION_INITIALIZER NULL
#define OS_ONCE_INITIALIZER NULL
#else
#include <pthread.h>
typedef pthread_mutex_t os_mutex;
typedef pthread_cond_t os_condition;
typedef pthread_once_t os_once;
#define OS_MUTEX_INITIALIZER PTHREAD_MUTEX_INITIALIZER
#define OS_CONDITION_INITIALIZER PTHREAD_COND_INITIALIZER
#define OS_ONCE_INITIALIZER PTHREAD_ONCE_INIT
#endif

enum { HUGE_PAGE = 2 << 20, THREAD_STACK_BYTES = 512 << 10 };

void os_lock(os_mutex *mutex);
void os_unlock(os_mutex *mutex);
void os_wait(os_condition *condition, os_mutex *mutex);
void os_wake_one(os_condition *condition);
void os_wake_all(os_condition *condition);
void os_call_once(os_once *once, void (*function)(void));

/* Where there are forks, these are called around each. The child must renew its conditions. */
void os_watch_forks(void (*before)(void), void (*in_parent)(void), void (*in_child)(void));
void os_renew(os_condition *condition);

/* The thread is never joined, and takes no signal but for its own faults. False on failure. */
struct os_task {
    void (*run)(struct os_task *task);
};
bool os_start_thread(struct os_task *task);

void os_yield(void);
int64_t os_nanoseconds(void);

/* From the heap, aligned to a cache line. NULL on failure. */
void *os_allocate(size_t bytes);
void os_free(void *memory);

/* Gives back to the system what the heap has kept of freed blocks. It is slow. */
void os_release_freed(void);

/* Whole huge pages, which go back to the system when they are unmapped. NULL on failure. */
void *os_map(size_t bytes);
void os_unmap(void *memory, size_t bytes);

/* A hint about pages, which the system may ignore. It may discard those that are DISPOSABLE when it
 * is short of memory, unless they have been written since. */
enum advice { HUGE_PAGES, DISPOSABLE };
void os_advise(void *pages, size_t bytes, enum advice advice);

/* Whether the process has a limit on its address space or its data. */
bool os_bounds_memory(void);

/* At level 1, 2 or 3, as in `struct machine`. What is unknown is not positive. *cpus starts as 0,
 * and becomes the number that share the cache. */
struct cache os_cache(int level, int *cpus);

/* macOS saves the registers of AVX-512 only for a thread that has used them. Until then the
 * processor reports them as unsaved. */
bool os_enables_avx512_on_use(void);

/* How many CPUs the calling thread may keep busy now, by its affinity and the process's quota. It
 * costs system calls. */
int os_usable_cpus(void);

#endif
