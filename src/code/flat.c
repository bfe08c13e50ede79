#include "code/flat.h"

uint32_t qs_flat_max_checks(const qs_sector *sector) {
    /* A seam has one side for each arm of its region. */
    return (uint32_t)qs_max(2, qs_sparse_max_weight(&sector->region_arms));
}

/* Check t of an arm, where check m is the U check that it leads to. */
static qs_index arm_check(const qs_sector *sector, uint32_t arm, qs_index t) {
    qs_index m = sector->m;
    if (t == m)
        return sector->arm_check[arm];
    return sector->first_arm_check + arm * m + qs_sector_turn(sector, t, m);
}

static qs_index cell_check(const qs_sector *sector, const qs_face *face, qs_index cell) {
    qs_index cells = (qs_index)sector->m * sector->m;
    return sector->first_square_check + face->square * cells + qs_sector_turn(sector, cell, cells);
}

static uint32_t centre_checks(const qs_sector *sector, uint32_t region, qs_index *checks) {
    uint32_t count = 0;
    QS_EACH_IN_ROW (entry, &sector->region_arms, region)
        checks[count++] = arm_check(sector, sector->region_arms.column[entry], 0);
    return count;
}

static uint32_t seam_checks(const qs_sector *sector, qs_index offset, qs_index *checks) {
    uint32_t m = sector->m, count = 0;
    qs_index t = qs_sector_turn(sector, offset % m, m);
    QS_EACH_IN_ROW (entry, &sector->seam_sides, offset / m) {
        uint32_t side = sector->seam_sides.column[entry];
        checks[count++] =
            cell_check(sector, &sector->faces[side / 2], t * qs_line_step(m, side % 2));
    }
    return count;
}

static uint32_t arm_checks(const qs_sector *sector, qs_index offset, qs_index *checks) {
    uint32_t m = sector->m, arm = (uint32_t)(offset / m);
    qs_index t = qs_sector_turn(sector, offset % m, m);
    checks[0] = arm_check(sector, arm, t);
    checks[1] = arm_check(sector, arm, t + 1);
    return 2;
}

static uint32_t square_checks(const qs_sector *sector, qs_index offset, qs_index *checks) {
    qs_index m = sector->m, cells = m * m;
    const qs_face *face = &sector->faces[sector->square_face[offset / (2 * cells)]];
    qs_index within = qs_sector_turn(sector, offset % (2 * cells), 2 * cells);
    unsigned axis = within >= cells;
    qs_index cell = within % cells, along = axis ? cell / m : cell % m;
    checks[0] = cell_check(sector, face, cell);
    checks[1] = along + 1 < m ? cell_check(sector, face, cell + qs_axis_step(sector->m, axis))
                              : arm_check(sector, face->arm[axis], axis ? cell % m : cell / m);
    return 2;
}

static bool on_seam(const qs_sector *sector, qs_index qubit) {
    return qubit - sector->first_seam_qubit <
           (qs_index)sector->m * qs_sparse_entries(sector->seams);
}

uint32_t qs_flat_checks(const qs_sector *sector, qs_index qubit, qs_index *checks) {
    if (qubit < sector->regions || sector->m == 0)
        return centre_checks(sector, (uint32_t)qubit, checks);
    if (qubit >= sector->first_square_qubit)
        return square_checks(sector, qubit - sector->first_square_qubit, checks);
    if (on_seam(sector, qubit))
        return seam_checks(sector, qubit - sector->first_seam_qubit, checks);
    return arm_checks(sector, qubit - sector->first_arm_qubit, checks);
}

uint32_t qs_flat_region(const qs_sector *sector, qs_index qubit) {
    if (qubit < sector->regions)
        return (uint32_t)qubit;
    if (on_seam(sector, qubit))
        return sector->seams->column[(qubit - sector->first_seam_qubit) / sector->m];
    return QS_NONE;
}

static qs_edge centre_edge(const qs_sector *sector, uint32_t arm) {
    uint32_t region = sector->arms->column[arm];
    uint32_t count = qs_sparse_weight(&sector->region_arms, region);
    if (count != 2)
        return (qs_edge){.fault = region, .other = count == 1 ? QS_BOUNDARY : QS_HYPEREDGE};
    const uint32_t *arms = sector->region_arms.column + sector->region_arms.start[region];
    return (qs_edge){.fault = region, .other = arm_check(sector, arms[arms[0] == arm], 0)};
}

/* Qubit t of an arm joins its checks t and t + 1. */
static qs_index arm_qubit(const qs_sector *sector, uint32_t arm, qs_index t) {
    qs_index m = sector->m;
    return sector->first_arm_qubit + arm * m + qs_sector_turn(sector, t, m);
}

