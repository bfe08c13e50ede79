#include "job/memory.h"

#include "mpi/mpi_team.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

/* Copies what follows `key` on the first line that holds it. */
static bool find_line(const char *path, const char *key, char rest[PATH_MAX]) {
    FILE *file = fopen(path, "r");
    char line[PATH_MAX];
    const char *found = NULL;
    while (file && !found && fgets(line, sizeof line, file))
        found = strstr(line, key);
    if (file)
        fclose(file);
    if (found)
        snprintf(rest, PATH_MAX, "%.*s", (int)strcspn(found + strlen(key), "\n"),
                 found + strlen(key));
    return found;
}

static uint64_t find_bytes(const char *path, const char *key, uint64_t otherwise) {
    char text[PATH_MAX], *end = text;
    uint64_t number = find_line(path, key, text) ? strtoull(text, &end, 10) : 0;
    return end == text ? otherwise : strstr(end, "kB") ? 1024 * number : number;
}

/* A batch scheduler may set its limit on any group above the process's own. */
static uint64_t group_limit(const char *key, const char *root, const char *file) {
    char group[PATH_MAX], path[2 * PATH_MAX];
    uint64_t limit = UINT64_MAX;
    for (bool more = find_line("/proc/self/cgroup", key, group); more;) {
        snprintf(path, sizeof path, "%s%s/%s", root, group, file);
        limit = qs_min(limit, find_bytes(path, "", UINT64_MAX));
        char *slash = strrchr(group, '/');
        more = slash;
        if (slash)
            *slash = '\0';
    }
    return limit;
}

static uint64_t less(uint64_t limit, const char *key) {
    return limit - qs_min(limit, find_bytes("/proc/self/status", key, 0));
}

uint64_t qs_memory_for_each_rank(qs_team *team) {
    uint32_t neighbours = qs_mpi_ranks_on_node(team);
    uint64_t limit =
        qs_min(group_limit("0::", "/sys/fs/cgroup", "memory.max"),
               group_limit(":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes"));
    uint64_t bytes = qs_min(find_bytes("/proc/meminfo", "MemAvailable:", UINT64_MAX) / neighbours,
                            less(limit / neighbours, "RssAnon:"));
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0)
        bytes = qs_min(bytes, less(space.rlim_cur, "VmSize:"));
    if (getrlimit(RLIMIT_DATA, &space) == 0)
        bytes = qs_min(bytes, less(space.rlim_cur, "VmData:"));
    qs_team_reduce(team, QS_MIN_UINT64, &bytes, 1);
    return bytes;
}

uint64_t qs_memory_peak(void) {
    return find_bytes("/proc/self/status", "VmHWM:", 0);
}
