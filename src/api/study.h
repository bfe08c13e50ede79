/* Running a study for a caller who gives its flags as words. */
#ifndef QS_API_STUDY_H
#define QS_API_STUDY_H

#include "api/handles.h"
#include "options/command.h"

#include <jansson.h>

/* Collective. Makes *report, which the caller releases. */
typedef qseam_status qs_study(const qs_call *call, const qseam_job *job, json_t **report,
                              qseam_error *error);

/* Collective. Only the command's lists matter. The other arguments are those of qseam_simulate. */
qseam_status qs_run_study(const qs_command *command, qs_study *study, const char *const *flags,
                          const qseam_job *job, qseam_team *team, char **report,
                          qseam_error *error);

#endif
