/* The library's one lock. A fork waits for it, so the child finds it free. */
#ifndef SANGI_SYSTEM_LOCK_H
#define SANGI_SYSTEM_LOCK_H

#include "system/atomic.h"

void lock_acquire(void);
void lock_release(void);

/* Calls `function`, with the lock held, unless that has been done. `done` starts as 0. */
void run_once(atomic *done, void (*function)(void));

#endif
