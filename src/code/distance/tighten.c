/* In the coarse code a patch has a check in its middle, one on each seam and one in each face. Call
 * them nodes. A qubit inside the patch joins two nodes, and is in the operator if just one of them
 * is multiplied in. A qubit of its boundary, a centre or an arm, has one node here. So the best
 * choice of nodes, with the other patches' held fixed, is a minimum cut. */
#include "code/distance/tighten.h"

#include <string.h>

/* The nodes on the source's side of the cut are multiplied in. */
enum { SOURCE, SINK, MIDDLE, FIRST_SEAM_NODE };

/* Arcs come in pairs: 2i is the reverse of 2i + 1. */
typedef struct arc {
    uint32_t to, next; /* `next` is the following arc from the same node, or QS_NONE */
    uint64_t room;
} arc;

/* A qubit of the patch, with its one or two nodes. */
typedef struct qubit_link {
    uint32_t qubit, node, other_node; /* QS_NONE on the boundary */
} qubit_link;

typedef struct tightener {
    const qs_coarse_code *coarse;
    bool *support;
    bool *chosen; /* for each node of each patch; see first_node_of */

    /* The patch at hand. */
    qubit_link *links;
    arc *arcs;
    uint32_t link_count, arc_count, nodes;
    uint32_t *first_arc, *reached_by, *queue;
} tightener;

static size_t first_node_of(const qs_sector *sector, uint32_t patch) {
    return (size_t)FIRST_SEAM_NODE * patch + sector->seams->start[patch] +
           sector->patch_start[patch];
}

static void list_links(tightener *t, uint32_t patch) {
    const qs_coarse_code *coarse = t->coarse;
    const qs_sector *sector = coarse->sector;
    uint32_t first_seam = sector->seams->start[patch];
    qubit_link *next = t->links;
    t->nodes = FIRST_SEAM_NODE;
    QS_EACH_IN_ROW (seam, sector->seams, patch) {
        *next++ = (qubit_link){coarse->first_seam + seam, t->nodes, MIDDLE};
        *next++ = (qubit_link){sector->seams->column[seam], t->nodes++, QS_NONE};
    }
    for (uint32_t f = sector->patch_start[patch]; f < sector->patch_start[patch + 1]; f++) {
        for (uint32_t axis = 0; axis < 2; axis++) {
            /* Line 0 of an axis runs beside the other axis's seam. */
            uint32_t beside = FIRST_SEAM_NODE + sector->faces[f].seam[1 - axis] - first_seam;
            *next++ = (qubit_link){coarse->first_side + 2 * f + axis, t->nodes, beside};
            *next++ =
                (qubit_link){coarse->first_arm + sector->faces[f].arm[axis], t->nodes, QS_NONE};
        }
        t->nodes++;
    }
    t->link_count = (uint32_t)(next - t->links);
}

/* Multiplies the operator by the chosen nodes. Returns its weight on the patch's qubits. */
static uint64_t multiply(tightener *t, const bool *chosen) {
    uint64_t weight = 0;
    for (const qubit_link *at = t->links; at < t->links + t->link_count; at++) {
        t->support[at->qubit] ^= chosen[at->node];
        if (at->other_node != QS_NONE)
            t->support[at->qubit] ^= chosen[at->other_node];
        weight += t->support[at->qubit] ? t->coarse->code.weight[at->qubit] : 0;
    }
    return weight;
}

static void join(tightener *t, uint32_t a, uint32_t b, uint64_t weight) {
    t->arcs[t->arc_count] = (arc){b, t->first_arc[a], weight};
    t->first_arc[a] = t->arc_count++;
    t->arcs[t->arc_count] = (arc){a, t->first_arc[b], weight};
    t->first_arc[b] = t->arc_count++;
}

/* Marks what the source reaches along arcs with room, and stops early at the sink. */
static bool reaches_sink(tightener *t) {
    memset(t->reached_by, 0xFF, t->nodes * sizeof *t->reached_by);
    t->reached_by[SOURCE] = 0;
    t->queue[0] = SOURCE;
    for (uint32_t i = 0, count = 1; i < count && t->reached_by[SINK] == QS_NONE; i++) {
        for (uint32_t a = t->first_arc[t->queue[i]]; a != QS_NONE; a = t->arcs[a].next) {
            uint32_t to = t->arcs[a].to;
            if (t->arcs[a].room > 0 && t->reached_by[to] == QS_NONE) {
                t->reached_by[to] = a;
                t->queue[count++] = to;
            }
        }
    }
    return t->reached_by[SINK] != QS_NONE;
}

/* Edmonds and Karp's maximum flow. The operator must hold none of this patch's nodes. */
static void choose_by_cut(tightener *t, bool *chosen) {
    memset(t->first_arc, 0xFF, t->nodes * sizeof *t->first_arc);
    t->arc_count = 0;
    for (const qubit_link *at = t->links; at < t->links + t->link_count; at++) {
        uint32_t terminal = t->support[at->qubit] ? SOURCE : SINK;
        join(t, at->node, at->other_node == QS_NONE ? terminal : at->other_node,
             t->coarse->code.weight[at->qubit]);
    }
    while (reaches_sink(t)) {
        uint64_t flow = UINT64_MAX;
        for (uint32_t node = SINK; node != SOURCE; node = t->arcs[t->reached_by[node] ^ 1].to)
            flow = qs_min(flow, t->arcs[t->reached_by[node]].room);
        for (uint32_t node = SINK; node != SOURCE; node = t->arcs[t->reached_by[node] ^ 1].to) {
            t->arcs[t->reached_by[node]].room -= flow;
            t->arcs[t->reached_by[node] ^ 1].room += flow;
        }
    }
    for (uint32_t node = MIDDLE; node < t->nodes; node++)
        chosen[node] = t->reached_by[node] != QS_NONE;
}

/* Returns whether the operator got lighter. */
static bool tighten_patch(tightener *t, uint32_t patch) {
    list_links(t, patch);
    uint64_t before = 0;
    for (const qubit_link *at = t->links; at < t->links + t->link_count; at++)
        before += t->support[at->qubit] ? t->coarse->code.weight[at->qubit] : 0;
    if (before == 0)
        return false;
    bool *chosen = t->chosen + first_node_of(t->coarse->sector, patch);
    multiply(t, chosen);
    choose_by_cut(t, chosen);
    return multiply(t, chosen) < before;
}

qseam_status qs_tighten(const qs_coarse_code *coarse, bool *support, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sector *sector = coarse->sector;
    size_t nodes = 0;
    for (uint32_t patch = 0; patch < sector->patches; patch++)
        nodes = qs_max(nodes, first_node_of(sector, patch + 1) - first_node_of(sector, patch));
    tightener t = {.coarse = coarse,
                   .chosen = QS_NEW(&scratch, bool, first_node_of(sector, sector->patches)),
                   .links = QS_NEW(&scratch, qubit_link, 4 * nodes),
                   .arcs = QS_NEW(&scratch, arc, 8 * nodes),
                   .first_arc = QS_NEW(&scratch, uint32_t, nodes),
                   .reached_by = QS_NEW(&scratch, uint32_t, nodes),
                   .queue = QS_NEW(&scratch, uint32_t, nodes)};
    t.support = support;
    QS_TRY(qs_arena_status(&scratch, error));
    for (bool lighter = true; lighter;) {
        lighter = false;
        for (uint32_t patch = 0; patch < sector->patches; patch++)
            lighter |= tighten_patch(&t, patch);
    }
    return QSEAM_OK;
}
