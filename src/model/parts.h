/* A subject cut into parts, of which each rank has a few consecutive ones: one for each of its
 * threads. The rank's slices of bit rows hold the bits of all its parts. */
#ifndef QS_MODEL_PARTS_H
#define QS_MODEL_PARTS_H

#include "code/split.h"
#include "model/model.h"
#include "model/subject.h"

typedef struct qs_parts {
    qs_subject subject;
    qs_team *team;
    uint32_t on_each_rank;
    qs_incidence incidences[QS_PAULIS]; /* of a code */

    qs_split split;       /* of a code */
    uint32_t *byte_owner; /* of a stored model: the part for each byte of a row of detectors */

    /* qs_parts_finish fills in these. */
    qs_slice faults, detectors[QS_PAULIS];
    uint32_t *error_owner; /* of a stored model: the part for each bit of a row of errors */
} qs_parts;

/* All of these are local. */

/* Between these two, the caller sets a code's `split` or a stored model's `byte_owner`. Any other
 * model is cut into equal ranges, and has a `byte_owner` only if it is in layers. */
qseam_status qs_parts_start(qs_arena *arena, qs_subject subject, qs_team *team,
                            uint32_t on_each_rank, qs_parts *parts, qseam_error *error);
qseam_status qs_parts_finish(qs_arena *arena, qs_parts *parts, qseam_error *error);

/* The part that owns a detector of one layer, counted over all ranks. */
static inline uint32_t qs_parts_detector_owner(const qs_parts *parts, qs_pauli pauli,
                                               qs_index detector) {
    return parts->subject.code ? qs_check_owner(&parts->split, &parts->incidences[pauli], detector)
                               : parts->byte_owner[detector / 8];
}

/* The part that owns a bit of a row of errors or corrections. */
uint32_t qs_parts_fault_owner(const qs_parts *parts, qs_index bit);

/* The model of one of this rank's parts, counted from 0. `parts` must outlive it. */
qseam_status qs_model_of_part(qs_arena *arena, const qs_parts *parts, qs_pauli pauli,
                              uint32_t number, qs_model *model, qseam_error *error);

/* The model of all this rank's parts, taken as one. */
qseam_status qs_model_of_rank(qs_arena *arena, const qs_parts *parts, qs_pauli pauli,
                              qs_model *model, qseam_error *error);

#endif
