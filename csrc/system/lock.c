#include "system/lock.h"

#include <pthread.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static void hold_for_fork(void) { pthread_mutex_lock(&mutex); }
static void watch_forks(void) { pthread_atfork(hold_for_fork, lock_release, lock_release); }

void lock_acquire(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);
    pthread_mutex_lock(&mutex);
}

void lock_release(void) { pthread_mutex_unlock(&mutex); }

void run_once(int *done, void (*function)(void)) {
    if (!__atomic_load_n(done, __ATOMIC_ACQUIRE)) {
        lock_acquire();
        if (!*done) {
            function();
            __atomic_store_n(done, 1, __ATOMIC_RELEASE);
        }
        lock_release();
    }
}
