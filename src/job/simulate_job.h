/* Sampling and decoding in memory, to count failures. */
#ifndef QS_JOB_SIMULATE_JOB_H
#define QS_JOB_SIMULATE_JOB_H

#include "formats/stats_file.h"
#include "job/groups.h"
#include "noise/noise.h"

#include <math.h>

/* One point of a sweep. */
typedef struct qs_experiment {
    const qs_code *code;
    const char *scaffold; /* its name, in UTF-8 */
    qs_noise noise;
    qs_decoder_options options;
    uint64_t max_shots, max_errors;
    /* Shots whose confidence is below `least_confidence` are discarded, so -infinity keeps them
     * all. If `discard` is not 0, it is the fraction of shots to discard, and a pilot run finds the
     * confidence that does so. */
    double least_confidence, discard;
} qs_experiment;

static inline bool qs_experiment_discards(const qs_experiment *experiment) {
    return experiment->discard > 0 || experiment->least_confidence > -INFINITY;
}

/* Local. Copies the noise into the options, and completes them. The code must be set. */
qseam_status qs_complete_experiment(qs_experiment *experiment, qseam_error *error);

typedef struct qs_findings {
    qs_stats total; /* with what the file held */
    uint64_t new_shots;
    double least_confidence;               /* of the new shots that were kept */
    double sample_seconds, decode_seconds; /* this rank's */
} qs_findings;

/* Collective. The experiment must be complete. Continues from the shots that the file holds, and
 * appends to it. Only rank 0 has the file, which may be NULL. */
qseam_status qs_simulate_job(const qs_experiment *experiment, qs_stats_file *file,
                             const qseam_job *job, qs_team *world, qs_findings *findings,
                             qseam_error *error);

#endif
