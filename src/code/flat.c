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
