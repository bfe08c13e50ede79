/* Charges for simulated computing by counting it.
 *
 * A decoding waits for its slowest rank, so among a thousand timings the most disturbed one would
 * set the result. Instead the compiler counts the basic blocks that the decoder runs, and each
 * costs the same simulated time. In a build without that instrumentation, computing is free. */
#ifndef QS_BENCH_SMPI_STOPWATCH_H
#define QS_BENCH_SMPI_STOPWATCH_H

#include "base/team.h"

typedef struct stopwatch {
    qs_transport timed; /* first, so that the team leads to its stopwatch */
    const qs_transport *plain;
    double block_seconds;
    double computed; /* seconds so far */
} stopwatch;

/* Local. Between these, the team's transport charges for the computing before each of its calls. */
void stopwatch_start(stopwatch *watch, double block_seconds, qs_team *team);
void stopwatch_stop(qs_team *team);

#endif
