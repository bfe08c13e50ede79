/* Any noise as a table of events that strike independently, which is what splitting samples from.
 *
 * An event is a fault, or the erasure of one qubit in one layer with one of the Paulis that it may
 * leave. Each event strikes a Poisson number of times, and each strike is a hit. Two hits of a
 * fault cancel, so the rate -ln(1 - 2p)/2 gives it exactly the chance p. Multiplying all rates by a
 * `scale` raises the noise, and changes the chance of an error by a factor that depends on its
 * number of hits alone.
 *
 * An error is a qs_list of hits, as the numbers of their events, in any order. Everything here is
 * local, and threads may share a table. */
#ifndef QS_STUDY_SPLITTING_EVENTS_H
#define QS_STUDY_SPLITTING_EVENTS_H

#include "base/list.h"
#include "base/random.h"
#include "base/sparse.h"
#include "model/graph.h"

typedef struct qs_events {
    const qs_graph *graph;
    uint32_t count, detectors;
    double *rate;
    double *before; /* count + 1 sums of the rates of earlier events */

    /* A row for each event. Its columns are the graph's detectors, and then its observables. */
    qs_sparse flips;
    /* A row for each detector, with the events that touch it, and beside each entry the sum of the
     * row's rates up to and including its own. */
    qs_sparse around;
    double *rate_so_far;

    /* The first events are these faults of the graph. */
    qs_index *faults;
    uint32_t fault_count;
    /* A fault whose chance is above 1/2 is part of every error, and a hit takes it away. */
    qs_list usual;

    /* The rest are erasures, `paulis` of them for each layer and qubit, in that order. Bit 0 of the
     * Pauli's number says if it holds the graph's first type of error, and bit 1 the second. */
    uint32_t paulis;
    qs_index qubits;
} qs_events;

/* Each qubit is erased with the chance `erasure` in each layer. Unless that is 0, the graph must be
 * from qs_graph_of_code. */
qseam_status qs_events_init(qs_arena *arena, const qs_graph *graph, double erasure,
                            qs_events *events, qseam_error *error);

/* The graph's faults that an event makes happen, and how many those are. */
uint32_t qs_faults_of_event(const qs_events *events, uint32_t event, qs_index faults[QS_PAULIS]);

/* For an erasure: its layer times the number of qubits, plus its qubit. */
static inline qs_index qs_erased_place(const qs_events *events, uint32_t event) {
    return (event - events->fault_count) / events->paulis;
}

/* The mean number of hits at the scale 1. */
static inline double qs_total_rate(const qs_events *events) {
    return events->before[events->count];
}

/* A stretch of the events, as positions between 0 and the total rate. */
typedef struct qs_stretch {
    double from, to;
} qs_stretch;

static inline qs_stretch qs_all_events(const qs_events *events) {
    return (qs_stretch){.to = qs_total_rate(events)};
}

/* Appends the hits that noise at this scale gives a stretch. Check the arena afterwards. */
void qs_draw_hits(const qs_events *events, qs_stretch stretch, double scale, qs_random *random,
                  qs_arena *arena, qs_list *hits);

/* One step of a random walk that leaves the noise as it is: an event that shares a detector with
 * this one, or else this one again. */
uint32_t qs_event_beside(const qs_events *events, uint32_t event, qs_random *random);

/* The event of one of the graph's faults, or QS_NONE if that never happens or flips nothing. */
uint32_t qs_event_of_fault(const qs_events *events, qs_index fault);

/* Sorts the hits, and drops the pairs that cancel. */
void qs_tidy_hits(const qs_events *events, qs_list *hits);

/* The sum of -ln(rate) over the hits. For rare faults that is their usual weight. */
double qs_weight_of_hits(const qs_events *events, const qs_list *hits);

#endif
