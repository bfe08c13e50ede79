/* The fault graph of a code of any geometry, with perfect measurements or noisy cycles.
 *
 * Each layer has a detector for each check that sees a type of error in the graph, and these
 * faults:
 *
 *     X on each qubit | Z on each qubit | Y on each qubit | a wrong outcome for each detector
 *
 * The blocks that the noise lacks take no numbers. A wrong outcome flips its detector in its own
 * layer and the next, and the last layer has none. So with one type of error and one layer, faults
 * and detectors have just the numbers of their qubits and checks. */
#ifndef QS_MODEL_CODE_GRAPH_H
#define QS_MODEL_CODE_GRAPH_H

#include "model/graph.h"

typedef struct qs_code_noise {
    bool has_type[QS_PAULIS]; /* at least one */
    /* Then p is the chance of any of X, Y and Z, and a graph of both types has Y faults. Otherwise
     * it is the chance of each type. */
    bool depolarizing;
    double p, q;     /* q is the chance of a wrong outcome */
    uint64_t layers; /* 1 for perfect measurements; it may be QS_ANY_LAYERS */
} qs_code_noise;

/* The `source` of a code's graph. */
typedef struct qs_code_faults {
    qs_incidence types[QS_PAULIS]; /* `code` is NULL in one that the graph lacks */
    qs_index qubits;
    /* Where each block starts within a layer. */
    qs_index first_fault[QS_PAULIS], first_y, first_outcome, first_detector[QS_PAULIS];
    double qubit_chance, outcome_chance;
    uint32_t qubit_length, outcome_length; /* 0 if such faults are not listed */
} qs_code_faults;

/* Local. The code must outlive the graph. Depolarizing noise on both types needs p <= 3/4. */
qseam_status qs_graph_of_code(qs_arena *arena, const qs_code *code, qs_code_noise noise,
                              qs_graph *graph, qseam_error *error);

/* These three take a graph from qs_graph_of_code, and a type of error that it has. */

static inline qs_index qs_qubit_fault(const qs_graph *graph, uint64_t layer, qs_pauli pauli,
                                      qs_index qubit) {
    const qs_code_faults *faults = graph->source;
    return layer * graph->faults_a_layer + faults->first_fault[pauli] + qubit;
}

static inline qs_index qs_outcome_fault(const qs_graph *graph, uint64_t layer, qs_pauli pauli,
                                        qs_index check) {
    const qs_code_faults *faults = graph->source;
    return layer * graph->faults_a_layer + faults->first_outcome + faults->first_detector[pauli] +
           check;
}

static inline qs_index qs_check_detector(const qs_graph *graph, uint64_t layer, qs_pauli pauli,
                                         qs_index check) {
    const qs_code_faults *faults = graph->source;
    return layer * graph->detectors_a_layer + faults->first_detector[pauli] + check;
}

/* The chance of each of three independent faults X, Y and Z that together are depolarizing noise
 * of p <= 3/4, whose errors exclude each other.
 *
 * The three shrink a qubit's Bloch vector by (1 - 2 rate)^2, and depolarizing noise by 1 - 4p/3.
 * The two channels are the same when those factors are equal. This form of the solution keeps its
 * digits when p is small. */
static inline double qs_independent_rate(double p) {
    return 2 * p / 3 / (1 + sqrt(1 - 4 * p / 3));
}

#endif
