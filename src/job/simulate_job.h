/* Sampling and decoding in memory, to count failures. */
#ifndef QS_JOB_SIMULATE_JOB_H
#define QS_JOB_SIMULATE_JOB_H

#include "formats/stats_file.h"
#include "job/crew.h"
#include "noise/noise.h"

/* One point of a sweep. */
typedef struct qs_experiment {
    const qs_code *code;
    const char *scaffold; /* its name, in UTF-8 */
    qs_noise noise;
    qs_decoder_options options; /* their p is set from the noise */
    uint64_t max_shots, max_errors;
} qs_experiment;

typedef struct qs_findings {
    qs_stats total; /* with what the file held */
    uint64_t new_shots;
    double sample_seconds, decode_seconds; /* this rank's */
} qs_findings;

/* Collective. Continues from the shots that the file holds, and appends to it. Only rank 0 has the
 * file, which may be NULL. */
qseam_status qs_simulate_job(const qs_experiment *experiment, qs_stats_file *file,
                             const qseam_job *job, qs_team *world, qs_findings *findings,
                             qseam_error *error);

#endif
