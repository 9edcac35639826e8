#include "system/quota.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "system/memory.h"
#include "system/sysfs.h"

/* A control group of the process, in version 1 or 2 of that interface. */
struct group {
    const char *process, *name;
    bool is_version2;
};

/* The least that `cpus_of` gives for any line of one of the process's files. */
static int64_t least_of_lines(const char *name, int64_t (*cpus_of)(char *, struct group),
                              struct group group) {
    char path[PATH_BYTES], *line = NULL;
    size_t capacity = 0;
    int64_t cpus = INT_MAX;
    snprintf(path, sizeof path, "%s/%s", group.process, name);
    FILE *file = fopen(path, "re");
    if (file) {
        while (getline(&line, &capacity, file) > 0) {
            cpus = smaller(cpus, cpus_of(line, group));
        }
        free(line);
        fclose(file);
    }
    return cpus;
}

/* Version 2 has the quota and its period in one file, and version 1 has a file for each. */
static int64_t folder_cpus(const char *folder, bool is_version2) {
    char text[SETTING_BYTES], *rest;
    const int64_t quota = strtoll(
        read_setting(folder, is_version2 ? "cpu.max" : "cpu.cfs_quota_us", text), &rest, 10);
    const int64_t period =
        strtoll(is_version2 ? rest : read_setting(folder, "cpu.cfs_period_us", text), NULL, 10);
    return quota > 0 && period > 0 ? (quota - 1) / period + 1 : INT_MAX;
}

/* A group is also bound by each of its ancestors. `root` is the group that is mounted. */
static int64_t lineage_cpus(const char *mount, const char *root, struct group group) {
    const size_t shared = strcmp(root, "/") == 0 ? 0 : strlen(root);
    char folder[PATH_BYTES];
    int64_t cpus = INT_MAX;
    if (strncmp(group.name, root, shared) == 0 &&
        (!group.name[shared] || group.name[shared] == '/') &&
        snprintf(folder, sizeof folder, "%s%s/", mount, group.name + shared) < PATH_BYTES) {
        for (char *slash; (slash = strrchr(folder + strlen(mount), '/'));) {
            *slash = '\0';
            cpus = smaller(cpus, folder_cpus(folder, group.is_version2));
        }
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

/* A line of "mountinfo" is "id parent device root mount ... - type source options". */
static int64_t mount_cpus(char *line, struct group group) {
    if (!strstr(line, group.is_version2 ? " - cgroup2 " : " - cgroup ") ||
        !(group.is_version2 || lists_cpu(strrchr(line, ' ') + 1))) {
        return INT_MAX;
    }
    char *fields[5];
    for (int i = 0; i < 5; i++) {
        fields[i] = strsep(&line, " ");
    }
    return fields[4] ? lineage_cpus(unescaped(fields[4]), unescaped(fields[3]), group) : INT_MAX;
}

/* A line of "cgroup" is "id:controllers:group", and version 2 names no controllers. */
static int64_t group_cpus(char *line, struct group group) {
    strsep(&line, ":");
    char *controllers = strsep(&line, ":");
    group.name = strsep(&line, "\n");
    group.is_version2 = group.name && !*controllers;
    return group.is_version2 || (group.name && lists_cpu(controllers))
               ? least_of_lines("mountinfo", mount_cpus, group)
               : INT_MAX;
}

int quota_cpus(const char *process) {
    return (int)least_of_lines("cgroup", group_cpus, (struct group){.process = process});
}
