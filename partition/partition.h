/* Dividing a sector among ranks. */
#ifndef QS_PARTITION_PARTITION_H
#define QS_PARTITION_PARTITION_H

#include "base/team.h"
#include "code/ownership.h"

typedef enum qs_partitioner {
    QS_BY_METIS, /* then balanced, and refined by the bytes that cross */
    QS_BY_BLOCKS /* runs of consecutive patches, to compare with */
} qs_partitioner;

/* Local. By METIS, a part is empty only if there are too few patches. */
qseam_status qs_partition(qs_arena *arena, const qs_sector *sector, uint32_t parts,
                          qs_partitioner method, qs_ownership *owners, qseam_error *error);

/* Collective. Rank 0 partitions for the team, so that all ranks hold the same answer. */
qseam_status qs_partition_for_team(qs_arena *arena, const qs_sector *sector, qs_team *team,
                                   qs_ownership *owners, qseam_error *error);

typedef struct qs_partition_quality {
    uint32_t empty_parts, most_squares, most_neighbours;
    double imbalance;     /* the heaviest part's squares / the mean - 1 */
    double arm_imbalance; /* likewise for its arms */
    uint64_t cut_sides;   /* square sides whose arm has another owner */
    uint64_t pushed_arms; /* pairs of an arm and another rank that pushes onto it: m bits each */
} qs_partition_quality;

qseam_status qs_partition_measure(const qs_sector *sector, const qs_ownership *owners,
                                  uint32_t parts, qs_partition_quality *quality,
                                  qseam_error *error);

#endif
