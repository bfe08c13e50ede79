#include "staged/prepass/network.h"

/* Row i lists the neighbours of block i. Each of its nodes has a port for each neighbour. */
static const qs_sparse *neighbours(const qs_sector *sector, qs_node_kind kind) {
    const qs_sparse *lists[] = {&sector->arm_sides, sector->arms, &sector->seam_sides,
                                &sector->region_arms};
    return lists[kind];
}

static uint32_t owner_of(const qs_network *net, qs_node_kind kind, uint32_t block) {
    return kind == QS_ARM_NODES    ? qs_arm_owner(net->sector, net->owners, block)
           : kind == QS_U_NODES    ? net->owners->u_check[block]
           : kind == QS_SEAM_NODES ? qs_seam_owner(net->sector, net->owners, block)
                                   : net->owners->region[block];
}

static uint32_t degree_of(const qs_network *net, qs_node_kind kind, uint32_t block) {
    return qs_sparse_weight(neighbours(net->sector, kind), block) +
           (kind == QS_ARM_NODES ? QS_ARM_PORTS : 0);
}

#define EACH_OWN_BLOCK(kind, block, net)                                                           \
    for (qs_node_kind kind = 0; (kind) < QS_NODE_KINDS; (kind)++)                                  \
        for (uint32_t block = 0; (block) < neighbours((net)->sector, kind)->rows; (block)++)       \
            if (owner_of(net, kind, block) == (net)->team->rank)

/* The entry of `starts` for the set that a block's nodes belong to. `starts` has the place of
 * each set's first node: an entry for each degree of check, and then one for each degree of
 * qubit. */
static qs_node_place *start_of_set(const qs_network *net, qs_node_place *starts, size_t degrees,
                                   qs_node_kind kind, uint32_t block) {
    return &starts[(kind < QS_SEAM_NODES ? 0 : degrees) + degree_of(net, kind, block)];
}

/* Three passes count each set's nodes in its `pitch`, lay the sets end to end, and turn each
 * block's position within its set into a position among all nodes and ports. */
static void place_blocks(qs_network *net, qs_node_place *starts, size_t degrees) {
    EACH_OWN_BLOCK (kind, block, net) {
        qs_node_place *start = start_of_set(net, starts, degrees, kind, block);
        net->places[kind][block].node = start->pitch;
        start->pitch += kind == QS_ARM_NODES || kind == QS_SEAM_NODES ? net->sector->m : 1;
    }
    for (size_t i = 0; i < 2 * degrees; i++) {
        size_t width = qs_ceil_div(starts[i].pitch * net->lanes, QS_NODE_BATCH) * QS_NODE_BATCH;
        starts[i] = (qs_node_place){net->port_bytes / net->lanes, width / net->lanes,
                                    net->node_bytes / net->lanes};
        net->port_bytes += i % degrees * width;
        net->node_bytes += width;
    }
    net->check_port_bytes = starts[degrees].port * net->lanes;
    net->check_node_bytes = starts[degrees].node * net->lanes;
    EACH_OWN_BLOCK (kind, block, net) {
        qs_node_place start = *start_of_set(net, starts, degrees, kind, block),
                      *place = &net->places[kind][block];
        *place = (qs_node_place){start.port + place->node, start.pitch, start.node + place->node};
    }
}

static void place_stand_ins(qs_network *net) {
    const qs_sector *sector = net->sector;
    for (uint32_t side = 0; side < 2 * sector->code->square_count; side++) {
        if (qs_face_owner(sector, net->owners, side / 2) != net->team->rank ||
            qs_arm_owner(sector, net->owners, sector->faces[side / 2].arm[side % 2]) ==
                net->team->rank)
            continue;
        net->face_ports[net->face_place[side / 2]][side % 2] =
            (uint32_t)(net->port_bytes / net->lanes);
        net->port_bytes += (size_t)sector->m * net->lanes;
    }
    net->port_bytes = qs_ceil_div(net->port_bytes, QS_NODE_BATCH) * QS_NODE_BATCH;
}

static qseam_status make_sets(qs_arena *arena, qs_network *net, qseam_error *error) {
    QS_SCRATCH(scratch);
    size_t degrees = 1;
    EACH_OWN_BLOCK (kind, block, net)
        degrees = qs_max(degrees, degree_of(net, kind, block) + 1);
    qs_node_place *starts = QS_NEW(&scratch, qs_node_place, 2 * degrees);
    QS_TRY(qs_arena_status(&scratch, error));
    place_blocks(net, starts, degrees);
    place_stand_ins(net);
    if (net->port_bytes / net->lanes > UINT32_MAX / 2)
        return QS_BAD_INPUT(error, "a rank's squares have too many sides for propagation at this "
                                   "L; use more ranks a shot");
    net->sets = QS_NEW(arena, qs_node_set, 2 * degrees);
    net->in = QS_NEW(arena, int8_t, 2 * net->port_bytes);
    net->port_priors = QS_NEW(arena, int8_t, net->port_bytes);
    net->own = QS_NEW(arena, int8_t, net->node_bytes);
    net->totals = QS_NEW(arena, int8_t, net->node_bytes + QS_NODE_BATCH);
    QS_TRY(qs_arena_status(arena, error));
    net->out = net->in + net->port_bytes;
    for (size_t i = 0; i < 2 * degrees; i++) {
        size_t port = starts[i].port * net->lanes, node = starts[i].node * net->lanes;
        if (starts[i].pitch == 0)
            continue;
        net->sets[net->set_count++] =
            (qs_node_set){(uint32_t)(i % degrees), starts[i].pitch * net->lanes, net->in + port,
                          net->out + port,         net->port_priors + port,      net->own + node,
                          net->totals + node};
        net->check_sets += i < degrees;
    }
    return QSEAM_OK;
}

