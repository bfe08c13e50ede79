/* The pre-pass: rounds of sum-product over the whole subdivided code.
 *
 * It works on 1, 4 or 16 shots at once, each in a lane of the vectors. Item t of a block, in the
 * sector's frame, has its byte for a lane at t * lanes + lane. These functions take only blocks
 * that the rank owns. */
#ifndef QS_STAGED_PREPASS_BELIEF_H
#define QS_STAGED_PREPASS_BELIEF_H

#include "staged/prepass/squares.h"

typedef struct qs_belief {
    qs_network net;
    qs_squares squares;
    bool erasures, knows_priors;
} qs_belief;

/* How many shots to work on at once. Where squares are small, more lanes spread the cost of moving
 * messages between them. Where squares are large, they only cost memory. */
uint32_t qs_belief_lanes(size_t shots, double qubits_a_rank);

/* Local. Set `erasures`, and the first fields of the other two; zero the rest. The belief must stay
 * where it is. */
qseam_status qs_belief_init(qs_arena *arena, qs_belief *belief, qseam_error *error);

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
void qs_belief_clear(qs_belief *belief);

/* The flags of an arm's checks or of a U check, in which to set QS_LIT. */
uint8_t *qs_belief_flags(const qs_belief *belief, qs_node_kind kind, uint32_t block);

/* A side's qubits are the m^2 on its axis. */
typedef enum qs_qubit_block {
    QS_SIDE_QUBITS,
    QS_SEAM_QUBITS,
    QS_ARM_QUBITS,
    QS_CENTRE_QUBIT
} qs_qubit_block;

void qs_belief_erase(const qs_belief *belief, qs_qubit_block kind, uint32_t number, uint32_t t,
                     uint32_t lane);

/* Collective among neighbours. */
void qs_belief_run(qs_belief *belief);

/* A block's log-likelihood ratios, in the unit of QS_PRIOR. Those of a side or a seam may be read
 * QS_NODE_BATCH bytes past their end. */
static inline const int8_t *qs_belief_ratios(const qs_belief *belief, qs_qubit_block kind,
                                             uint32_t number) {
    const qs_network *net = &belief->net;
    if (kind == QS_SIDE_QUBITS)
        return qs_squares_ratios(&belief->squares, number % 2) + qs_face_at(net, number / 2);
    if (kind == QS_ARM_QUBITS)
        return net->out + qs_arm_qubits_at(net, number);
    return net->totals +
           qs_node_at(net, kind == QS_SEAM_QUBITS ? QS_SEAM_NODES : QS_CENTRE_NODES, number);
}

#endif
