#include "staged/subdomain.h"

static bool is_border(const qs_subdomain *subdomain, uint32_t patch) {
    QS_EACH_IN_ROW (seam, subdomain->sector->seams, patch)
        if (subdomain->owners->region[subdomain->sector->seams->column[seam]] !=
            subdomain->team->rank)
            return true;
    return false;
}

static void list_patches(qs_subdomain *subdomain, bool border) {
    const qs_sector *sector = subdomain->sector;
    qs_patch_bounds *bounds = &subdomain->bounds;
    for (uint32_t patch = 0; patch < sector->patches; patch++) {
        if (subdomain->owners->patch[patch] != subdomain->team->rank ||
            is_border(subdomain, patch) != border)
            continue;
        subdomain->patches[subdomain->patch_count++] = patch;
        subdomain->border_count += border;
        bounds->faces = (uint32_t)qs_max(bounds->faces, qs_sector_faces_of(sector, patch));
        bounds->seams = (uint32_t)qs_max(bounds->seams, qs_sparse_weight(sector->seams, patch));
    }
}

static void give_slot(qs_subdomain *subdomain, uint32_t arm) {
    subdomain->slot_arm[subdomain->slots] = arm;
    subdomain->arm_slot[arm] = subdomain->slots++;
}

static bool is_first_side_of_its_rank(const qs_subdomain *subdomain, uint32_t arm, uint32_t entry) {
    const qs_sector *sector = subdomain->sector;
    const qs_sparse *sides = &sector->arm_sides;
    uint32_t rank = qs_face_owner(sector, subdomain->owners, sides->column[entry] / 2);
    for (uint32_t earlier = sides->start[arm]; earlier < entry; earlier++)
        if (qs_face_owner(sector, subdomain->owners, sides->column[earlier] / 2) == rank)
            return false;
    return true;
}

static void assign_slots(qs_arena *arena, qs_subdomain *subdomain) {
    const qs_sector *sector = subdomain->sector;
    uint32_t arms = qs_sparse_entries(sector->arms), rank = subdomain->team->rank;
    for (uint32_t arm = 0; arm < arms; arm++)
        if (qs_arm_owner(sector, subdomain->owners, arm) == rank)
            give_slot(subdomain, arm);
    subdomain->own_slots = subdomain->slots;
    for (uint32_t arm = 0; arm < arms && sector->m; arm++) {
        uint32_t owner = qs_arm_owner(sector, subdomain->owners, arm);
        QS_EACH_IN_ROW (entry, &sector->arm_sides, arm) {
            uint32_t pusher =
                qs_face_owner(sector, subdomain->owners, sector->arm_sides.column[entry] / 2);
            if (pusher == owner || !is_first_side_of_its_rank(subdomain, arm, entry))
                continue;
            if (pusher == rank)
                give_slot(subdomain, arm);
            qs_route_add(arena, &subdomain->pushes, rank, pusher, owner, subdomain->arm_slot[arm]);
        }
    }
    for (uint32_t entry = 0; entry < arms; entry++)
        subdomain->region_slots[entry] = subdomain->arm_slot[sector->region_arms.column[entry]];
}

static void append_bits(qs_arena *arena, qs_subdomain *subdomain, qs_slice *slice, qs_runs *runs,
                        const uint32_t *owners, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        qs_index at = qs_slice_append(arena, slice, subdomain->team->rank, 1, owners[i]);
        if (owners[i] == subdomain->team->rank)
            qs_runs_add(arena, runs, at, i, 1);
    }
}

static void append_arms(qs_arena *arena, qs_subdomain *subdomain, qs_slice *slice, qs_runs *runs) {
    const qs_sector *sector = subdomain->sector;
    runs->reversed = sector->mirrored;
    for (uint32_t arm = 0; arm < qs_sparse_entries(sector->arms); arm++) {
        uint32_t owner = qs_arm_owner(sector, subdomain->owners, arm);
        qs_index at = qs_slice_append(arena, slice, subdomain->team->rank, sector->m, owner);
        if (owner == subdomain->team->rank)
            qs_runs_add(arena, runs, at, (qs_index)subdomain->arm_slot[arm] * sector->m, sector->m);
    }
}

static void append_seams(qs_arena *arena, qs_subdomain *subdomain) {
    const qs_sector *sector = subdomain->sector;
    for (uint32_t seam = 0; seam < qs_sparse_entries(sector->seams); seam++)
        subdomain->seam_qubits_at[seam] =
            qs_slice_append(arena, &subdomain->qubits, subdomain->team->rank, sector->m,
                            qs_seam_owner(sector, subdomain->owners, seam));
}

static void append_squares(qs_arena *arena, qs_subdomain *subdomain, qs_slice *slice, qs_index bits,
                           qs_index *face_at) {
    const qs_sector *sector = subdomain->sector;
    for (uint32_t square = 0; square < sector->code->square_count; square++) {
        uint32_t face = sector->square_face[square];
        face_at[face] = qs_slice_append(arena, slice, subdomain->team->rank, bits,
                                        qs_face_owner(sector, subdomain->owners, face));
    }
}

/* Goes through the blocks of a syndrome, and then of a row over the qubits, in the order in which
 * the code numbers them. */
static void cut_slices(qs_arena *arena, qs_subdomain *subdomain) {
    const qs_sector *sector = subdomain->sector;
    qs_index cells = (qs_index)sector->m * sector->m;
    append_bits(arena, subdomain, &subdomain->syndrome, &subdomain->u_checks,
                subdomain->owners->u_check, sector->u_checks);
    append_arms(arena, subdomain, &subdomain->syndrome, &subdomain->arm_checks);
    append_squares(arena, subdomain, &subdomain->syndrome, cells, subdomain->face_checks_at);

    append_bits(arena, subdomain, &subdomain->qubits, &subdomain->centres,
                subdomain->owners->region, sector->regions);
    if (!sector->mirrored)
        append_seams(arena, subdomain);
    append_arms(arena, subdomain, &subdomain->qubits, &subdomain->arm_qubits);
    if (sector->mirrored)
        append_seams(arena, subdomain);
    append_squares(arena, subdomain, &subdomain->qubits, 2 * cells, subdomain->face_qubits_at);
}

qseam_status qs_subdomain_init(qs_arena *arena, const qs_sector *sector, const qs_ownership *owners,
                               qs_team *team, qs_subdomain *subdomain, qseam_error *error) {
    uint32_t arms = qs_sparse_entries(sector->arms), faces = sector->code->square_count;
    *subdomain =
        (qs_subdomain){.sector = sector,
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
    list_patches(subdomain, true);
    list_patches(subdomain, false);
    for (uint32_t region = 0; region < sector->regions; region++)
        if (owners->region[region] == team->rank)
            subdomain->regions[subdomain->region_count++] = region;
    assign_slots(arena, subdomain);
    cut_slices(arena, subdomain);
    QS_TRY(qs_route_finish(arena, &subdomain->syndrome.shared, error));
    QS_TRY(qs_route_finish(arena, &subdomain->qubits.shared, error));
    return qs_route_finish(arena, &subdomain->pushes, error);
}