/* The edge from check t of an arm towards the centre of its region. */
static qs_edge inward_edge(const qs_sector *sector, uint32_t arm, qs_index t) {
    if (t == 0)
        return centre_edge(sector, arm);
    return (qs_edge){.fault = arm_qubit(sector, arm, t - 1),
                     .other = arm_check(sector, arm, t - 1)};
}

/* The qubit that leads from a cell along an axis, towards the arm. */
static qs_index cell_qubit(const qs_sector *sector, uint32_t square, unsigned axis, qs_index cell) {
    qs_index cells = (qs_index)sector->m * sector->m;
    return sector->first_square_qubit + 2 * cells * square +
           qs_sector_turn(sector, axis * cells + cell, 2 * cells);
}

static uint32_t arm_edges(const qs_sector *sector, qs_index offset, qs_edge *edges) {
    uint32_t m = sector->m, arm = (uint32_t)(offset / m), count = 2;
    qs_index t = qs_sector_turn(sector, offset % m, m);
    edges[0] = inward_edge(sector, arm, t);
    edges[1] =
        (qs_edge){.fault = arm_qubit(sector, arm, t), .other = arm_check(sector, arm, t + 1)};
    QS_EACH_IN_ROW (entry, &sector->arm_sides, arm) {
        uint32_t side = sector->arm_sides.column[entry], axis = side % 2;
        const qs_face *face = &sector->faces[side / 2];
        qs_index cell = t * qs_line_step(m, axis) + (qs_index)(m - 1) * qs_axis_step(m, axis);
        edges[count++] = (qs_edge){.fault = cell_qubit(sector, face->square, axis, cell),
                                   .other = cell_check(sector, face, cell)};
    }
    return count;
}

/* The edge from the first cell of line t, on one side of a face, to the seam. */
static qs_edge seam_edge(const qs_sector *sector, uint32_t side, qs_index t) {
    uint32_t m = sector->m, seam = sector->faces[side / 2].seam[side % 2];
    uint32_t count = qs_sparse_weight(&sector->seam_sides, seam);
    qs_index qubit = sector->first_seam_qubit + (qs_index)seam * m + qs_sector_turn(sector, t, m);
    if (count != 2)
        return (qs_edge){.fault = qubit, .other = count == 1 ? QS_BOUNDARY : QS_HYPEREDGE};
    const uint32_t *sides = sector->seam_sides.column + sector->seam_sides.start[seam];
    uint32_t across = sides[sides[0] == side];
    return (qs_edge){
        .fault = qubit,
        .other = cell_check(sector, &sector->faces[across / 2], t * qs_line_step(m, across % 2))};
}

/* Nearly all checks of a large code are cells, and most of those need no table. */
static uint32_t cell_edges(const qs_sector *sector, qs_index check, qs_edge *edges) {
    uint32_t m = sector->m, cells = m * m;
    qs_index offset = check - sector->first_square_check;
    uint32_t square = (uint32_t)(offset / cells);
    uint32_t cell = (uint32_t)qs_sector_turn(sector, offset % cells, cells);
    const uint32_t along[2] = {cell % m, cell / m};
    for (unsigned axis = 0; axis < 2; axis++, edges += 2) {
        qs_index qubit = cell_qubit(sector, square, axis, cell), step = qs_axis_step(m, axis);
        step = sector->mirrored ? -step : step;
        qs_edge *to_seam = &edges[sector->mirrored], *to_arm = &edges[!sector->mirrored];
        *to_seam = (qs_edge){.fault = qubit - step, .other = check - step};
        *to_arm = (qs_edge){.fault = qubit, .other = check + step};
        if (along[axis] == 0)
            *to_seam = seam_edge(sector, 2 * sector->square_face[square] + axis, along[!axis]);
        if (along[axis] == m - 1)
            to_arm->other = arm_check(sector, sector->faces[sector->square_face[square]].arm[axis],
                                      along[!axis]);
    }
    return 4;
}

uint32_t qs_flat_qubits(const qs_sector *sector, qs_index check, qs_edge *edges) {
    if (check >= sector->first_square_check)
        return cell_edges(sector, check, edges);
    if (check >= sector->first_arm_check)
        return arm_edges(sector, check - sector->first_arm_check, edges);
    uint32_t count = 0;
    QS_EACH_IN_ROW (arm, sector->arms, check)
        edges[count++] = inward_edge(sector, arm, sector->m);
    return count;
}
