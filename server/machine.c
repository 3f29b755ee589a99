/* libuv 1.44 sees neither CPU quotas nor cgroup v2, so those files are read here. */
#include "machine.h"

#include <malloc.h>
#include <math.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <uv.h>

/* The file's first number, over its second if it has one; infinite for "max", -1 or no file. */
static double read_limit(const char *folder, const char *name) {
    char path[1200], text[64] = "";
    snprintf(path, sizeof path, "/sys/fs/cgroup%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return INFINITY;
    char *rest = text;
    double limit = fgets(text, sizeof text, file) ? strtod(text, &rest) : 0;
    double period = strtod(rest, NULL);
    fclose(file);
    return limit > 0 ? limit / (period > 0 ? period : 1) : INFINITY;
}

/* The tightest limit of that name from this process's v2 group up to the root. */
static double cgroup_limit(const char *name) {
    char line[1024], folder[1024] = "";
    FILE *file = fopen("/proc/self/cgroup", "re");
    if (file) {
        while (fgets(line, sizeof line, file))
            if (strncmp(line, "0::", 3) == 0)
                snprintf(folder, sizeof folder, "%.*s", (int)strcspn(line + 3, "\n"), line + 3);
        fclose(file);
    }
    double limit = read_limit(folder, name);
    for (char *slash = strrchr(folder, '/'); slash; slash = strrchr(folder, '/')) {
        *slash = '\0';
        limit = fmin(limit, read_limit(folder, name));
    }
    return limit;
}

uint64_t hw_machine_cpus(void) {
    cpu_set_t cpus;
    int allowed = sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? CPU_COUNT(&cpus) : get_nprocs();
    double cgroup_v1_quota =
        read_limit("/cpu", "cpu.cfs_quota_us") / read_limit("/cpu", "cpu.cfs_period_us");
    double quota = fmin(cgroup_limit("cpu.max"), cgroup_v1_quota);
    return (uint64_t)fmax(1, fmin(allowed, ceil(quota)));
}

uint64_t hw_machine_memory(void) {
    double limit = fmin(cgroup_limit("memory.max"), read_limit("/memory", "memory.limit_in_bytes"));
    return (uint64_t)fmin((double)uv_get_total_memory(), limit);
}

uint64_t hw_machine_resident(void) {
    size_t bytes = 0;
    return uv_resident_set_memory(&bytes) == 0 ? bytes : 0;
}

/* By itself glibc returns only a heap's free end, and keeps the holes below it. */
void hw_machine_return_memory(void) {
#ifdef __GLIBC__
    /* Trimming locks every heap in turn, so it is done at most once in this many nanoseconds. */
    static const uint64_t period_length = 5000000000;
    static atomic_uint_fast64_t last_period;
    uint64_t period = uv_hrtime() / period_length;
    if (atomic_exchange(&last_period, period) != period)
        malloc_trim(0);
#endif
}

uint64_t hw_machine_raise_files(void) {
    struct rlimit files = {1024, 1024};
    getrlimit(RLIMIT_NOFILE, &files);
    struct rlimit raised = {files.rlim_max, files.rlim_max};
    return setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : files.rlim_cur;
}