/* A port, or the first of a run of them. */
typedef struct end {
    uint32_t owner, at;
    bool is_qubit;
} end;

static end port_end(const qs_network *net, qs_node_kind kind, uint32_t block, uint32_t port,
                    uint32_t t) {
    qs_node_place place = net->places[kind][block];
    return (end){owner_of(net, kind, block), (uint32_t)(place.port + port * place.pitch + t),
                 kind >= QS_SEAM_NODES};
}

static uint32_t first_out(const qs_network *net) {
    return (uint32_t)(net->port_bytes / net->lanes);
}

static void join(qs_network *net, end a, end check, uint32_t messages) {
    qs_wiring_add(a.is_qubit ? &net->inwards : &net->outwards, a.owner, check.owner,
                  (struct qs_wire){first_out(net) + a.at, check.at, messages});
    qs_wiring_add(&net->outwards, check.owner, a.owner,
                  (struct qs_wire){first_out(net) + check.at, a.at, messages});
}

static void join_side(qs_network *net, uint32_t face, unsigned direction, end block) {
    uint32_t owner = qs_face_owner(net->sector, net->owners, face), m = net->sector->m, unused = 0;
    uint32_t *port =
        owner == net->team->rank ? &net->face_ports[net->face_place[face]][direction] : &unused;
    if (owner == block.owner) {
        *port = block.at;
        return;
    }
    qs_wiring_add(&net->inwards, owner, block.owner, (struct qs_wire){*port, block.at, m});
    qs_wiring_add(&net->outwards, block.owner, owner,
                  (struct qs_wire){first_out(net) + block.at, first_out(net) + *port, m});
}

static void join_sides(qs_network *net, qs_node_kind kind) {
    const qs_sparse *sides = neighbours(net->sector, kind);
    bool at_arm = kind == QS_ARM_NODES;
    for (uint32_t block = 0; block < sides->rows; block++) {
        QS_EACH_IN_ROW (entry, sides, block) {
            uint32_t side = sides->column[entry],
                     port = entry - sides->start[block] + (at_arm ? QS_ARM_PORTS : 0);
            join_side(net, side / 2, side % 2 + (at_arm ? 0 : 2),
                      port_end(net, kind, block, port, 0));
        }
    }
}

static void join_region(qs_network *net, uint32_t region) {
    const qs_sector *sector = net->sector;
    uint32_t m = sector->m;
    QS_EACH_IN_ROW (entry, &sector->region_arms, region) {
        uint32_t arm = sector->region_arms.column[entry], check = sector->arm_check[arm];
        end last =
            port_end(net, QS_CENTRE_NODES, region, entry - sector->region_arms.start[region], 0);
        if (m) {
            join(net, last, port_end(net, QS_ARM_NODES, arm, QS_TO_CENTRE, 0), 1);
            join(net, port_end(net, QS_ARM_NODES, arm, QS_TO_U_CHECK, 0),
                 port_end(net, QS_ARM_NODES, arm, QS_TO_CENTRE, 1), m - 1);
            last = port_end(net, QS_ARM_NODES, arm, QS_TO_U_CHECK, m - 1);
        }
        join(net, last, port_end(net, QS_U_NODES, check, arm - sector->arms->start[check], 0), 1);
    }
}

qseam_status qs_network_build(qs_arena *arena, qs_network *net, qseam_error *error) {
    const qs_sector *sector = net->sector;
    net->face_place = QS_NEW(arena, uint32_t, sector->code->square_count);
    for (qs_node_kind kind = 0; kind < QS_NODE_KINDS; kind++)
        net->places[kind] = QS_NEW(arena, qs_node_place, neighbours(sector, kind)->rows);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t face = 0; face < sector->code->square_count; face++)
        if (qs_face_owner(sector, net->owners, face) == net->team->rank)
            net->face_place[face] = net->faces++;
    net->face_ports = qs_arena_alloc(arena, net->faces, sizeof *net->face_ports);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(make_sets(arena, net, error));
    net->inwards = net->outwards = (qs_wiring){arena, net->team, .lanes = net->lanes};
    join_sides(net, QS_SEAM_NODES);
    join_sides(net, QS_ARM_NODES);
    for (uint32_t region = 0; region < sector->regions; region++)
        join_region(net, region);
    QS_TRY(qs_wiring_finish(&net->inwards, error));
    return qs_wiring_finish(&net->outwards, error);
}
