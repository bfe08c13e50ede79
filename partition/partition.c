#include "partition/partition.h"

#include "partition/division.h"
#include "partition/followers.h"
#include "partition/graph.h"

#include <string.h>

static void cut_into_blocks(const qs_sector *sector, uint32_t parts, uint32_t *part_of) {
    uint64_t total = (uint64_t)sector->code->square_count + sector->patches;
    for (uint32_t patch = 0; patch < sector->patches; patch++)
        part_of[patch] =
            parts >= sector->patches
                ? patch
                : (uint32_t)(((uint64_t)sector->patch_start[patch] + patch) * parts / total);
}

static bool is_better(const qs_division *a, const qs_division *b) {
    return a->limit != b->limit ? a->limit < b->limit
                                : qs_division_traffic(a) < qs_division_traffic(b);
}

/* In a scaffold with algebraic structure, runs of consecutive patches can be a better cut than
 * METIS finds. So both are tried, and the better one is annealed. */
static qseam_status cut_well(const qs_sector *sector, uint32_t parts, uint32_t *part_of,
                             qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_division metis, blocks;
    uint32_t *block_of = QS_NEW(&scratch, uint32_t, sector->patches);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_cut_patch_graph(sector, parts, part_of, error));
    cut_into_blocks(sector, parts, block_of);
    QS_TRY(qs_division_balance(&scratch, sector, parts, part_of, &metis, error));
    QS_TRY(qs_division_balance(&scratch, sector, parts, block_of, &blocks, error));
    qs_division *best = is_better(&blocks, &metis) ? &blocks : &metis;
    QS_TRY(qs_division_anneal(best, error));
    memmove(part_of, best->part_of, sector->patches * sizeof *part_of);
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
    if (method == QS_BY_METIS && parts > 1 && parts < sector->patches)
        QS_TRY(cut_well(sector, parts, owners->patch, error));
    else
        cut_into_blocks(sector, parts, owners->patch);
    return qs_follow_patches(sector, parts, owners, error);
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
