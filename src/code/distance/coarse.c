#include "code/distance/coarse.h"

#include <string.h>

/* The U checks come first, then a check on each arm, then one in each face. */
static qseam_status make_checks(qs_arena *arena, qs_coarse_code *coarse, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sector *sector = coarse->sector;
    qs_entries entries = {.arena = &scratch};
    uint32_t arms = qs_sparse_entries(sector->arms), faces = sector->code->square_count;
    uint32_t on_arms = sector->u_checks, in_faces = on_arms + arms;
    for (uint32_t arm = 0; arm < arms; arm++) {
        qs_entries_add(&entries, sector->arm_check[arm], coarse->first_arm + arm);
        qs_entries_add(&entries, on_arms + arm, coarse->first_arm + arm);
        qs_entries_add(&entries, on_arms + arm, sector->arms->column[arm]);
    }
    for (uint32_t side = 0; side < 2 * faces; side++) {
        const qs_face *face = &sector->faces[side / 2];
        qs_entries_add(&entries, on_arms + face->arm[side % 2], coarse->first_side + side);
        qs_entries_add(&entries, in_faces + side / 2, coarse->first_side + side);
        qs_entries_add(&entries, in_faces + side / 2, coarse->first_seam + face->seam[side % 2]);
    }
    QS_TRY(qs_sparse_from_entries(arena, &entries, in_faces + faces, coarse->qubits,
                                  &coarse->code.checks, error));
    return qs_sparse_transpose(arena, &coarse->code.checks, &coarse->code.checks_of, error);
}

static qseam_status make_logicals(qs_arena *arena, qs_coarse_code *coarse, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sector *sector = coarse->sector;
    qs_entries entries = {.arena = &scratch};
    for (uint32_t logical = 0; logical < sector->logicals->rows; logical++) {
        QS_EACH_IN_ROW (entry, sector->logicals, logical) {
            uint32_t region = sector->logicals->column[entry];
            qs_entries_add(&entries, logical, region);
            QS_EACH_IN_ROW (seam, &sector->region_seams, region)
                qs_entries_add(&entries, logical,
                               coarse->first_seam + sector->region_seams.column[seam]);
        }
    }
    return qs_sparse_from_entries(arena, &entries, sector->logicals->rows, coarse->qubits,
                                  &coarse->code.logicals, error);
}

qseam_status qs_coarse_code_init(qs_arena *arena, const qs_sector *sector, qs_coarse_code *coarse,
                                 qseam_error *error) {
    *coarse = (qs_coarse_code){.sector = sector, .first_seam = sector->regions};
    coarse->first_arm = coarse->first_seam + qs_sparse_entries(sector->seams);
    coarse->first_side = coarse->first_arm + qs_sparse_entries(sector->arms);
    coarse->qubits = coarse->first_side + 2 * sector->code->square_count;
    coarse->code.weight = QS_NEW(arena, uint64_t, coarse->qubits);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t qubit = 0; qubit < coarse->qubits; qubit++)
        coarse->code.weight[qubit] = qubit < coarse->first_arm ? 1 : sector->m;
    QS_TRY(make_checks(arena, coarse, error));
    return make_logicals(arena, coarse, error);
}

void qs_coarse_lift(const qs_coarse_code *coarse, const bool *on_scaffold, bool *support) {
    const qs_sparse *arms = coarse->sector->arms;
    memset(support, 0, coarse->qubits * sizeof *support);
    memcpy(support, on_scaffold, coarse->first_seam * sizeof *support);
    for (uint32_t arm = 0; arm < qs_sparse_entries(arms); arm++)
        support[coarse->first_arm + arm] = on_scaffold[arms->column[arm]];
}

/* Qubit t of those that a coarse qubit stretches to. */
static qs_index stretched(const qs_coarse_code *coarse, uint32_t qubit, qs_index t) {
    const qs_sector *sector = coarse->sector;
    qs_index m = sector->m, cells = m * m;
    if (qubit < coarse->first_seam)
        return qubit;
    if (qubit < coarse->first_arm)
        return sector->first_seam_qubit + (qubit - coarse->first_seam) * m +
               qs_sector_turn(sector, 0, m);
    if (qubit < coarse->first_side)
        return sector->first_arm_qubit + (qubit - coarse->first_arm) * m + t;
    uint32_t side = qubit - coarse->first_side, axis = side % 2;
    return sector->first_square_qubit + 2 * cells * sector->faces[side / 2].square +
           qs_sector_turn(sector, axis * cells + t * qs_axis_step(sector->m, axis), 2 * cells);
}

void qs_coarse_stretch(const qs_coarse_code *coarse, const bool *support, qs_index *qubits) {
    for (uint32_t qubit = 0; qubit < coarse->qubits; qubit++)
        for (qs_index t = 0; support[qubit] && t < coarse->code.weight[qubit]; t++)
            *qubits++ = stretched(coarse, qubit, t);
}
