#include "system/sysfs.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_CACHES = 8, WORD_BYTES = 32, PATH_BYTES = 512 };

/* Empty if there is no such file. */
static const char *read_word(const char *folder, int index, const char *name, char *word) {
    char path[PATH_BYTES];
    snprintf(path, sizeof path, "%s/index%d/%s", folder, index, name);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    const ssize_t length = file < 0 ? 0 : read(file, word, WORD_BYTES - 1);
    if (file >= 0) {
        close(file);
    }
    word[length > 0 ? length : 0] = 0;
    return word;
}

/* A size is written as in "48K". */
static int64_t number_in(const char *word) {
    char *unit;
    const long number = strtol(word, &unit, 10);
    const int shift = *unit == 'K' ? 10 : *unit == 'M' ? 20 : 0;
    return number > 0 && number < INT32_MAX ? (int64_t)number << shift : 0;
}

struct cache listed_cache(const char *folder, int level) {
    char word[WORD_BYTES];
    for (int index = 0; index < MOST_CACHES && *read_word(folder, index, "level", word); index++) {
        if (number_in(word) == level && *read_word(folder, index, "type", word) != 'I') {
            const int64_t bytes = number_in(read_word(folder, index, "size", word));
            return (struct cache){
                bytes, number_in(read_word(folder, index, "ways_of_associativity", word))};
        }
    }
    return (struct cache){0, 0};
}
