#include "partition/partition.h"

#include "partition/graph.h"

static void cut_into_blocks(const qs_sector *sector, uint32_t parts, uint32_t *part_of) {
    uint64_t total = (uint64_t)sector->code->square_count + sector->patches;
    for (uint32_t patch = 0; patch < sector->patches; patch++)
        part_of[patch] =
            parts >= sector->patches
                ? patch
                : (uint32_t)(((uint64_t)sector->patch_start[patch] + patch) * parts / total);
}

/* The rank with the most patches beside the region, and of those the one with fewest regions. */
static uint32_t choose_region_owner(const qs_sector *sector, const qs_ownership *owners,
                                    uint32_t region, uint32_t *votes, const uint32_t *load) {
    const qs_sparse *seams = &sector->region_seams;
    uint32_t best = QS_NONE;
    QS_EACH_IN_ROW (entry, seams, region) {
        uint32_t rank = qs_seam_owner(sector, owners, seams->column[entry]);
        votes[rank]++;
        if (best == QS_NONE || votes[rank] > votes[best] ||
            (votes[rank] == votes[best] && load[rank] < load[best]))
            best = rank;
    }
    QS_EACH_IN_ROW (entry, seams, region)
        votes[qs_seam_owner(sector, owners, seams->column[entry])] = 0;
    return best;
}

static qseam_status follow_patches(const qs_sector *sector, uint32_t parts,
                                   const qs_ownership *owners, qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t *votes = QS_NEW(&scratch, uint32_t, parts), *load = QS_NEW(&scratch, uint32_t, parts);
    QS_TRY(qs_arena_status(&scratch, error));
    for (uint32_t region = 0; region < sector->regions; region++) {
        uint32_t owner = choose_region_owner(sector, owners, region, votes, load);
        owners->region[region] = owner == QS_NONE ? region % parts : owner;
        load[owners->region[region]]++;
    }
    for (uint32_t check = 0; check < sector->u_checks; check++) {
        uint32_t arms = qs_sparse_weight(sector->arms, check);
        owners->u_check[check] =
            arms ? qs_arm_owner(sector, owners, sector->arms->start[check] + check % arms) : 0;
    }
    return QSEAM_OK;
}

/* The three tables share one block, so that one broadcast carries them. */
static size_t table_size(const qs_sector *sector) {
    return (size_t)sector->patches + sector->regions + sector->u_checks;
}

static qseam_status allocate(qs_arena *arena, const qs_sector *sector, qs_ownership *owners,
                             qseam_error *error) {
    uint32_t *table = QS_NEW(arena, uint32_t, table_size(sector));
    QS_TRY(qs_arena_status(arena, error));
    *owners =
        (qs_ownership){table, table + sector->patches, table + sector->patches + sector->regions};
    return QSEAM_OK;
}

qseam_status qs_partition(qs_arena *arena, const qs_sector *sector, uint32_t parts,
                          qs_partitioner method, qs_ownership *owners, qseam_error *error) {
    QS_TRY(allocate(arena, sector, owners, error));
    /* METIS divides by zero for one part, and complains on stdout of more parts than vertices. */
    if (method == QS_BY_METIS && parts > 1 && parts < sector->patches)
        QS_TRY(qs_cut_patch_graph(sector, parts, owners->patch, error));
    else
        cut_into_blocks(sector, parts, owners->patch);
    return follow_patches(sector, parts, owners, error);
}

qseam_status qs_partition_for_team(qs_arena *arena, const qs_sector *sector, qs_team *team,
                                   qs_ownership *owners, qseam_error *error) {
    qseam_status status = team->rank == 0
                              ? qs_partition(arena, sector, team->size, QS_BY_METIS, owners, error)
                              : allocate(arena, sector, owners, error);
    QS_TRY(qs_team_agree(team, status, error));
    qs_team_broadcast(team, 0, owners->patch, table_size(sector) * sizeof *owners->patch);
    return QSEAM_OK;
}
