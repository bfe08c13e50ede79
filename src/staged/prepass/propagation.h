/* The pre-pass: rounds of sum-product over the whole subdivided code.
 *
 * It works on 1, 4 or 16 shots at once, each in a lane of the vectors. Item t of a block, in the
 * sector's frame, has its byte for a lane at t * lanes + lane. These functions take only blocks
 * that the rank owns. */
#ifndef QS_STAGED_PREPASS_PROPAGATION_H
#define QS_STAGED_PREPASS_PROPAGATION_H

#include "staged/prepass/squares.h"

typedef struct qs_propagation {
    qs_network net;
    qs_squares squares;
    bool erasures, knows_priors;
} qs_propagation;

/* The c of nodes.h, for an error rate. */
int8_t qs_softening_for(double p);

/* How many shots to work on at once. Where squares are small, more lanes spread the cost of moving
 * messages between them. Where squares are large, they only cost memory. */
uint32_t qs_propagation_lanes(size_t shots, double qubits_a_rank);

/* Local. Set `erasures`, and the first fields of the other two; zero the rest. The propagation must
 * stay where it is. */
qseam_status qs_propagation_init(qs_arena *arena, qs_propagation *propagation, qseam_error *error);

/* Where a block starts, in bytes: in a plane, among the ports, and among the nodes. */
static inline size_t qs_face_at(const qs_network *net, uint32_t face) {
    return net->face_place[face] * qs_square_bytes(net);
}

static inline size_t qs_arm_qubits_at(const qs_network *net, uint32_t arm) {
    qs_node_place block = net->places[QS_ARM_NODES][arm];
    return (block.port + QS_TO_U_CHECK * block.pitch) * net->lanes;
}

static inline size_t qs_node_at(const qs_network *net, qs_node_kind kind, uint32_t block) {
    return net->places[kind][block].node * net->lanes;
}

/* Forgets the last shots, outside the squares. qs_squares_light does so inside them. */
void qs_propagation_clear(qs_propagation *propagation);

/* The flags of an arm's checks or of a U check, in which to set QS_LIT. */
uint8_t *qs_propagation_flags(const qs_propagation *propagation, qs_node_kind kind, uint32_t block);

/* A side's qubits are the m^2 on its axis. */
typedef enum qs_qubit_block {
    QS_SIDE_QUBITS,
    QS_SEAM_QUBITS,
    QS_ARM_QUBITS,
    QS_CENTRE_QUBIT
} qs_qubit_block;

void qs_propagation_erase(const qs_propagation *propagation, qs_qubit_block kind, uint32_t number,
                          uint32_t t, uint32_t lane);

/* Collective among neighbours. */
void qs_propagation_run(qs_propagation *propagation);

/* A block's log-likelihood ratios, in the unit of QS_PRIOR. Those of a side or a seam may be read
 * QS_NODE_BATCH bytes past their end. */
static inline const int8_t *qs_propagation_ratios(const qs_propagation *propagation,
                                                  qs_qubit_block kind, uint32_t number) {
    const qs_network *net = &propagation->net;
    if (kind == QS_SIDE_QUBITS)
        return qs_squares_ratios(&propagation->squares, number % 2) + qs_face_at(net, number / 2);
    if (kind == QS_ARM_QUBITS)
        return net->out + qs_arm_qubits_at(net, number);
    return net->totals +
           qs_node_at(net, kind == QS_SEAM_QUBITS ? QS_SEAM_NODES : QS_CENTRE_NODES, number);
}

#endif
