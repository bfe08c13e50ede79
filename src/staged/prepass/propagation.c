#include "staged/prepass/propagation.h"

#include "base/logarithm.h"

#include <math.h>
#include <string.h>

/* Beyond these rates the decisions no longer change. */
static const double least_p = 1e-3, most_p = 0.45;

/* The c of nodes.h. For two large messages of equal size, the exact rule gives log 2 less than
 * their mean. This is a little more, so that the straight line also fits where the sizes differ. */
static const double softening = 0.75;

int8_t qs_softening_for(double p) {
    p = fmin(fmax(p, least_p), most_p);
    return (int8_t)(softening * QS_PRIOR / qs_log((1 - p) / p) + 0.5);
}

/* Up to these numbers of qubits, 16 lanes and 4 lanes take a few MiB. */
enum { QUBITS_FOR_16 = 1 << 16, QUBITS_FOR_4 = 1 << 19 };

uint32_t qs_propagation_lanes(size_t shots, double qubits_a_rank) {
    if (shots >= 16 && qubits_a_rank <= QUBITS_FOR_16)
        return 16;
    return shots >= 4 && qubits_a_rank <= QUBITS_FOR_4 ? 4 : 1;
}

qseam_status qs_propagation_init(qs_arena *arena, qs_propagation *propagation, qseam_error *error) {
    QS_TRY(qs_network_build(arena, &propagation->net, error));
    propagation->squares.net = &propagation->net;
    return qs_squares_init(arena, &propagation->squares, error);
}

/* An ordinary qubit's prior starts out known only to the check on its centre's or seam's side. */
static void forget_priors(qs_propagation *propagation) {
    const qs_network *net = &propagation->net;
    const qs_sector *sector = net->sector;
    memset(net->own + net->check_node_bytes, QS_PRIOR, net->node_bytes - net->check_node_bytes);
    memset(net->port_priors, 0, net->check_port_bytes);
    for (uint32_t arm = 0; arm < qs_sparse_entries(sector->arms) && sector->m; arm++)
        if (qs_arm_owner(sector, net->owners, arm) == net->team->rank)
            memset(net->port_priors + qs_arm_qubits_at(net, arm), QS_PRIOR,
                   (size_t)sector->m * net->lanes);
    propagation->knows_priors = false;
}

void qs_propagation_clear(qs_propagation *propagation) {
    const qs_network *net = &propagation->net;
    memset(net->own, 0, net->check_node_bytes);
    if (propagation->erasures || !propagation->knows_priors)
        forget_priors(propagation);
}

uint8_t *qs_propagation_flags(const qs_propagation *propagation, qs_node_kind kind,
                              uint32_t block) {
    return (uint8_t *)propagation->net.own + qs_node_at(&propagation->net, kind, block);
}

void qs_propagation_erase(const qs_propagation *propagation, qs_qubit_block kind, uint32_t number,
                          uint32_t t, uint32_t lane) {
    const qs_network *net = &propagation->net;
    size_t at = (size_t)t * net->lanes + lane;
    if (kind == QS_SIDE_QUBITS) {
        uint32_t m = net->sector->m, axis = number % 2;
        uint8_t *flags = (uint8_t *)propagation->squares.flags + qs_face_at(net, number / 2) + at;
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

static void update_qubits(const qs_propagation *propagation) {
    for (size_t i = propagation->net.check_sets; i < propagation->net.set_count; i++)
        propagation->squares.kernels->qubits(&propagation->net.sets[i]);
}

static void send_priors(const qs_network *net) {
    memcpy(net->out, net->port_priors, net->check_port_bytes);
    qs_wiring_run(&net->outwards, net->in);
}

/* Prepares the first round, in which each node receives its neighbours' priors. A check learns the
 * priors of its other ports from those messages, on the first call and whenever erasures change
 * them. */
static void start(qs_propagation *propagation) {
    const qs_network *net = &propagation->net;
    if (!propagation->knows_priors)
        memset(net->in, 0, 2 * net->port_bytes);
    qs_squares_sweep(&propagation->squares, 0);
    if (!propagation->knows_priors) {
        qs_wiring_run(&net->inwards, net->in);
        send_priors(net);
        for (size_t i = 0; i < net->check_port_bytes; i++)
            net->port_priors[i] |= net->in[i];
        propagation->knows_priors = true;
    }
    send_priors(net);
    update_qubits(propagation);
}

void qs_propagation_run(qs_propagation *propagation) {
    const qs_network *net = &propagation->net;
    const qs_squares *squares = &propagation->squares;
    start(propagation);
    for (uint32_t round = 1; round <= squares->rounds; round++) {
        qs_squares_sweep(squares, round);
        qs_wiring_run(&net->inwards, net->in);
        for (size_t i = 0; i < net->check_sets; i++)
            squares->kernels->checks(squares->softening, &net->sets[i]);
        qs_wiring_run(&net->outwards, net->in);
        update_qubits(propagation);
    }
    qs_squares_sweep(squares, squares->rounds + 1);
    squares->kernels->join_ports(net->out, net->in, net->port_priors, net->check_port_bytes);
}
