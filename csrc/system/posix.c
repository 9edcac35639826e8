/* os.h for Linux, macOS and their kin. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for sched_getaffinity
#endif

#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#ifdef __APPLE__
#include <sys/sysctl.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "system/atomic.h"
#include "system/os.h"
#include "system/quota.h"
#include "system/sysfs.h"

void os_lock(os_mutex *mutex) { pthread_mutex_lock(mutex); }
void os_unlock(os_mutex *mutex) { pthread_mutex_unlock(mutex); }
void os_wait(os_condition *condition, os_mutex *mutex) { pthread_cond_wait(condition, mutex); }
void os_wake_one(os_condition *condition) { pthread_cond_signal(condition); }
void os_wake_all(os_condition *condition) { pthread_cond_broadcast(condition); }
void os_call_once(os_once *once, void (*function)(void)) { pthread_once(once, function); }

void os_watch_forks(void (*before)(void), void (*in_parent)(void), void (*in_child)(void)) {
    pthread_atfork(before, in_parent, in_child);
}

void os_renew(os_condition *condition) { pthread_cond_init(condition, NULL); }

static void *run_task(void *task) {
    ((struct os_task *)task)->run(task);
    return NULL;
}

bool os_start_thread(struct os_task *task) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return false;
    }
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES);
    sigset_t all, previous;
    sigfillset(&all);
    /* A thread's own fault cannot wait. Blocked, it ends the process before any handler has run. */
    static const int faults[] = {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        sigdelset(&all, faults[i]);
    }
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    pthread_t thread;
    const bool started = pthread_create(&thread, &attributes, run_task, task) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

void os_yield(void) { sched_yield(); }

int64_t os_nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

void *os_allocate(size_t bytes) {
    void *memory = NULL;
    return posix_memalign(&memory, CACHE_LINE, bytes) == 0 ? memory : NULL;
}

void os_free(void *memory) { free(memory); }

/* glibc keeps all the free memory that lies below a block in use. */
void os_release_freed(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

void *os_map(size_t bytes) {
    char *mapping =
        mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) { // NOLINT(performance-no-int-to-ptr)
        return NULL;
    }
    const size_t lead = -(uintptr_t)mapping % HUGE_PAGE;
    if (lead) {
        munmap(mapping, lead);
    }
    munmap(mapping + lead + bytes, HUGE_PAGE - lead);
    os_advise(mapping + lead, bytes, HUGE_PAGES);
    return mapping + lead;
}

void os_unmap(void *memory, size_t bytes) { munmap(memory, bytes); }

void os_advise(void *pages, size_t bytes, enum advice advice) {
#ifdef MADV_HUGEPAGE
    if (advice == HUGE_PAGES) {
        madvise(pages, bytes, MADV_HUGEPAGE);
    }
#endif
    if (advice == DISPOSABLE) {
        madvise(pages, bytes, MADV_FREE);
    }
}

static bool is_bounded(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

bool os_bounds_memory(void) { return is_bounded(RLIMIT_AS) || is_bounded(RLIMIT_DATA); }

#ifdef __APPLE__
/* The number has 32 or 64 bits, the low ones first. 0 if there is no such name. */
static int64_t setting(const char *name) {
    int64_t number = 0;
    size_t size = sizeof number;
    return sysctlbyname(name, &number, &size, NULL, 0) == 0 ? number : 0;
}

/* The plain names describe the slowest cores of Apple's chips, whose cores share level 2. No name
 * gives the ways. */
/* Where there are two kinds of core, the plain names are those of the slower. */
struct cache os_cache(int level, int *cpus) {
    static const char *const names[][3] = {
        {"hw.l1dcachesize", "hw.l2cachesize", "hw.l3cachesize"},
        {"hw.perflevel0.l1dcachesize", "hw.perflevel0.l2cachesize", "hw.l3cachesize"}};
    const bool has_two_kinds = setting("hw.nperflevels") > 1;
    *cpus = has_two_kinds && level == 2 ? (int)setting("hw.perflevel0.cpusperl2") : 1;
    return (struct cache){setting(names[has_two_kinds][level - 1]), 0};
}

bool os_enables_avx512_on_use(void) { return setting("hw.optional.avx512f"); }

static int64_t allowed_cpus(void) { return setting("hw.activecpu"); }
#else
struct cache os_cache(int level, int *cpus) {
    return listed_cache("/sys/devices/system/cpu/cpu0/cache", level, cpus);
}

bool os_enables_avx512_on_use(void) { return false; }

static int64_t allowed_cpus(void) {
#ifdef __linux__
    cpu_set_t mask[8]; /* room for the 8192 CPUs that Linux can have */
    if (sched_getaffinity(0, sizeof mask, mask) == 0) {
        return CPU_COUNT_S(sizeof mask, mask);
    }
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
}
#endif

/* Reading the quota takes as long as a transform, so it is kept until the second or the process
 * changes. Threads that race here each store a fresh value. */
static int64_t recent_quota(void) {
    static atomic read_at, cpus;
    const int64_t stamp = (int64_t)getpid() << 32 | (uint32_t)(os_nanoseconds() / 1000000000);
    if (atomic_read(&read_at) != stamp) {
        atomic_write(&cpus, quota_cpus("/proc/self"));
        atomic_write(&read_at, stamp);
    }
    return atomic_read(&cpus);
}

int os_usable_cpus(void) {
    const int64_t allowed = allowed_cpus(), quota = recent_quota();
    return (int)(allowed < 1 ? 1 : allowed < quota ? allowed : quota);
}
