#include "system/threads.h"

#include <fenv.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdbool.h>
#include <time.h>

#include "system/atomic.h"
#include "system/compiler.h"
#include "system/float_mode.h"
#include "system/memory.h"

enum {
    STACK_BYTES = 512 << 10,
    MAX_RANGES = 16,
    /* Waking a thread takes tens of microseconds, and a transform's sweeps follow each other at
     * once, so a thread stays awake this long before it sleeps. */
    AWAKE_NANOSECONDS = 200000
};

/* Lives on its caller's stack. */
struct batch {
    struct batch *next;
    range_function *function;
    const void *context;
    int64_t count;
    int workers, joined;
    unsigned helping;
    fenv_t environment; /* helpers round and flush as the caller does */
    int flags;          /* and the caller hears of the exceptions that they met */
    struct {
        char apart[CACHE_LINE - sizeof(atomic)];
        atomic claimed;
    } ranges[MAX_RANGES];
};

static struct {
    pthread_mutex_t mutex;
    pthread_cond_t work_posted, helper_left;
    struct batch *batches;
    unsigned postings;
    int threads;
} pool = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, PTHREAD_COND_INITIALIZER, 0, 0, 0};

static void lock(void) { pthread_mutex_lock(&pool.mutex); }
static void unlock(void) { pthread_mutex_unlock(&pool.mutex); }

/* The child of a fork has none of the parent's threads, nor their work. */
static void reset_in_child(void) {
    pool.batches = NULL;
    pool.threads = 0;
    pthread_cond_init(&pool.work_posted, NULL);
    pthread_cond_init(&pool.helper_left, NULL);
    unlock();
}

static void watch_forks(void) { pthread_atfork(lock, unlock, reset_in_child); }

static int64_t nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

/* Called, and returns, with the lock held. */
static void await_change(const unsigned *counter, pthread_cond_t *condition) {
    const unsigned seen = *counter;
    unlock();
    const int64_t deadline = nanoseconds() + AWAKE_NANOSECONDS;
    while (__atomic_load_n(counter, __ATOMIC_RELAXED) == seen && nanoseconds() < deadline) {
        sched_yield();
    }
    lock();
    while (*counter == seen) {
        pthread_cond_wait(condition, &pool.mutex);
    }
}

/* Each worker starts on a range of its own, so that neighbouring items, and the same items in the
 * next sweep or call, stay in one core's cache. Then it helps with the others. Shares shrink as a
 * range runs out, so that the threads finish together. */
static void work_on(struct batch *batch, int worker) {
    const int64_t ranges = smaller(batch->workers, MAX_RANGES);
    const int64_t parts = 2 * divide_up(batch->workers, ranges);
    for (int64_t i = 0; i < ranges; i++) {
        const int64_t range = (worker + i) % ranges, start = batch->count * range / ranges;
        const int64_t count = batch->count * (range + 1) / ranges - start;
        atomic *claimed = &batch->ranges[range].claimed;
        for (int64_t first; (first = atomic_read(claimed)) < count;) {
            const int64_t last = first + divide_up(count - first, parts);
            if (atomic_replace(claimed, first, last)) {
                batch->function(batch->context, start + first, start + last, worker);
            }
        }
    }
}

static void *serve(void *unused) {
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
        __atomic_add_fetch(&batch->helping, 1, __ATOMIC_RELAXED);
        unlock();
        fesetenv(&batch->environment);
        work_on(batch, worker);
        lock();
        batch->flags |= fetestexcept(FLOAT_FAULTS);
        batch->joined = batch->workers; /* nothing is left to claim */
        __atomic_sub_fetch(&batch->helping, 1, __ATOMIC_RELAXED);
        pthread_cond_broadcast(&pool.helper_left);
    }
    return unused;
}

/* Our threads block every signal, which leaves them all to the program's own. */
static bool start_thread(void) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return false;
    }
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    sigset_t all, previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    pthread_t thread;
    const bool started = pthread_create(&thread, &attributes, serve, NULL) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

static void post(struct batch *batch) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);
    lock();
    while (pool.threads < batch->workers - 1 && start_thread()) {
        pool.threads++;
    }
    batch->next = pool.batches;
    pool.batches = batch;
    __atomic_add_fetch(&pool.postings, 1, __ATOMIC_RELAXED);
    unlock();
    for (int helper = 1; helper < batch->workers; helper++) {
        pthread_cond_signal(&pool.work_posted);
    }
}

static void withdraw(struct batch *batch) {
    lock();
    struct batch **link = &pool.batches;
    while (*link != batch) {
        link = &(*link)->next;
    }
    *link = batch->next;
    while (batch->helping) {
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
    fegetenv(&batch.environment);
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
