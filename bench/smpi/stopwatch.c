#include "bench/smpi/stopwatch.h"

#include <mpi.h>
#include <time.h>

/* Since the running rank came back from MPI. Simulated ranks take turns only inside MPI. */
static uint64_t blocks;
static clock_t resumed;

/* -fsanitize-coverage=trace-pc calls this. */
void __sanitizer_cov_trace_pc(void) { // NOLINT(bugprone-reserved-identifier)
    blocks++;
}

static stopwatch *watch_of(qs_team *team) {
    return (stopwatch *)team->transport;
}

static void resume(qs_team *team) {
    resumed = watch_of(team)->block_seconds > 0 ? 0 : clock();
    blocks = 0;
}

static const qs_transport *interrupt(qs_team *team) {
    stopwatch *watch = watch_of(team);
    double seconds = watch->block_seconds > 0 ? (double)blocks * watch->block_seconds
                                              : (double)(clock() - resumed) / CLOCKS_PER_SEC;
    watch->computed += seconds;
#ifdef SMPI_H
    smpi_execute(seconds);
#endif
    return watch->plain;
}

static void reduce(qs_team *team, qs_reduction how, void *data, size_t count) {
    interrupt(team)->reduce(team, how, data, count);
    resume(team);
}

static void broadcast(qs_team *team, uint32_t root, void *data, size_t bytes) {
    interrupt(team)->broadcast(team, root, data, bytes);
    resume(team);
}

static void send_to(qs_team *team, uint32_t peer, const void *data, size_t bytes) {
    interrupt(team)->send(team, peer, data, bytes);
    watch_of(team)->in_flight = true;
    resume(team);
}

static void receive_from(qs_team *team, uint32_t peer, void *data, size_t bytes) {
    interrupt(team)->receive(team, peer, data, bytes);
    watch_of(team)->in_flight = true;
    resume(team);
}

/* Waiting for nothing is free, but simulating it is not. */
static void wait_for_all(qs_team *team) {
    if (!watch_of(team)->in_flight)
        return;
    watch_of(team)->in_flight = false;
    interrupt(team)->wait(team);
    resume(team);
}

static void send_unannounced(qs_team *team, uint32_t peer, const void *data, size_t bytes) {
    interrupt(team)->send_unannounced(team, peer, data, bytes);
    watch_of(team)->in_flight = true;
    resume(team);
}

static size_t receive_unannounced(qs_team *team, void *data, size_t most_bytes) {
    size_t bytes = interrupt(team)->receive_unannounced(team, data, most_bytes);
    resume(team);
    return bytes;
}

void stopwatch_start(stopwatch *watch, double block_seconds, qs_team *team) {
    *watch = (stopwatch){{reduce, broadcast, send_to, receive_from, wait_for_all, send_unannounced,
                          receive_unannounced, team->transport->allow_messages},
                         team->transport,
                         .block_seconds = block_seconds};
    team->transport = &watch->timed;
    resume(team);
}

void stopwatch_stop(qs_team *team) {
    team->transport = interrupt(team);
}
