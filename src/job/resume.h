/* Deciding where a decoding job starts. */
#ifndef QS_JOB_RESUME_H
#define QS_JOB_RESUME_H

#include "io/checkpoint.h"
#include "job/crew.h"

typedef struct qs_start {
    qs_checkpoint checkpoint;
    bool has_partial; /* carry on in the unfinished file */
    bool finished;    /* the output is this run's, and whole */
} qs_start;

/* Collective. Without the job's `resume` the start is afresh. */
qseam_status qs_find_start(const qs_crew *crew, const qs_workload *load,
                           const qs_identity *identity, const char *path, qs_start *start,
                           qseam_error *error);

#endif
