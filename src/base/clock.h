#ifndef QS_BASE_CLOCK_H
#define QS_BASE_CLOCK_H

#include <time.h>

/* Wall time in seconds, from an arbitrary start. */
static inline double qs_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Adds the time since *mark to *total, and moves the mark to now. */
static inline void qs_lap(double *mark, double *total) {
    double now = qs_now();
    *total += now - *mark;
    *mark = now;
}

#endif
