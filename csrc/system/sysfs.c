#include "system/sysfs.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

char *read_setting(const char *folder, const char *name, char text[SETTING_BYTES]) {
    char path[PATH_BYTES];
    const bool fits = snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_BYTES;
    const int file = fits ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    ssize_t length = 0;
    if (file >= 0) {
        length = read(file, text, SETTING_BYTES - 1);
        close(file);
    }
    text[length > 0 ? length : 0] = '\0';
    return text;
}

/* A size is written as in "48K". */
static int64_t read_number(const char *folder, const char *name) {
    char text[SETTING_BYTES], *unit;
    const long number = strtol(read_setting(folder, name, text), &unit, 10);
    const int shift = *unit == 'K' ? 10 : *unit == 'M' ? 20 : 0;
    return number > 0 && number < INT32_MAX ? (int64_t)number << shift : 0;
}

struct cache listed_cache(const char *folder, int level, int *cpus) {
    char own[PATH_BYTES], text[SETTING_BYTES];
    for (int index = 0, found = 1; found; index++) {
        snprintf(own, sizeof own, "%s/index%d", folder, index);
        found = (int)read_number(own, "level");
        if (found == level && *read_setting(own, "type", text) != 'I') {
            for (const char *digit = read_setting(own, "shared_cpu_map", text); *digit; digit++) {
                *cpus +=
                    "0112122312232334"[strtol((char[]){*digit, 0}, NULL, 16)] - '0'; /* its bits */
            }
            return (struct cache){read_number(own, "size"),
                                  read_number(own, "ways_of_associativity")};
        }
    }
    return (struct cache){0, 0};
}
