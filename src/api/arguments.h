/* Checking a caller's structs, and turning them into the inner ones. NULL gives the defaults. */
#ifndef QS_API_ARGUMENTS_H
#define QS_API_ARGUMENTS_H

#include "api/handles.h"
#include "noise/noise.h"
#include "pipeline/options.h"

/* Copies a struct that starts with its size over one that holds the defaults. */
qseam_status qs_adopt(const char *name, void *defaults, const void *given, qseam_error *error);

qseam_status qs_noise_from(const qseam_noise *given, qs_noise *noise, qseam_error *error);
qseam_status qs_options_from(const qseam_method *given, qs_decoder_options *options,
                             qseam_error *error);
qseam_status qs_job_from(const qseam_job *given, qseam_job *job, qseam_error *error);
qseam_status qs_pauli_from(qseam_errors errors, qs_pauli *pauli, qseam_error *error);

#endif
