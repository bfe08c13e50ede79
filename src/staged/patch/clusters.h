/* The state of generalized union-find in one patch, shared by growth, seams and peeling.
 *
 * A vertex is a check that a cluster has reached. A fragment is vertices joined by grown edges
 * within one square. A link is a grown seam qubit, and a cluster is fragments joined by links. A
 * check that no cluster reaches takes only its four bytes of the map, and costs nothing to reset.
 */
#ifndef QS_STAGED_PATCH_CLUSTERS_H
#define QS_STAGED_PATCH_CLUSTERS_H

#include "staged/patch/patch.h"
#include "staged/patch/system.h"

/* Index 0 is "none" in every list here. The first QS_QUEUES nodes are neither fragments nor
 * clusters. They are the heads of the circular lists in which clusters wait to grow. */
enum { QS_QUEUES = 64, QS_SIDE_BITS = 4 };

typedef struct qs_vertex {
    uint32_t cell;
    uint32_t fragment; /* a node from which qs_find_fragment reaches its fragment */
    uint32_t next;     /* on its cluster's frontier */
    uint8_t radius;    /* an edge is grown once the radii of its ends add up to its length */
    uint8_t open;      /* directions whose edges are not grown yet */
    uint8_t sides;     /* directions that leave the square */
    bool lit;
} qs_vertex;

/* A node of two union-find forests, of fragments and of clusters, with its parents in `fragment`
 * and `cluster`. The fields after each of those are valid only at a root of that forest. */
typedef struct qs_node {
    uint32_t fragment, fragment_size;
    uint32_t equation; /* one more than its number in the seam system, or 0 if it has none */
    bool odd, at_boundary;

    uint32_t cluster, cluster_size;
    /* Its stuck fragments that have no equation, plus its odd free equations in the seam system. If
     * there are none, the cluster can be satisfied. */
    uint32_t stuck;
    uint32_t head, tail, frontier; /* the ends and length of its list of vertices with open edges */
    uint32_t first_link, last_link;
    uint32_t earlier, later; /* in its queue; 0 if it is in none */
} qs_node;

/* A grown seam qubit. */
typedef struct qs_link {
    qs_line_end qubit;
    uint32_t first_end, end_count; /* its vertices, in `ends` */
    uint32_t next;                 /* in its cluster */
    bool independent;              /* of the links before it; set after growth */
} qs_link;

typedef struct qs_clusters {
    qs_arena *arena;
    const qs_sector *sector;
    uint32_t m, square_cells;
    qs_divider by_m, by_square_cells;
    uint32_t step[QS_DIRECTIONS]; /* to the neighbouring cell, modulo 2^32 */
    uint32_t headroom;            /* the most vertices that one vertex's growth adds */

    const qs_patch *patch;
    uint32_t first_face, cells;

    uint32_t *map; /* for each cell, its vertex << QS_SIDE_BITS | its sides */
    qs_vertex *vertices;
    qs_node *nodes;
    uint32_t *order;    /* vertices in the order in which peeling added them to trees */
    uint8_t *to_parent; /* for each vertex, the direction of its parent in its tree */
    uint32_t vertex_count, node_count;
    size_t capacity; /* of vertices */

    qs_link *links;
    uint32_t *ends;
    uint32_t *exits; /* grown boundary edges, as vertex << 1 | axis */
    uint32_t link_count, end_count, exit_count;

    uint64_t busy_queues;
    qs_system system;
    uint32_t first_waiting_link; /* this link and later ones are not in the system yet */
    uint32_t *end_equation;      /* for each of `ends`, as in qs_node, while its link is added */
} qs_clusters;

static inline uint32_t qs_vertex_at(const qs_clusters *c, uint32_t cell) {
    return c->map[cell] >> QS_SIDE_BITS;
}

static inline uint32_t qs_find_fragment(qs_node *nodes, uint32_t node) {
    while (nodes[node].fragment != node)
        node = nodes[node].fragment = nodes[nodes[node].fragment].fragment;
    return node;
}

static inline uint32_t qs_find_cluster(qs_node *nodes, uint32_t node) {
    while (nodes[node].cluster != node)
        node = nodes[node].cluster = nodes[nodes[node].cluster].cluster;
    return node;
}

/* A stuck fragment cannot be corrected on its own. */
static inline bool qs_fragment_is_stuck(const qs_node *fragment) {
    return fragment->odd & !fragment->at_boundary;
}

/* The side and the line that pass through a cell along an axis. */
static inline qs_line_end qs_line_through(const qs_clusters *c, uint32_t cell, unsigned axis) {
    uint32_t face = qs_divide(cell, c->by_square_cells), within = cell - face * c->square_cells;
    uint32_t a = qs_divide(within, c->by_m);
    return (qs_line_end){2 * (c->first_face + face) + axis, axis ? within - a * c->m : a};
}

/* growth.c: grows clusters until all are satisfiable, or the arena runs out. */
void qs_grow_clusters(qs_clusters *c);

/* seams.c: whether some choice of the cluster's seam qubits leaves no fragment stuck. */
bool qs_seams_can_satisfy(qs_clusters *c, uint32_t cluster);

/* seams.c: these update the seam system, the cluster's `stuck` and the fragment's `equation`. Call
 * them just before the change, if a fragment that takes part has an equation. */
void qs_seams_fuse(qs_clusters *c, uint32_t cluster, qs_node *root, const qs_node *other);
void qs_seams_reach_boundary(qs_clusters *c, uint32_t cluster, qs_node *fragment);

/* seams.c: chooses such seam qubits in every cluster, and toggles the checks beside the chosen
 * qubits. */
void qs_seams_satisfy(qs_clusters *c, qs_patch_answer *answer);

/* peel.c: corrects each fragment, none of which may be stuck. */
void qs_peel_fragments(qs_clusters *c, qs_patch_answer *answer);

#endif
