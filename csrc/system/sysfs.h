/* The small files in which Linux describes itself, and the caches that it lists there. */
#ifndef SANGI_SYSTEM_SYSFS_H
#define SANGI_SYSTEM_SYSFS_H

#include "system/machine.h"

enum { PATH_BYTES = 4096, SETTING_BYTES = 512 };

/* Reads the start of a file into `text`, and returns that. It is empty if there is no such file. */
char *read_setting(const char *folder, const char *name, char text[SETTING_BYTES]);

/* `folder` is one such as /sys/devices/system/cpu/cpu0/cache. The rest is as for os_cache. */
struct cache listed_cache(const char *folder, int level, int *cpus);

#endif
