/* Sampling and decoding in memory at one point of a sweep, to count failures. */
#ifndef QS_STUDY_EXPERIMENT_H
#define QS_STUDY_EXPERIMENT_H

#include "formats/stats_file.h"
#include "study/sweep.h"

#include <math.h>

/* Which shots to keep. Those whose confidence is below `least_confidence` are discarded, so
 * -infinity keeps them all. If `discard` is not 0, it is the fraction of shots to discard, and a
 * pilot run finds the confidence that does so. */
typedef struct qs_selection {
    double least_confidence, discard;
} qs_selection;

static inline bool qs_selection_discards(qs_selection selection) {
    return selection.discard > 0 || selection.least_confidence > -INFINITY;
}

enum { QS_MOST_SELECTIONS = 64 };

/* A shot is decoded once for all selections, and each counts what it would count alone. */
typedef struct qs_experiment {
    uint64_t max_shots, max_errors;
    const char *output; /* the path of the statistics, beside which long shots are saved; or NULL */
    size_t selection_count;
    qs_selection selections[QS_MOST_SELECTIONS];
} qs_experiment;

/* Of one selection. */
typedef struct qs_findings {
    qs_stats total; /* with what the file held */
    uint64_t new_shots;
    double least_confidence;               /* of the new shots that were kept */
    double sample_seconds, decode_seconds; /* this rank's, for all selections together */
} qs_findings;

/* Collective. Continues from the shots that the file holds, and appends to it. Only rank 0 has the
 * file, which may be NULL. There are findings for each selection. */
qseam_status qs_run_experiment(const qs_experiment *experiment, const qs_point *point,
                               qs_stats_file *file, const qseam_job *job, qs_team *world,
                               qs_findings *findings, qseam_error *error);

#endif
