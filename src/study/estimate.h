/* The study `estimate`: a failure rate by splitting, at each point of a sweep. */
#ifndef QS_STUDY_ESTIMATE_H
#define QS_STUDY_ESTIMATE_H

#include "study/estimate_files.h"
#include "study/sweep.h"

extern const qs_flag qs_estimate_flags[]; /* besides QS_SWEEP_FLAG_LISTS */

typedef struct qs_estimation {
    qseam_job job;
    qs_sweep sweep;
    qs_estimate_files *files; /* on rank 0, if there is an output */
    double start;             /* the time */
    /* If not NULL, this is called on rank 0 with each point, once it is finished. */
    void (*show)(const struct qs_estimation *estimation, const qs_point *point,
                 const qs_estimate_row *row);
} qs_estimation;

/* Collective. Checks the call, and opens its output. The estimation must stay where it is. */
qseam_status qs_estimation_start(const qs_call *call, const qseam_job *job,
                                 qs_estimation *estimation, qseam_error *error);

/* Collective. *report becomes what --json prints, which the caller releases. */
qseam_status qs_estimation_run(const qs_estimation *estimation, json_t **report,
                               qseam_error *error);

#endif
