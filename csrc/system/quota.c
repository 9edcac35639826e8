#include "system/quota.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PATH_BYTES = 4096 };

static int fewer(int a, int b) { return a < b ? a : b; }

static FILE *open_in(const char *folder, const char *name) {
    char path[PATH_BYTES];
    const int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length > 0 && length < PATH_BYTES ? fopen(path, "re") : NULL;
}

/* The number at `position` in a file's first line, or 0 if there is none. */
static long long number_in(const char *folder, const char *name, int position) {
    char line[64], *rest = line;
    long long number = 0;
    FILE *file = open_in(folder, name);
    if (file) {
        const bool has_line = fgets(line, sizeof line, file) != NULL;
        for (int i = 0; has_line && i <= position; i++) {
            number = strtoll(rest, &rest, 10);
        }
        fclose(file);
    }
    return number;
}

static int group_cpus(const char *folder, bool version2) {
    const long long quota = number_in(folder, version2 ? "cpu.max" : "cpu.cfs_quota_us", 0);
    if (quota <= 0) {
        return INT_MAX;
    }
    const long long period =
        version2 ? number_in(folder, "cpu.max", 1) : number_in(folder, "cpu.cfs_period_us", 0);
    return period > 0 && quota / period < INT_MAX ? (int)((quota - 1) / period + 1) : INT_MAX;
}

/* A group is also bound by each of its ancestors. `root` is the group that is mounted. */
static int lineage_cpus(const char *mount, const char *root, const char *group, bool version2) {
    const size_t shared = strcmp(root, "/") == 0 ? 0 : strlen(root);
    if (strncmp(group, root, shared) != 0 || (group[shared] && group[shared] != '/')) {
        return INT_MAX;
    }
    char folder[PATH_BYTES];
    const int length = snprintf(folder, sizeof folder, "%s%s/", mount, group + shared);
    if (length < 0 || length >= PATH_BYTES) {
        return INT_MAX;
    }
    int cpus = INT_MAX;
    char *below_mount = folder + strlen(mount);
    for (char *slash = strrchr(below_mount, '/'); slash; slash = strrchr(below_mount, '/')) {
        *slash = '\0';
        cpus = fewer(cpus, group_cpus(folder, version2));
    }
    return cpus;
}

static bool lists_cpu(char *names) {
    while (names) {
        if (strcmp(strsep(&names, ",\n"), "cpu") == 0) {
            return true;
        }
    }
    return false;
}

/* The table of mounts writes a space or a backslash as \ and three octal digits. */
static char *unescaped(char *path) {
    char *to = path;
    for (const char *from = path; *from; from++) {
        if (*from == '\\' && strspn(from + 1, "01234567") >= 3) {
            *to++ = (char)((from[1] - '0') * 64 + (from[2] - '0') * 8 + (from[3] - '0'));
            from += 3;
        } else {
            *to++ = *from;
        }
    }
    *to = '\0';
    return path;
}

/* A line is "id parent device root mount ... - type source options". */
static int mount_cpus(char *line, const char *group, bool version2) {
    char *tail = strstr(line, " - "), *fields[5];
    if (!tail) {
        return INT_MAX;
    }
    *tail = '\0';
    tail += 3;
    for (int i = 0; i < 5; i++) {
        fields[i] = strsep(&line, " ");
    }
    const char *type = strsep(&tail, " ");
    strsep(&tail, " ");
    const bool wanted =
        version2 ? strcmp(type, "cgroup2") == 0 : strcmp(type, "cgroup") == 0 && lists_cpu(tail);
    return wanted && fields[4]
               ? lineage_cpus(unescaped(fields[4]), unescaped(fields[3]), group, version2)
               : INT_MAX;
}

static int hierarchy_cpus(const char *process, const char *group, bool version2) {
    int cpus = INT_MAX;
    FILE *mounts = open_in(process, "mountinfo");
    if (mounts) {
        char *line = NULL;
        size_t capacity = 0;
        while (getline(&line, &capacity, mounts) > 0) {
            cpus = fewer(cpus, mount_cpus(line, group, version2));
        }
        free(line);
        fclose(mounts);
    }
    return cpus;
}

/* A line is "id:controllers:group", and version 2 names no controllers. */
int quota_cpus(const char *process) {
    int cpus = INT_MAX;
    FILE *groups = open_in(process, "cgroup");
    if (groups) {
        char *line = NULL;
        size_t capacity = 0;
        while (getline(&line, &capacity, groups) > 0) {
            char *rest = line;
            strsep(&rest, ":");
            char *controllers = strsep(&rest, ":");
            const char *group = strsep(&rest, "\n");
            const bool version2 = group && !*controllers;
            if (version2 || (group && lists_cpu(controllers))) {
                cpus = fewer(cpus, hierarchy_cpus(process, group, version2));
            }
        }
        free(line);
        fclose(groups);
    }
    return cpus;
}
