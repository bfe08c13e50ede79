#include "staged/prepass/belief.h"

#include <string.h>

/* Up to these numbers of qubits, 16 lanes and 4 lanes take a few MiB. */
enum { QUBITS_FOR_16 = 1 << 16, QUBITS_FOR_4 = 1 << 19 };

uint32_t qs_belief_lanes(size_t shots, double qubits_a_rank) {
    if (shots >= 16 && qubits_a_rank <= QUBITS_FOR_16)
        return 16;
    return shots >= 4 && qubits_a_rank <= QUBITS_FOR_4 ? 4 : 1;
}

qseam_status qs_belief_init(qs_arena *arena, qs_belief *belief, qseam_error *error) {
    QS_TRY(qs_network_build(arena, &belief->net, error));
    belief->squares.net = &belief->net;
    return qs_squares_init(arena, &belief->squares, error);
}

/* An ordinary qubit's prior starts out known only to the check on its centre's or seam's side. */
static void forget_priors(qs_belief *belief) {
    const qs_network *net = &belief->net;
    const qs_sector *sector = net->sector;
    memset(net->own + net->check_node_bytes, QS_PRIOR, net->node_bytes - net->check_node_bytes);
    memset(net->port_priors, 0, net->check_port_bytes);
    for (uint32_t arm = 0; arm < qs_sparse_entries(sector->arms) && sector->m; arm++)
        if (qs_arm_owner(sector, net->owners, arm) == net->team->rank)
            memset(net->port_priors + qs_arm_qubits_at(net, arm), QS_PRIOR,
                   (size_t)sector->m * net->lanes);
    belief->knows_priors = false;
}

void qs_belief_clear(qs_belief *belief) {
    const qs_network *net = &belief->net;
    memset(net->own, 0, net->check_node_bytes);
    if (belief->erasures || !belief->knows_priors)
        forget_priors(belief);
}

uint8_t *qs_belief_flags(const qs_belief *belief, qs_node_kind kind, uint32_t block) {
    return (uint8_t *)belief->net.own + qs_node_at(&belief->net, kind, block);
}

void qs_belief_erase(const qs_belief *belief, qs_qubit_block kind, uint32_t number, uint32_t t,
                     uint32_t lane) {
    const qs_network *net = &belief->net;
    size_t at = (size_t)t * net->lanes + lane;
    if (kind == QS_SIDE_QUBITS) {
        uint32_t m = net->sector->m, axis = number % 2;
        uint8_t *flags = (uint8_t *)belief->squares.flags + qs_face_at(net, number / 2) + at;
        flags[0] |= (uint8_t)(1 << axis);
        if ((axis ? t / m : t % m) + 1 < m)
            flags[qs_cell_stride(net, axis)] |= (uint8_t)(4 << axis);
    } else if (kind == QS_ARM_QUBITS) {
        net->port_priors[qs_arm_qubits_at(net, number) + at] = 0;
    } else {
        net->own[qs_node_at(net, kind == QS_SEAM_QUBITS ? QS_SEAM_NODES : QS_CENTRE_NODES, number) +
                 at] = 0;
    }
}

static void update_qubits(const qs_belief *belief) {
    for (size_t i = belief->net.check_groups; i < belief->net.group_count; i++)
        belief->squares.kernels->qubits(&belief->net.groups[i]);
}

static void send_priors(const qs_network *net) {
    memcpy(net->out, net->port_priors, net->check_port_bytes);
    qs_wiring_run(&net->outwards, net->in);
}

/* Prepares the first round, in which each node receives its neighbours' priors. A check learns the
 * priors of its other ports from those messages, on the first call and whenever erasures change
 * them. */
static void start(qs_belief *belief) {
    const qs_network *net = &belief->net;
    if (!belief->knows_priors)
        memset(net->in, 0, 2 * net->port_bytes);
    qs_squares_sweep(&belief->squares, 0);
    if (!belief->knows_priors) {
        qs_wiring_run(&net->inwards, net->in);
        send_priors(net);
        for (size_t i = 0; i < net->check_port_bytes; i++)
            net->port_priors[i] |= net->in[i];
        belief->knows_priors = true;
    }
    send_priors(net);
    update_qubits(belief);
}

void qs_belief_run(qs_belief *belief) {
    const qs_network *net = &belief->net;
    const qs_squares *squares = &belief->squares;
    start(belief);
    for (uint32_t round = 1; round <= squares->rounds; round++) {
        qs_squares_sweep(squares, round);
        qs_wiring_run(&net->inwards, net->in);
        for (size_t i = 0; i < net->check_groups; i++)
            squares->kernels->checks(squares->softening, &net->groups[i]);
        qs_wiring_run(&net->outwards, net->in);
        update_qubits(belief);
    }
    qs_squares_sweep(squares, squares->rounds + 1);
    squares->kernels->join_ports(net->out, net->in, net->port_priors, net->check_port_bytes);
}
