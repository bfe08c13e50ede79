/* Deciding whether a decoding job is the same as an earlier one, and where it starts. */
#ifndef QS_JOB_RESUME_H
#define QS_JOB_RESUME_H

#include "job/groups.h"
#include "store/snapshot.h"

typedef struct qs_start {
    qs_checkpoint checkpoint;
    qs_file_state state;
    qs_unfinished unfinished; /* the shots that can go on from a snapshot */
} qs_start;

/* Collective. Describes all that decides the result. `digest` is that of the shots. */
qseam_status qs_identify_run(qs_arena *arena, const qs_groups *groups, const qs_workload *load,
                             uint64_t digest, qs_identity *identity, qseam_error *error);

/* Collective. Unless the job has `resume` set, it starts from the first shot. */
qseam_status qs_find_start(const qs_groups *groups, const qs_workload *load,
                           const qs_snapshot *snapshot, const char *path, qs_start *start,
                           qseam_error *error);

#endif
