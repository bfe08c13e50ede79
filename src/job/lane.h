/* A lane carries one type of error through a decoding job: a station, a decoder and a batch. */
#ifndef QS_JOB_LANE_H
#define QS_JOB_LANE_H

#include "job/station.h"
#include "staged/decoder.h"

typedef struct qs_lane {
    qs_station station;
    qs_decoder decoder;
    qs_batch batch;
    qs_rows truth; /* whole rows of observables */
} qs_lane;

/* Collective. The lane must stay where it is. */
qseam_status qs_lane_init(qs_arena *arena, const qs_code *code, qs_pauli pauli, qs_team *group,
                          const qs_decoder_options *options, qs_lane *lane, qseam_error *error);

/* Local. Whether a decoded shot is unsolved, or its prediction is not the truth. */
bool qs_lane_failed(const qs_lane *lane, size_t shot);

/* Collective. Measures the batch's corrections, and fails unless each solved shot's has the
 * syndrome and the predicted logicals. It overwrites `truth`. */
qseam_status qs_lane_verify(qs_lane *lane, uint64_t first_shot, qseam_error *error);

#endif
