/* The fault graph of a code's circuit. Its faults have the effects and the chances of the errors
 * that Stim finds in the circuit's text, but for a few that Stim would merge.
 *
 * T cycles make T + 1 layers, each with a detector for every Z check and then every X check. Only
 * the kept type of error has observables. A correction is of that type too: the net error on the
 * qubits, in which a wrong outcome of their last measurement counts as an error. */
#ifndef QS_MODEL_CIRCUIT_GRAPH_H
#define QS_MODEL_CIRCUIT_GRAPH_H

#include "model/circuit/faults.h"
#include "model/graph.h"

/* Local. The circuit must outlive the graph. `layers` is at least 2, or QS_ANY_LAYERS. */
qseam_status qs_graph_of_circuit(qs_arena *arena, const qs_circuit *circuit, uint64_t layers,
                                 qs_graph *graph, qseam_error *error);

/* The faults of such a graph. */
qs_faults_in_time qs_faults_of_circuit(const qs_graph *graph);

#endif
