/* Choosing a split (code/split.h): which rank or thread owns what, for the global decoder and for
 * sampling. */
#ifndef QS_PARTITION_SPLIT_H
#define QS_PARTITION_SPLIT_H

#include "code/ownership.h"
#include "model/parts.h"

/* Collective. METIS cuts the subject into `on_each_rank` parts for each rank. Of a code it gives
 * out the pieces that its geometry names. Rank 0 does the work, so
 * that all ranks hold the same answer. */
qseam_status qs_choose_parts(qs_arena *arena, qs_subject subject, qs_team *team,
                             uint32_t on_each_rank, qs_parts *parts, qseam_error *error);

/* Local. The split that gives each rank what the staged decoders give it for one type of error. */
qseam_status qs_split_by_patches(qs_arena *arena, const qs_sector *sector,
                                 const qs_ownership *owners, uint32_t parts, qs_split *split,
                                 qseam_error *error);

#endif
