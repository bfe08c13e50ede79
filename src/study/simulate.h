/* The study `simulate`: an experiment at each point of a sweep. */
#ifndef QS_STUDY_SIMULATE_H
#define QS_STUDY_SIMULATE_H

#include "study/experiment.h"

extern const qs_flag qs_simulate_flags[]; /* besides QS_SWEEP_FLAG_LISTS */

typedef struct qs_simulation {
    qseam_job job;
    qs_sweep sweep;
    qs_experiment experiment;
    qs_stats_file *file;
    double start; /* the time */
    /* If not NULL, this is called on rank 0 with each selection of a point, once it is finished. */
    void (*show)(const struct qs_simulation *simulation, const qs_point *point, qs_stats total);
} qs_simulation;

/* Collective. Checks the call, and opens its output. The simulation must stay where it is. */
qseam_status qs_simulation_start(const qs_call *call, const qseam_job *job,
                                 qs_simulation *simulation, qseam_error *error);

/* Collective. *report becomes what --json prints, which the caller releases. */
qseam_status qs_simulation_run(const qs_simulation *simulation, json_t **report,
                               qseam_error *error);

#endif
