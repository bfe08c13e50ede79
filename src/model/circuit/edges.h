/* The edges of a circuit's detectors, kept so that listing them is little more than copying.
 *
 * A check's pattern gives its edges relative to its own number and to that of its first qubit. So
 * all the checks inside the squares share a few patterns, and only those near a border need their
 * own. A folded code has one for each like. Likewise the lengths are kept once for each kind of
 * qubit and check, where a kind is all that the chances depend on: the ticks of the gates. */
#ifndef QS_MODEL_CIRCUIT_EDGES_H
#define QS_MODEL_CIRCUIT_EDGES_H

#include "model/circuit/faults.h"
#include "model/graph.h"

typedef struct qs_circuit_edges {
    const qs_circuit_faults *faults;
    struct qs_check_pattern *of_check;
    struct qs_relative_edge *patterns;
    struct qs_lengths_in_time *lengths;

    uint32_t most;          /* of one detector */
    uint32_t shortest_kept; /* of the kept type of error on a qubit; 0 if there are none */
    bool has_likely_faults;
} qs_circuit_edges;

/* Local. The faults must outlive the result. */
qseam_status qs_circuit_edges_init(qs_arena *arena, const qs_circuit_faults *faults,
                                   qs_circuit_edges *edges, qseam_error *error);

/* As in qs_graph_operations. */
uint32_t qs_list_circuit_edges(const qs_circuit_edges *all, uint64_t cycles, qs_index detector,
                               qs_edge *edges);

#endif
