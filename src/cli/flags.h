/* Groups of flags that several commands take, and what they mean. */
#ifndef QS_CLI_FLAGS_H
#define QS_CLI_FLAGS_H

#include "cli/command.h"
#include "options/options.h"

/* --scaffold, --hx, --hz, --lx, --lz and --alist. */
extern const qs_flag qs_source_flags[];
qseam_source qs_source_of(const qs_call *call);

/* --noise, --erasure, --cycles, --q and --seed. The caller sets p and the cycles. */
extern const qs_flag qs_noise_flags[];
qseam_noise qs_noise_of(const qs_call *call);

/* Collective. The method has those of qs_method_flags that were given, unless the command has its
 * own flag of the same name. */
qseam_status qs_method_of(const qs_call *call, qseam_method *method, qseam_error *error);

/* --ranks-per-shot, --batch and --quiet. Collective. The job gets the callbacks of progress.h. */
extern const qs_flag qs_job_flags[];
qseam_status qs_job_of(const qs_call *call, qseam_job *job, qseam_error *error);

/* If the flag was given, warns that it has no effect here. The job is from qs_job_of. */
void qs_say_ignored(const qs_call *call, const qseam_job *job, const char *flag, const char *by,
                    const char *purpose);

/* Collective. Loads the file that the argument CODE names, for as long as the call lasts. */
qseam_status qs_code_of(const qs_call *call, const qseam_code **code, qseam_error *error);

/* Collective. The same for the detector error model at a path. */
qseam_status qs_model_of(const qs_call *call, const char *path, const qseam_model **model,
                         qseam_error *error);

#endif
