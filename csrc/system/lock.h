/* The library's one lock. A fork waits for it, so the child finds it free. */
#ifndef SANGI_SYSTEM_LOCK_H
#define SANGI_SYSTEM_LOCK_H

void lock_acquire(void);
void lock_release(void);

#endif
