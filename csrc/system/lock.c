#include "system/lock.h"

#include "system/os.h"

static os_mutex mutex = OS_MUTEX_INITIALIZER;

static void hold_for_fork(void) { os_lock(&mutex); }
static void watch_forks(void) { os_watch_forks(hold_for_fork, lock_release, lock_release); }

void lock_acquire(void) {
    static os_once once = OS_ONCE_INITIALIZER;
    os_call_once(&once, watch_forks);
    os_lock(&mutex);
}

void lock_release(void) { os_unlock(&mutex); }
