#include "picture/layout.h"

qs_corners qs_square_corners(const qs_layout_3d *layout, uint32_t square) {
    qs_square s = layout->sector->code->squares[square];
    return (qs_corners){
        {layout->first[QS_X_CHECKS] + s.x, s.q1, s.q2, layout->first[QS_Z_CHECKS] + s.z}};
}

uint32_t qs_edge_count(const qs_layout_3d *layout) {
    return qs_sparse_entries(layout->sector->seams) + qs_sparse_entries(layout->sector->arms);
}

qs_corners qs_edge_corners(const qs_layout_3d *layout, uint32_t edge) {
    const qs_sector *sector = layout->sector;
    uint32_t seams = qs_sparse_entries(sector->seams);
    uint32_t check = edge < seams ? layout->first[QS_X_CHECKS] + sector->seam_patch[edge]
                                  : layout->first[QS_Z_CHECKS] + sector->arm_check[edge - seams];
    uint32_t qubit =
        edge < seams ? sector->seams->column[edge] : sector->arms->column[edge - seams];
    return (qs_corners){{check, qubit, check, qubit}};
}

qs_strand qs_strand_of(const qs_layout_3d *layout, qs_corners corners, uint32_t L, uint32_t j,
                       double zoom) {
    qs_strand strand;
    for (unsigned axis = 0; axis < 3; axis++) {
        double ends[2];
        for (unsigned end = 0; end < 2; end++)
            ends[end] = zoom / L *
                        ((double)(L - j) * layout->vertices[corners.vertex[end]].at[axis] +
                         (double)j * layout->vertices[corners.vertex[end + 2]].at[axis]);
        strand.start[axis] = ends[0];
        strand.step[axis] = (ends[1] - ends[0]) / L;
    }
    return strand;
}

/* A point of the complex, and the vertex that it shares an owner with. */
typedef struct site {
    qs_corners corners;
    uint32_t i, j, anchor;
} site;

/* Counted from its check, an edge has qubits at the odd points, and checks at the even ones. The
 * numbering runs towards the check on a z-edge. */
static site edge_site(const qs_layout_3d *layout, qs_role role, uint32_t edge, uint32_t t) {
    qs_corners corners = qs_edge_corners(layout, edge);
    bool is_seam = edge < qs_sparse_entries(layout->sector->seams);
    uint32_t from_check = is_seam ? t : layout->sector->m - 1 - t;
    return (site){corners, 2 * from_check + 1 + (role != QS_QUBITS), 0, corners.vertex[!is_seam]};
}

static site square_site(const qs_layout_3d *layout, qs_role role, qs_index number) {
    qs_index m = layout->sector->m, plane = number / (m * m), cell = number % (m * m);
    bool is_qubit = role == QS_QUBITS;
    bool even_i = is_qubit ? plane % 2 : role == QS_X_CHECKS, even_j = even_i != is_qubit;
    qs_corners corners = qs_square_corners(layout, (uint32_t)(plane >> is_qubit));
    return (site){corners, (uint32_t)(cell / m * 2 + 1 + even_i),
                  (uint32_t)(cell % m * 2 + 1 + even_j), corners.vertex[0]};
}

static site locate(const qs_layout_3d *layout, qs_role role, qs_index number) {
    uint32_t m = layout->sector->m, vertices = layout->first[role + 1] - layout->first[role];
    if (number < vertices || m == 0) {
        uint32_t v = layout->first[role] + (uint32_t)number;
        return (site){{{v, v, v, v}}, 0, 0, v};
    }
    number -= vertices;
    uint32_t seams = qs_sparse_entries(layout->sector->seams);
    uint32_t first_edge = role == QS_Z_CHECKS ? seams : 0;
    qs_index on_edges =
        (qs_index)m * ((role == QS_X_CHECKS ? seams : qs_edge_count(layout)) - first_edge);
    return number < on_edges ? edge_site(layout, role, first_edge + (uint32_t)(number / m),
                                         (uint32_t)(number % m))
                             : square_site(layout, role, number - on_edges);
}

qs_spot qs_layout_spot(const qs_layout_3d *layout, qs_role role, qs_index number) {
    site s = locate(layout, role, number);
    qs_strand strand = qs_strand_of(layout, s.corners, layout->sector->code->L, s.j, 1);
    return qs_strand_spot(&strand, s.i);
}

uint32_t qs_layout_owner(const qs_layout_3d *layout, const qs_ownership *owners, qs_role role,
                         qs_index number) {
    uint32_t v = locate(layout, role, number).anchor;
    const uint32_t *first = layout->first;
    return v < first[QS_X_CHECKS]   ? owners->region[v]
           : v < first[QS_Z_CHECKS] ? owners->patch[v - first[QS_X_CHECKS]]
                                    : owners->u_check[v - first[QS_Z_CHECKS]];
}
