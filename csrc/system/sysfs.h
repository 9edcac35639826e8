/* The caches that Linux lists, on any processor and with any C library. */
#ifndef SANGI_SYSTEM_SYSFS_H
#define SANGI_SYSTEM_SYSFS_H

#include "system/machine.h"

/* `folder` is one such as /sys/devices/system/cpu/cpu0/cache. What it does not tell is 0. */
struct cache listed_cache(const char *folder, int level);

#endif
