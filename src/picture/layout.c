#include "picture/layout.h"

const char *const qs_layout_method_names[] = {"search", "planes", NULL};

qseam_status qs_layout_init(qs_arena *arena, const qs_sector *sector, qs_layout_method method,
                            qs_layout_3d *layout, qseam_error *error) {
    uint32_t first_z_check = sector->regions + sector->patches;
    uint32_t count = first_z_check + sector->u_checks;
    *layout = (qs_layout_3d){sector, method, .first = {0, sector->regions, first_z_check, count},
                             .vertices = QS_NEW(arena, qs_spot, count)};
    return qs_arena_status(arena, error);
}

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

qs_line qs_interpolate_row(const qs_layout_3d *layout, qs_corners corners, uint32_t L, uint32_t j,
                           double zoom) {
    qs_line line;
    for (unsigned axis = 0; axis < 3; axis++) {
        double ends[2];
        for (unsigned end = 0; end < 2; end++)
            ends[end] = zoom / L *
                        ((double)(L - j) * layout->vertices[corners.vertex[end]].at[axis] +
                         (double)j * layout->vertices[corners.vertex[end + 2]].at[axis]);
        line.start[axis] = ends[0];
        line.step[axis] = (ends[1] - ends[0]) / L;
    }
    return line;
}

/* The diagonal from x to z cuts the square into two triangles. The point is a weighted sum of its
 * triangle's corners, scaled so that the largest weight is 1. Halves round up. */
qs_spot qs_folded_spot(const qs_layout_3d *layout, const qs_corners *corners, uint32_t i,
                       uint32_t j) {
    uint64_t larger = qs_max(i, j), smaller = qs_min(i, j);
    const uint64_t weights[3] = {layout->sector->code->L - larger, larger - smaller, smaller};
    const uint32_t vertices[3] = {corners->vertex[0], corners->vertex[i >= j ? 1 : 2],
                                  corners->vertex[3]};
    uint64_t largest = qs_max(weights[0], qs_max(weights[1], weights[2]));
    qs_spot spot;
    for (unsigned axis = 0; axis < 3; axis++) {
        uint64_t sum = 0;
        for (unsigned k = 0; k < 3; k++)
            sum += weights[k] * layout->vertices[vertices[k]].at[axis];
        // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): the weights add up to L
        spot.at[axis] = (int32_t)((2 * sum + largest) / (2 * largest));
    }
    return spot;
}

qs_square_row qs_square_row_of(const qs_layout_3d *layout, qs_corners corners, uint32_t j) {
    qs_square_row row = {layout, corners, .j = j};
    if (layout->method == QS_BY_SEARCH)
        row.line = qs_interpolate_row(layout, corners, layout->sector->code->L, j, 1);
    return row;
}

/* A qubit or a check as a point of a square, and the scaffold vertex whose rank also owns it. */
typedef struct location {
    qs_corners corners;
    uint32_t i, j, owning_vertex;
} location;

static location locate(const qs_layout_3d *layout, qs_role role, qs_index number) {
    const qs_code *code = layout->sector->code;
    qs_site site = qs_site_of(code, role, number);
    if (site.kind == QS_AT_VERTEX) {
        uint32_t v = layout->first[role] + site.cell;
        return (location){{{v, v, v, v}}, 0, 0, v};
    }
    if (site.kind == QS_ON_Z_EDGE) {
        qs_corners edge =
            qs_edge_corners(layout, qs_sparse_entries(&code->scaffold.hx) + site.cell);
        return (location){edge, code->L - site.j, 0, edge.vertex[1]};
    }
    qs_corners corners = site.kind == QS_ON_X_EDGE ? qs_edge_corners(layout, site.cell)
                                                   : qs_square_corners(layout, site.cell);
    return (location){corners, site.i, site.j, corners.vertex[0]};
}

qs_spot qs_layout_spot(const qs_layout_3d *layout, qs_role role, qs_index number) {
    location at = locate(layout, role, number);
    qs_square_row row = qs_square_row_of(layout, at.corners, at.j);
    return qs_square_row_spot(&row, at.i);
}

uint32_t qs_layout_owner(const qs_layout_3d *layout, const qs_ownership *owners, qs_role role,
                         qs_index number) {
    uint32_t v = locate(layout, role, number).owning_vertex;
    const uint32_t *first = layout->first;
    return v < first[QS_X_CHECKS]   ? owners->region[v]
           : v < first[QS_Z_CHECKS] ? owners->patch[v - first[QS_X_CHECKS]]
                                    : owners->u_check[v - first[QS_Z_CHECKS]];
}
