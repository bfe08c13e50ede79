/* The nodes of sum-product that lie outside one rank's squares, and how they are joined.
 *
 * A node has a port for each neighbour, where it keeps the messages to and from it. Nodes of the
 * same degree form a set, which vectors can work through. A qubit between just two checks is no
 * node, but a prior that is added to the messages that pass it. A square's sides read and write the
 * ports of its seams and arms themselves, or those of a stand-in if the arm is another rank's. */
#ifndef QS_STAGED_PREPASS_NETWORK_H
#define QS_STAGED_PREPASS_NETWORK_H

#include "code/ownership.h"
#include "staged/prepass/nodes.h"
#include "staged/prepass/wiring.h"

/* A block is the m nodes along an arm or a seam, or the one of a U check or a centre. The first
 * two kinds are checks, and the others qubits. */
typedef enum qs_node_kind {
    QS_ARM_NODES,
    QS_U_NODES,
    QS_SEAM_NODES,
    QS_CENTRE_NODES,
    QS_NODE_KINDS
} qs_node_kind;

/* The ports of an arm's check. Those of its sides follow. */
enum { QS_TO_CENTRE, QS_TO_U_CHECK, QS_ARM_PORTS };

/* Where a block's nodes lie. Positions count messages. */
typedef struct qs_node_place {
    size_t port, pitch; /* its first node's first port, and the distance between ports */
    size_t node;
} qs_node_place;

typedef struct qs_network {
    const qs_sector *sector;
    const qs_ownership *owners;
    qs_team *team;
    uint32_t lanes;

    qs_node_place *places[QS_NODE_KINDS];
    uint32_t faces, *face_place; /* this rank's, and each one's place among them */
    uint32_t (*face_ports)[4];   /* by place and direction, the first of m ports */

    /* Checks come first, then qubits, and among ports then stand-ins. Sizes are bytes. */
    qs_node_set *sets;
    size_t check_sets, set_count;
    size_t check_port_bytes, port_bytes, check_node_bytes, node_bytes;
    int8_t *in, *out; /* one array, `out` after `in` */
    int8_t *port_priors, *own, *totals;

    qs_wiring inwards;  /* to checks, from centres and stand-ins */
    qs_wiring outwards; /* from checks */
} qs_network;

/* Local. Set the first four fields, and zero the rest. */
qseam_status qs_network_build(qs_arena *arena, qs_network *net, qseam_error *error);

#endif
