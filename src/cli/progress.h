/* The progress line, notices and stop signals of a long job. */
#ifndef QS_CLI_PROGRESS_H
#define QS_CLI_PROGRESS_H

#include "base/warnings.h"
#include "cli/command.h"

/* Sets the job's callbacks. From then on SIGTERM, SIGINT and SIGUSR1 stop it after its stint. */
qseam_status qs_watch_job(const qs_call *call, qseam_job *job, qseam_error *error);

/* Prints warnings for a command that has no job, and so no notice callback. */
void qs_print_warnings(const qs_warnings *warnings);

#endif
