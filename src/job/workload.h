/* What a job will hold in memory, known before anything is allocated. */
#ifndef QS_JOB_WORKLOAD_H
#define QS_JOB_WORKLOAD_H

#include "staged/options.h"

typedef struct qs_workload {
    const qs_code *code;
    uint64_t shots;
    bool types[QS_PAULIS];
    unsigned check_rows, qubit_rows;   /* bit rows that a shot takes, for each type */
    const qs_decoder_options *decoder; /* NULL if nothing is decoded */
} qs_workload;

/* The part of each shot that the busiest of some ranks gets. */
double qs_workload_share(const qs_workload *load, uint32_t ranks);

/* That rank's bytes for each shot of a batch, and in all for a batch of one. */
double qs_workload_shot_bytes(const qs_workload *load, uint32_t ranks);
double qs_workload_bytes(const qs_workload *load, uint32_t ranks);

/* Fails unless the ranks fit in `bytes` each, and then says how many would. */
qseam_status qs_workload_require_fit(const qs_workload *load, uint32_t ranks, uint64_t bytes,
                                     qseam_error *error);

#endif
