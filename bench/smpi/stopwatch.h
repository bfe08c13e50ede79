/* Charges a simulated rank for its computing, by counting it or by timing it.
 *
 * A decoding waits for its slowest rank, so among a thousand timings the most disturbed one sets
 * the result. Counting avoids that: the compiler counts the basic blocks that the decoder runs, and
 * each costs the same simulated time. In a build without that instrumentation, counted computing is
 * free.
 *
 * Timing charges the processor time of the simulating process. It sees caches and mispredicted
 * branches, but every rank finds the caches filled by the others. */
#ifndef QS_BENCH_SMPI_STOPWATCH_H
#define QS_BENCH_SMPI_STOPWATCH_H

#include "base/team.h"

typedef struct stopwatch {
    qs_transport timed; /* first, so that the team leads to its stopwatch */
    const qs_transport *plain;
    double block_seconds; /* 0 for timing */
    double computed;      /* seconds so far */
    bool in_flight;       /* a message has been started since the last wait */
} stopwatch;

/* Local. Between these, the team's transport charges for the computing before each of its calls. */
void stopwatch_start(stopwatch *watch, double block_seconds, qs_team *team);
void stopwatch_stop(qs_team *team);

#endif
