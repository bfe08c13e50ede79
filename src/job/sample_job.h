/* Sampling into a shots file. */
#ifndef QS_JOB_SAMPLE_JOB_H
#define QS_JOB_SAMPLE_JOB_H

#include "job/groups.h"
#include "noise/noise.h"

/* Collective. */
qseam_status qs_sample_job(qs_subject subject, const qs_noise *noise, uint64_t shots,
                           const char *path, const qseam_job *job, qs_team *world,
                           qseam_error *error);

#endif
