/* os.h for Windows 8 and later. */
#define WIN32_LEAN_AND_MEAN

#include <malloc.h>
#include <process.h>
#include <stdlib.h>
#include <windows.h>

#include "system/os.h"

void os_lock(os_mutex *mutex) { AcquireSRWLockExclusive((SRWLOCK *)mutex); }
void os_unlock(os_mutex *mutex) { ReleaseSRWLockExclusive((SRWLOCK *)mutex); }

void os_wait(os_condition *condition, os_mutex *mutex) {
    SleepConditionVariableSRW((CONDITION_VARIABLE *)condition, (SRWLOCK *)mutex, INFINITE, 0);
}

void os_wake_one(os_condition *condition) {
    WakeConditionVariable((CONDITION_VARIABLE *)condition);
}

void os_wake_all(os_condition *condition) {
    WakeAllConditionVariable((CONDITION_VARIABLE *)condition);
}

void os_call_once(os_once *once, void (*function)(void)) {
    BOOL is_first = FALSE;
    if (InitOnceBeginInitialize((INIT_ONCE *)once, 0, &is_first, NULL) && is_first) {
        function();
        InitOnceComplete((INIT_ONCE *)once, 0, NULL);
    }
}

void os_watch_forks(void (*before)(void), void (*in_parent)(void), void (*in_child)(void)) {
    (void)before, (void)in_parent, (void)in_child;
}

void os_renew(os_condition *condition) { *condition = OS_CONDITION_INITIALIZER; }

static unsigned __stdcall run_task(void *task) {
    ((struct os_task *)task)->run(task);
    return 0;
}

bool os_start_thread(struct os_task *task) {
    static const WCHAR in_this_library[1] = {0};
    HMODULE library; /* is pinned, since the thread would outlive its code */
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS,
                       in_this_library, &library);
    const uintptr_t thread = _beginthreadex(NULL, THREAD_STACK_BYTES, run_task, task,
                                            STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    if (thread) {
        CloseHandle((HANDLE)thread);
    }
    return thread != 0;
}

void os_yield(void) { SwitchToThread(); }

int64_t os_nanoseconds(void) {
    LARGE_INTEGER ticks, rate;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&rate);
    return ticks.QuadPart / rate.QuadPart * 1000000000 +
           ticks.QuadPart % rate.QuadPart * 1000000000 / rate.QuadPart;
}

void *os_allocate(size_t bytes) { return _aligned_malloc(bytes, CACHE_LINE); }
void os_free(void *memory) { _aligned_free(memory); }
void os_release_freed(void) {} /* the heap does that by itself */

/* The pages are of the usual size: large ones need a privilege that few accounts have. */
void *os_map(size_t bytes) {
    return VirtualAlloc(NULL, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

void os_unmap(void *memory, size_t bytes) {
    (void)bytes;
    VirtualFree(memory, 0, MEM_RELEASE);
}

void os_advise(void *pages, size_t bytes, enum advice advice) {
    if (advice == DISPOSABLE) {
        VirtualAlloc(pages, bytes, MEM_RESET, PAGE_READWRITE);
    }
}

bool os_bounds_memory(void) {
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION job;
    return QueryInformationJobObject(NULL, JobObjectExtendedLimitInformation, &job, sizeof job,
                                     NULL) &&
           job.BasicLimitInformation.LimitFlags &
               (JOB_OBJECT_LIMIT_PROCESS_MEMORY | JOB_OBJECT_LIMIT_JOB_MEMORY);
}

struct cache os_cache(int level, int *cpus) {
    DWORD size = 0;
    GetLogicalProcessorInformation(NULL, &size);
    SYSTEM_LOGICAL_PROCESSOR_INFORMATION *entries = malloc(size);
    struct cache found = {0, 0};
    if (entries && GetLogicalProcessorInformation(entries, &size)) {
        for (size_t i = 0; !found.bytes && i < size / sizeof *entries; i++) {
            const CACHE_DESCRIPTOR *cache = &entries[i].Cache;
            if (entries[i].Relationship == RelationCache && cache->Level == level &&
                (cache->Type == CacheData || cache->Type == CacheUnified)) {
                found = (struct cache){cache->Size, cache->Associativity};
                for (ULONG_PTR mask = entries[i].ProcessorMask; mask; mask &= mask - 1) {
                    ++*cpus;
                }
            }
        }
    }
    free(entries);
    return found;
}

bool os_enables_avx512_on_use(void) { return false; }

/* A mask covers one group of up to 64 CPUs, so only one that leaves some out is a limit. */
static int allowed_cpus(int all) {
    DWORD_PTR own, whole;
    if (!GetProcessAffinityMask(GetCurrentProcess(), &own, &whole) || !own || own == whole) {
        return all;
    }
    int count = 0;
    for (; own; own &= own - 1) {
        count++;
    }
    return count;
}

/* A container's job has a rate, in hundredths of a percent of the whole machine. */
static int job_cpus(int all) {
    const DWORD capped = JOB_OBJECT_CPU_RATE_CONTROL_ENABLE | JOB_OBJECT_CPU_RATE_CONTROL_HARD_CAP;
    JOBOBJECT_CPU_RATE_CONTROL_INFORMATION job;
    const bool is_capped = QueryInformationJobObject(NULL, JobObjectCpuRateControlInformation, &job,
                                                     sizeof job, NULL) &&
                           (job.ControlFlags & capped) == capped;
    return is_capped ? ((int)job.CpuRate * all + 9999) / 10000 : all;
}

int os_usable_cpus(void) {
    const int all = (int)GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
    const int allowed = allowed_cpus(all), quota = job_cpus(all);
    return max(1, min(allowed, quota));
}
