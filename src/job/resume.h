/* Deciding where a decoding job starts. */
#ifndef QS_JOB_RESUME_H
#define QS_JOB_RESUME_H

#include "job/crew.h"
#include "store/checkpoint.h"

typedef struct qs_start {
    qs_checkpoint checkpoint;
    qs_stage_of_file stage;
} qs_start;

/* Collective. Without the job's `resume` the start is afresh. */
qseam_status qs_find_start(const qs_crew *crew, const qs_workload *load,
                           const qs_identity *identity, const char *path, qs_start *start,
                           qseam_error *error);

#endif
