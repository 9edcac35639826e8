#include "system/threads.h"

#include <fenv.h>

#include "system/atomic.h"
#include "system/compiler.h"
#include "system/float_mode.h"
#include "system/memory.h"
#include "system/os.h"

enum {
    MAX_RANGES = 16,
    /* Waking a thread takes tens of microseconds, and a transform's sweeps follow each other at
     * once, so a thread stays awake this long before it sleeps. */
    AWAKE_NANOSECONDS = 200000
};

/* One call of threads_run. It lives on its caller's stack. */
struct batch {
    struct batch *next;
    range_function *function;
    const void *context;
    int64_t count;
    int workers, joined;
    atomic helping;
    struct float_environment environment; /* helpers round and flush as the caller does */
    int flags;                            /* and the caller hears of the exceptions that they met */
    struct {
        char apart[CACHE_LINE - sizeof(atomic)];
        atomic claimed;
    } ranges[MAX_RANGES];
};

static struct {
    os_mutex mutex;
    os_condition work_posted, helper_left;
    struct batch *batches;
    atomic postings;
    int threads;
} pool = {OS_MUTEX_INITIALIZER, OS_CONDITION_INITIALIZER, OS_CONDITION_INITIALIZER, NULL, {0}, 0};

static void lock(void) { os_lock(&pool.mutex); }
static void unlock(void) { os_unlock(&pool.mutex); }

/* The child of a fork has none of the parent's threads, nor their work. */
static void reset_in_child(void) {
    pool.batches = NULL;
    pool.threads = 0;
    os_renew(&pool.work_posted);
    os_renew(&pool.helper_left);
    unlock();
}

static void watch_forks(void) { os_watch_forks(lock, unlock, reset_in_child); }

/* Spins and then sleeps until the counter changes. The lock is held before and after. */
static void await_change(const atomic *counter, os_condition *condition) {
    const int64_t seen = atomic_read(counter);
    unlock();
    const int64_t deadline = os_nanoseconds() + AWAKE_NANOSECONDS;
    while (atomic_read(counter) == seen && os_nanoseconds() < deadline) {
        os_yield();
    }
    lock();
    while (atomic_read(counter) == seen) {
        os_wait(condition, &pool.mutex);
    }
}

/* Each worker starts on a range of its own, so that neighbouring items, and the same items in the
 * next sweep or call, stay in one core's cache. Then it helps with the others. Shares shrink as a
 * range runs out, so that the threads finish together. False if none was left. */
static bool run_share(struct batch *batch, int worker) {
    const int64_t ranges = smaller(batch->workers, MAX_RANGES);
    const int64_t shares = 2 * divide_up(batch->workers, ranges);
    for (int64_t i = 0; i < ranges; i++) {
        const int64_t range = (worker + i) % ranges, start = batch->count * range / ranges;
        const int64_t count = batch->count * (range + 1) / ranges - start;
        atomic *claimed = &batch->ranges[range].claimed;
        for (int64_t first; (first = atomic_read(claimed)) < count;) {
            const int64_t last = first + divide_up(count - first, shares);
            if (atomic_replace(claimed, first, last)) {
                batch->function(batch->context, start + first, start + last, worker);
                return true;
            }
        }
    }
    return false;
}

static void work_on(struct batch *batch, int worker) {
    while (run_share(batch, worker)) {
    }
}

static void serve(struct os_task *task) {
    (void)task;
    lock();
    for (;;) {
        struct batch *batch = pool.batches;
        while (batch && batch->joined == batch->workers) {
            batch = batch->next;
        }
        if (!batch) {
            await_change(&pool.postings, &pool.work_posted);
            continue;
        }
        const int worker = batch->joined++;
        atomic_add(&batch->helping, 1);
        unlock();
        float_environment_set(&batch->environment);
        work_on(batch, worker);
        lock();
        batch->flags |= fetestexcept(FLOAT_FAULTS);
        batch->joined = batch->workers; /* nothing is left to claim */
        atomic_add(&batch->helping, -1);
        os_wake_all(&pool.helper_left);
    }
}

static void post(struct batch *batch) {
    static struct os_task serving = {serve};
    static os_once once = OS_ONCE_INITIALIZER;
    os_call_once(&once, watch_forks);
    lock();
    while (pool.threads < batch->workers - 1 && os_start_thread(&serving)) {
        pool.threads++;
    }
    batch->next = pool.batches;
    pool.batches = batch;
    atomic_add(&pool.postings, 1);
    unlock();
    for (int helper = 1; helper < batch->workers; helper++) {
        os_wake_one(&pool.work_posted);
    }
}

static void withdraw(struct batch *batch) {
    lock();
    struct batch **link = &pool.batches;
    while (*link != batch) {
        link = &(*link)->next;
    }
    *link = batch->next;
    while (atomic_read(&batch->helping)) {
        await_change(&batch->helping, &pool.helper_left);
    }
    unlock();
}

static NOT_INLINE void share(int workers, int64_t count, range_function *function,
                             const void *context) {
    struct batch batch = {.function = function,
                          .context = context,
                          .count = count,
                          .workers = (int)smaller(workers, count),
                          .joined = 1};
    float_environment_get(&batch.environment);
    post(&batch);
    work_on(&batch, 0);
    withdraw(&batch);
    if (batch.flags & ~fetestexcept(FLOAT_FAULTS)) {
        feraiseexcept(batch.flags);
    }
}

void threads_run(int workers, int64_t count, range_function *function, const void *context) {
    if (workers <= 1 || count <= 1) {
        function(context, 0, count, 0);
    } else {
        share(workers, count, function, context);
    }
}
