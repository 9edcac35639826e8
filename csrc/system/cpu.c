#ifndef _GNU_SOURCE
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for sched_getaffinity
#endif

#include "system/cpu.h"

#include <pthread.h>
#include <sched.h>
#include <time.h>
#include <unistd.h>

#include "system/quota.h"

#ifdef __APPLE__
#include <sys/sysctl.h>
#endif

static struct cpu cpu;

static unsigned features(void) {
#if defined(__x86_64__)
    __builtin_cpu_init();
    return (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? AVX2_AND_FMA : 0) |
           (__builtin_cpu_supports("avx512f") ? AVX512F : 0);
#else
    return 0;
#endif
}

static int64_t cache_bytes(int level, int64_t usual) {
    int64_t bytes = 0;
#if defined(_SC_LEVEL2_CACHE_SIZE)
    bytes = sysconf(level == 1 ? _SC_LEVEL1_DCACHE_SIZE : _SC_LEVEL2_CACHE_SIZE);
#elif defined(__APPLE__)
    size_t size = sizeof bytes;
    sysctlbyname(level == 1 ? "hw.l1dcachesize" : "hw.l2cachesize", &bytes, &size, NULL, 0);
#else
    (void)level;
#endif
    /* Virtual machines may report nothing, or nonsense. */
    return bytes >= usual / 2 && bytes <= usual * 16 ? bytes : usual;
}

static void detect(void) {
    cpu = (struct cpu){features(), {cache_bytes(1, 32 << 10), cache_bytes(2, 512 << 10)}};
}

const struct cpu *this_cpu(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, detect);
    return &cpu;
}

static int allowed_cpus(void) {
#ifdef __linux__
    cpu_set_t mask[8]; /* room for the 8192 CPUs that Linux can have */
    if (sched_getaffinity(0, sizeof mask, mask) == 0) {
        return CPU_COUNT_S(sizeof mask, mask);
    }
#endif
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 1 ? (int)online : 1;
}

/* Reading the quota takes as long as a transform, so it is kept until the second or the process
 * changes. Threads that race here each store a fresh value. */
static int recent_quota(void) {
    static uint64_t read_at;
    static int cpus;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const uint64_t stamp = (uint64_t)getpid() << 32 | (uint32_t)now.tv_sec;
    if (__atomic_load_n(&read_at, __ATOMIC_ACQUIRE) != stamp) {
        __atomic_store_n(&cpus, quota_cpus("/proc/self"), __ATOMIC_RELAXED);
        __atomic_store_n(&read_at, stamp, __ATOMIC_RELEASE);
    }
    return __atomic_load_n(&cpus, __ATOMIC_RELAXED);
}

int usable_cpus(void) {
    const int allowed = allowed_cpus(), quota = recent_quota();
    return allowed < quota ? allowed : quota;
}
