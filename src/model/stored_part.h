/* What one part holds of a stored model. Detectors are owned a byte of their bit row at a time, and
 * a fault belongs to the owner of its first detector. */
#ifndef QS_MODEL_STORED_PART_H
#define QS_MODEL_STORED_PART_H

#include "model/model.h"
#include "model/stored_model.h"

/* Local. A rank's slices of a row over the model's errors and of one over its detectors. Each rank
 * has `parts_a_rank` consecutive parts. It also lists the part that owns each error. */
qseam_status qs_stored_slices(qs_arena *arena, const qs_stored_model *stored,
                              const uint32_t *byte_owner, uint32_t rank, uint32_t parts_a_rank,
                              qs_slice *errors, qs_slice *detectors, uint32_t **error_owner,
                              qseam_error *error);

/* Local. The slices are those of the part's rank. The stored model must outlive the result. */
qseam_status qs_model_of_stored(qs_arena *arena, const qs_stored_model *stored,
                                const uint32_t *byte_owner, uint32_t part, const qs_slice *errors,
                                const qs_slice *detectors, qs_model *model, qseam_error *error);

#endif
