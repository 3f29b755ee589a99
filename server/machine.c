/* libuv 1.44 sees neither CPU quotas nor cgroup v2, so those files are read here. */
#include "machine.h"

#include <fcntl.h>
#include <malloc.h>
#include <math.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>
#include <uv.h>

/* A sanitizer's own memory would be taken for ours. */
#if defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define HW_SANITIZED
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define HW_SANITIZED
#endif

enum {
    /* Memory outside the budget is let be up to one part in this many of the limit, which is half
     * of the margin that the default limit leaves, or up to what a small daemon needs. */
    PARTS_LET_BE = 8,
    LEAST_LET_BE = 16 << 20,
    PARTS_WORTH_TRIMMING = 32
};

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

/* The resident bytes that are neither in the budget nor pages of files, which the kernel can drop.
 */
static size_t resident_outside(const hw_memory *memory) {
    size_t before = memory->used;
    char text[128] = "", *rest = text;
    int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    bool known = file >= 0 && read(file, text, sizeof text - 1) > 0;
    if (file >= 0)
        close(file);
    size_t after = memory->used, used = before > after ? before : after, pages[3];
    for (size_t i = 0; i < 3; i++) /* mapped, resident, and resident from files */
        pages[i] = strtoull(rest, &rest, 10);
    size_t own = known ? (pages[1] - pages[2]) * (size_t)getpagesize() : 0;
    return own > used ? own - used : 0;
}

/* Most of what lies outside is holes in glibc's heaps. An evicted graph leaves them in the heap of
 * the thread that loaded it, while the next is loaded into another's. So near the limit those are
 * given back first. What remains is SQLite's cache or a whole store in memory, libpq's buffers,
 * stacks and connections. */
static size_t audit(hw_memory *memory, size_t wanted) {
    static atomic_size_t after_trimming;
    size_t limit = memory->limit, outside = resident_outside(memory);
    bool trims = outside > after_trimming + limit / PARTS_WORTH_TRIMMING &&
                 memory->used + outside + wanted > limit;
    if (trims) {
#ifdef __GLIBC__
        malloc_trim(0);
#endif
        outside = resident_outside(memory);
    }
    if (trims || outside < after_trimming)
        after_trimming = outside;
    size_t let_be = limit / PARTS_LET_BE > LEAST_LET_BE ? limit / PARTS_LET_BE : LEAST_LET_BE;
    return outside > let_be ? outside - let_be : 0;
}

hw_memory hw_machine_budget(size_t limit) {
    hw_memory memory = {.limit = limit, .audit = limit ? audit : NULL};
#ifdef HW_SANITIZED
    memory.audit = NULL;
#endif
    return memory;
}

uint64_t hw_machine_raise_files(void) {
    struct rlimit files = {1024, 1024};
    getrlimit(RLIMIT_NOFILE, &files);
    struct rlimit raised = {files.rlim_max, files.rlim_max};
    return setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : files.rlim_cur;
}
