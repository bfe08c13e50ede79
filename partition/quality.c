#include "partition/partition.h"

/* The number of different entries. */
static qseam_status count_distinct(qs_entries *entries, uint64_t *count, uint32_t *most_in_a_row,
                                   qseam_error *error) {
    QS_TRY(qs_arena_status(entries->arena, error));
    qs_entries_sort(entries);
    uint32_t in_row = 0;
    *count = *most_in_a_row = 0;
    for (size_t i = 0; i < entries->count; i++) {
        if (i && entries->keys[i] == entries->keys[i - 1])
            continue;
        in_row = i && entries->keys[i] >> 32 == entries->keys[i - 1] >> 32 ? in_row + 1 : 1;
        *most_in_a_row = (uint32_t)qs_max(*most_in_a_row, in_row);
        ++*count;
    }
    return QSEAM_OK;
}

static double excess(uint32_t most, uint32_t total, uint32_t parts) {
    return total ? (double)most * parts / total - 1 : 0;
}

qseam_status qs_partition_measure(const qs_sector *sector, const qs_ownership *owners,
                                  uint32_t parts, qs_partition_quality *quality,
                                  qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_entries pushes = {.arena = &scratch}, neighbours = {.arena = &scratch};
    uint32_t faces = sector->code->square_count, *squares = QS_NEW(&scratch, uint32_t, parts);
    uint32_t *arms = QS_NEW(&scratch, uint32_t, parts), most_arms = 0;
    QS_TRY(qs_arena_status(&scratch, error));
    *quality = (qs_partition_quality){0};
    for (uint32_t side = 0; side < 2 * faces; side++) {
        uint32_t arm = sector->faces[side / 2].arm[side % 2];
        uint32_t from = qs_face_owner(sector, owners, side / 2);
        uint32_t to = qs_arm_owner(sector, owners, arm);
        squares[from] += side % 2;
        if (from == to)
            continue;
        quality->cut_sides++;
        qs_entries_add(&pushes, arm, from);
        qs_entries_add(&neighbours, from, to);
        qs_entries_add(&neighbours, to, from);
    }
    for (uint32_t arm = 0; arm < qs_sparse_entries(sector->arms); arm++)
        arms[qs_arm_owner(sector, owners, arm)]++;
    for (uint32_t part = 0; part < parts; part++) {
        most_arms = (uint32_t)qs_max(most_arms, arms[part]);
        quality->empty_parts += squares[part] == 0;
        quality->most_squares = (uint32_t)qs_max(quality->most_squares, squares[part]);
    }
    quality->imbalance = excess(quality->most_squares, faces, parts);
    quality->arm_imbalance = excess(most_arms, qs_sparse_entries(sector->arms), parts);
    uint64_t pairs = 0;
    uint32_t pushers = 0;
    QS_TRY(count_distinct(&pushes, &quality->pushed_arms, &pushers, error));
    return count_distinct(&neighbours, &pairs, &quality->most_neighbours, error);
}
