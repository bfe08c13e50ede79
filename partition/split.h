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

/* Local. The split that those parts of a code have. Where the geometry offers slabs, and they have
 * shorter borders than METIS finds, they are taken instead. */
qseam_status qs_choose_split(qs_arena *arena, const qs_code *code, uint32_t parts, qs_split *split,
                             qseam_error *error);

typedef struct qs_split_quality {
    double imbalance; /* the heaviest part's work over the mean, less one */
    uint32_t empty_parts, most_neighbours;
    uint64_t cut; /* the traffic between parts, as the geometry weighs it */
} qs_split_quality;

qseam_status qs_measure_split(const qs_code *code, const qs_split *split, qs_split_quality *quality,
                              qseam_error *error);

/* Local. The split that gives each rank what the staged decoders give it for one type of error. */
qseam_status qs_split_by_patches(qs_arena *arena, const qs_sector *sector,
                                 const qs_ownership *owners, uint32_t parts, qs_split *split,
                                 qseam_error *error);

/* Collective. Parts of which all but the first are empty. */
qseam_status qs_give_all_to_first_part(qs_arena *arena, qs_subject subject, qs_team *team,
                                       uint32_t on_each_rank, qs_parts *parts, qseam_error *error);

#endif
