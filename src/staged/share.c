#include "staged/share.h"

static bool is_border(const qs_share *share, uint32_t patch) {
    QS_EACH_IN_ROW (seam, share->sector->seams, patch)
        if (share->owners->region[share->sector->seams->column[seam]] != share->team->rank)
            return true;
    return false;
}

static void list_patches(qs_share *share, bool border) {
    const qs_sector *sector = share->sector;
    qs_patch_bounds *bounds = &share->bounds;
    for (uint32_t patch = 0; patch < sector->patches; patch++) {
        if (share->owners->patch[patch] != share->team->rank || is_border(share, patch) != border)
            continue;
        share->patches[share->patch_count++] = patch;
        share->border_count += border;
        bounds->faces = (uint32_t)qs_max(bounds->faces, qs_sector_faces_of(sector, patch));
        bounds->seams = (uint32_t)qs_max(bounds->seams, qs_sparse_weight(sector->seams, patch));
    }
}

static void give_slot(qs_share *share, uint32_t arm) {
    share->slot_arm[share->slots] = arm;
    share->arm_slot[arm] = share->slots++;
}

static bool is_first_side_of_its_rank(const qs_share *share, uint32_t arm, uint32_t entry) {
    const qs_sector *sector = share->sector;
    const qs_sparse *sides = &sector->arm_sides;
    uint32_t rank = qs_face_owner(sector, share->owners, sides->column[entry] / 2);
    for (uint32_t earlier = sides->start[arm]; earlier < entry; earlier++)
        if (qs_face_owner(sector, share->owners, sides->column[earlier] / 2) == rank)
            return false;
    return true;
}

static void assign_slots(qs_arena *arena, qs_share *share) {
    const qs_sector *sector = share->sector;
    uint32_t arms = qs_sparse_entries(sector->arms), rank = share->team->rank;
    for (uint32_t arm = 0; arm < arms; arm++)
        if (qs_arm_owner(sector, share->owners, arm) == rank)
            give_slot(share, arm);
    share->own_slots = share->slots;
    for (uint32_t arm = 0; arm < arms && sector->m; arm++) {
        uint32_t owner = qs_arm_owner(sector, share->owners, arm);
        QS_EACH_IN_ROW (entry, &sector->arm_sides, arm) {
            uint32_t pusher =
                qs_face_owner(sector, share->owners, sector->arm_sides.column[entry] / 2);
            if (pusher == owner || !is_first_side_of_its_rank(share, arm, entry))
                continue;
            if (pusher == rank)
                give_slot(share, arm);
            qs_route_add(arena, &share->pushes, rank, pusher, owner, share->arm_slot[arm]);
        }
    }
    for (uint32_t entry = 0; entry < arms; entry++)
        share->region_slots[entry] = share->arm_slot[sector->region_arms.column[entry]];
}

static void append_bits(qs_arena *arena, qs_share *share, qs_slice *slice, qs_runs *runs,
                        const uint32_t *owners, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        qs_index at = qs_slice_append(arena, slice, share->team->rank, 1, owners[i]);
        if (owners[i] == share->team->rank)
            qs_runs_add(arena, runs, at, i, 1);
    }
}

static void append_arms(qs_arena *arena, qs_share *share, qs_slice *slice, qs_runs *runs) {
    const qs_sector *sector = share->sector;
    runs->reversed = sector->mirrored;
    for (uint32_t arm = 0; arm < qs_sparse_entries(sector->arms); arm++) {
        uint32_t owner = qs_arm_owner(sector, share->owners, arm);
        qs_index at = qs_slice_append(arena, slice, share->team->rank, sector->m, owner);
        if (owner == share->team->rank)
            qs_runs_add(arena, runs, at, (qs_index)share->arm_slot[arm] * sector->m, sector->m);
    }
}

static void append_seams(qs_arena *arena, qs_share *share) {
    const qs_sector *sector = share->sector;
    for (uint32_t seam = 0; seam < qs_sparse_entries(sector->seams); seam++)
        share->seam_qubits_at[seam] =
            qs_slice_append(arena, &share->qubits, share->team->rank, sector->m,
                            qs_seam_owner(sector, share->owners, seam));
}

static void append_squares(qs_arena *arena, qs_share *share, qs_slice *slice, qs_index bits,
                           qs_index *face_at) {
    const qs_sector *sector = share->sector;
    for (uint32_t square = 0; square < sector->code->square_count; square++) {
        uint32_t face = sector->square_face[square];
        face_at[face] = qs_slice_append(arena, slice, share->team->rank, bits,
                                        qs_face_owner(sector, share->owners, face));
    }
}

/* Walks both kinds of row in the code's numbering. */
static void cut_slices(qs_arena *arena, qs_share *share) {
    const qs_sector *sector = share->sector;
    qs_index cells = (qs_index)sector->m * sector->m;
    append_bits(arena, share, &share->syndrome, &share->u_checks, share->owners->u_check,
                sector->u_checks);
    append_arms(arena, share, &share->syndrome, &share->arm_checks);
    append_squares(arena, share, &share->syndrome, cells, share->face_checks_at);

    append_bits(arena, share, &share->qubits, &share->centres, share->owners->region,
                sector->regions);
    if (!sector->mirrored)
        append_seams(arena, share);
    append_arms(arena, share, &share->qubits, &share->arm_qubits);
    if (sector->mirrored)
        append_seams(arena, share);
    append_squares(arena, share, &share->qubits, 2 * cells, share->face_qubits_at);
}

qseam_status qs_share_init(qs_arena *arena, const qs_sector *sector, const qs_ownership *owners,
                           qs_team *team, qs_share *share, qseam_error *error) {
    uint32_t arms = qs_sparse_entries(sector->arms), faces = sector->code->square_count;
    *share =
        (qs_share){.sector = sector,
                   .owners = owners,
                   .team = team,
                   .patches = QS_NEW(arena, uint32_t, sector->patches),
                   .regions = QS_NEW(arena, uint32_t, sector->regions),
                   .slot_arm = QS_NEW(arena, uint32_t, arms),
                   .arm_slot = QS_NEW(arena, uint32_t, arms),
                   .region_slots = QS_NEW(arena, uint32_t, arms),
                   .face_checks_at = QS_NEW(arena, qs_index, faces),
                   .face_qubits_at = QS_NEW(arena, qs_index, faces),
                   .seam_qubits_at = QS_NEW(arena, qs_index, qs_sparse_entries(sector->seams))};
    QS_TRY(qs_arena_status(arena, error));
    list_patches(share, true);
    list_patches(share, false);
    for (uint32_t region = 0; region < sector->regions; region++)
        if (owners->region[region] == team->rank)
            share->regions[share->region_count++] = region;
    assign_slots(arena, share);
    cut_slices(arena, share);
    QS_TRY(qs_route_finish(arena, &share->syndrome.shared, error));
    QS_TRY(qs_route_finish(arena, &share->qubits.shared, error));
    return qs_route_finish(arena, &share->pushes, error);
}
