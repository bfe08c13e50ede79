/* Decoding a shots file into a result file. */
#ifndef QS_JOB_DECODE_JOB_H
#define QS_JOB_DECODE_JOB_H

#include "job/crew.h"

/* Collective. The options' p is read as the shots file's noise would be, and if negative is taken
 * from that file. `report` may be NULL. */
qseam_status qs_decode_job(const qs_code *code, qs_decoder_options options, const char *shots_path,
                           const char *result_path, const qseam_job *job, qs_team *world,
                           char **report, qseam_error *error);

#endif
