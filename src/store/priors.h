/* A dataset of each qubit's chance of an error: [qubit] for all shots alike, or [shot, qubit]. All
 * of these are local, so pass their failures through qs_team_agree. */
#ifndef QS_STORE_PRIORS_H
#define QS_STORE_PRIORS_H

#include "base/integers.h"
#include "store/datasets.h"

typedef struct qs_priors {
    qs_h5 file;
    const char *path; /* NULL for priors that are absent */
    qs_h5_dataset data;
    bool by_shot;
} qs_priors;

/* Takes floats of any size and byte order. It refuses values that were never written, which would
 * read as a certainty. */
qseam_status qs_priors_open(qs_arena *arena, const qs_h5 *file, const char *path, uint64_t shots,
                            qs_index qubits, qs_priors *priors, qseam_error *error);

/* Fills a row of `stride` floats for each shot with the ranges of qubits, back to back. Ranges that
 * ascend are read fastest. It refuses a value that is not from 0 to 1, and rounds none to 0 or 1.
 * Unless the priors are `by_shot` the rows are all alike, so one is enough. */
qseam_status qs_priors_read(const qs_priors *priors, qs_range shots, const qs_range *qubits,
                            size_t range_count, float *rows, size_t stride, qseam_error *error);

#endif
