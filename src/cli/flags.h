/* Turning flags into the jobs, codes and models of the public functions. */
#ifndef QS_CLI_FLAGS_H
#define QS_CLI_FLAGS_H

#include "cli/command.h"
#include "options/common_flags.h"

/* Collective. The job of qs_job_flags, with the callbacks of progress.h. */
qseam_status qs_job_of(const qs_call *call, qseam_job *job, qseam_error *error);

/* Where a shots file keeps its data, if not in the usual places. */
extern const qs_flag qs_dataset_flags[];
void qs_read_dataset_flags(const qs_call *call, qseam_job *job);

/* Collective. Loads the file that the argument CODE names, for as long as the call lasts. */
qseam_status qs_code_of(const qs_call *call, const qseam_code **code, qseam_error *error);

/* Collective. The same for the detector error model at a path. */
qseam_status qs_model_of(const qs_call *call, const char *path, const qseam_model **model,
                         qseam_error *error);

#endif
