/* Decoding a shots file into a result file. */
#ifndef QS_JOB_DECODE_JOB_H
#define QS_JOB_DECODE_JOB_H

#include "job/groups.h"

/* Collective. What the options do not say of the noise is taken from the shots file. `report` may
 * be NULL. */
qseam_status qs_decode_job(qs_subject subject, qs_decoder_options options, const char *shots_path,
                           const char *result_path, const qseam_job *job, qs_team *world,
                           char **report, qseam_error *error);

#endif
