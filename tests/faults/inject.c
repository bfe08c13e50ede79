/* Preloaded into qseam, this makes one call on one rank go wrong.
 *
 * QSEAM_FAULT is "WHAT RANK N". The Nth of qseam's own allocations fails for "allocate". From the
 * Nth write to a partial file on, the disk is full for "write"; for a number, the rank gets that
 * signal instead. SIGTERM is sent twice, since a job must survive that. */
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define EXPORT __attribute__((visibility("default")))

/* Counts a call. Returns how many have come since the one that goes wrong, or a negative number. */
static long calls_past_fault(bool allocating) {
    static long calls;
    const char *fault = getenv("QSEAM_FAULT"), *rank = getenv("OMPI_COMM_WORLD_RANK");
    if (!fault || (strncmp(fault, "allocate", 8) == 0) != allocating)
        return -1;
    char *rest = NULL;
    if (strtol(strchr(fault, ' '), &rest, 10) != strtol(rank ? rank : "0", NULL, 10))
        return -1;
    return ++calls - strtol(rest, NULL, 10);
}

static bool is_in_program(void *address) {
    Dl_info place;
    return dladdr(address, &place) && strcmp(place.dli_fname, program_invocation_name) == 0;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved. */
EXPORT int posix_memalign(void **memory, size_t alignment, size_t size) {
    if (is_in_program(__builtin_return_address(0)) && calls_past_fault(true) == 0) {
        fputs("injected\n", stderr);
        return ENOMEM;
    }
    *memory = aligned_alloc(alignment, size);
    return *memory ? 0 : ENOMEM;
}

static bool is_partial(int file) {
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return readlink(link, path, sizeof path - 1) > 0 && strstr(path, ".partial");
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): likewise. */
EXPORT ssize_t pwrite(int file, const void *data, size_t bytes, off_t at) {
    long past = is_partial(file) ? calls_past_fault(false) : -1;
    const char *fault = getenv("QSEAM_FAULT");
    int signal_number = fault ? (int)strtol(fault, NULL, 10) : 0;
    if (past == 0 && signal_number)
        raise(signal_number);
    if (past == 0 && signal_number == SIGTERM)
        raise(SIGTERM);
    if (past >= 0 && !signal_number) {
        errno = ENOSPC;
        return -1;
    }
    return syscall(SYS_pwrite64, file, data, bytes, at);
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): likewise. */
EXPORT ssize_t pwrite64(int file, const void *data, size_t bytes, off64_t at) {
    return pwrite(file, data, bytes, at);
}
