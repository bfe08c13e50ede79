/* What a job will hold in memory and how long it will take, known before anything is allocated. */
#ifndef QS_JOB_WORKLOAD_H
#define QS_JOB_WORKLOAD_H

#include "decoding/options.h"

typedef struct qs_workload {
    qs_subject subject;
    uint64_t shots;
    /* Its `max_shots` is not set, and its `max_layers` need not be. Flips count as corrections. */
    qs_batch_form form;
    const qs_decoder_options *decoder; /* complete, or NULL if nothing is decoded */
    bool measures;                     /* it samples, or verifies */
} qs_workload;

/* How many of a shot's layers to handle at once. A long shot goes in several ranges of them. */
size_t qs_workload_layers_at_once(const qs_workload *load);

/* The time of a shot that is split over some ranks, as a fraction of its time on one. */
double qs_workload_time(const qs_workload *load, uint32_t ranks);

/* A batch's shots should be a multiple of the unit, and no more than the longest batch. */
uint64_t qs_workload_batch_unit(const qs_workload *load);
uint64_t qs_workload_longest_batch(const qs_workload *load, uint32_t ranks);

/* The busiest rank's bytes for each shot of a batch, and in all for a batch of one. */
double qs_workload_shot_bytes(const qs_workload *load, uint32_t ranks);
double qs_workload_bytes(const qs_workload *load, uint32_t ranks);

/* Fails unless the ranks fit in `bytes` each, and then says how many would. */
qseam_status qs_workload_require_fit(const qs_workload *load, uint32_t ranks, uint64_t bytes,
                                     qseam_error *error);

#endif
