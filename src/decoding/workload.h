/* What a job will hold in memory and how long it will take, known before anything is allocated. */
#ifndef QS_DECODING_WORKLOAD_H
#define QS_DECODING_WORKLOAD_H

#include "decoding/decoder.h"

typedef struct qs_workload {
    qs_subject subject;
    uint64_t shots;
    /* Its `max_shots` is not set, and its `max_layers` need not be. Flips count as corrections. */
    qs_batch_form form;
    const qs_decoder_options *decoder; /* complete, or NULL if nothing is decoded */
    bool measures;                     /* it samples, or verifies */
} qs_workload;

enum { QS_USUAL_BATCH_UNIT = 16 };

/* How a decoder goes about a workload. */
typedef struct qs_work_shape {
    uint32_t patches; /* the whole units that ranks share out, or 0 if a shot splits anywhere */
    uint64_t window;  /* the layers that are committed at once, or 0 if none wait for later ones */
    uint64_t layers_in_view;
    double meeting_faults; /* a split shot's meetings take as long as this many more faults */
    uint64_t batch_unit;   /* a batch's shots should be a multiple of this */
    uint64_t least_stint;  /* fewer shots between two looks for a stop would leave vectors empty */
    uint64_t least_shots_together; /* fewer are quicker with a decoder built for one shot */
    /* Memory on every rank that other options would save, with words for the advice. */
    double avoidable_bytes;
    const char *avoidable_part, *how_to_avoid;
} qs_work_shape;

qs_work_shape qs_workload_shape(const qs_workload *load);

/* The fraction of each shot that the busiest of some ranks gets. */
double qs_workload_share(const qs_workload *load, uint32_t ranks);

/* How many of a shot's layers to handle at once. A long shot goes in several ranges of them. */
size_t qs_workload_layers_at_once(const qs_workload *load);

/* The time of a shot that is split over some ranks, as a fraction of its time on one. */
double qs_workload_time(const qs_workload *load, uint32_t ranks);

/* The most shots that a batch should have. */
uint64_t qs_workload_longest_batch(const qs_workload *load, uint32_t ranks);

/* The busiest rank's bytes for each shot of a batch, and in all for a batch of one. */
double qs_workload_shot_bytes(const qs_workload *load, uint32_t ranks);
double qs_workload_bytes(const qs_workload *load, uint32_t ranks);

/* Fails unless the ranks fit in `bytes` each, and then says how many would. */
qseam_status qs_workload_require_fit(const qs_workload *load, uint32_t ranks, uint64_t bytes,
                                     qseam_error *error);

/* Warns of options that do not suit the shots. The workload must have a decoder. */
void qs_workload_doubt(const qs_workload *load, qs_warnings *warnings);

#endif
