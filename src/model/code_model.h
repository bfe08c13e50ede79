/* The fault model of a code, for one type of error: a fault for each qubit, and a detector for each
 * check that sees that type.
 *
 * The geometry's grids stay grids, so the model takes memory only for their borders and for what
 * lies between them. Both types of error number a part's faults alike, so their arrays can be used
 * side by side. A fault's overall number differs from its qubit's only in grids, where faults go
 * line by line. */
#ifndef QS_MODEL_CODE_MODEL_H
#define QS_MODEL_CODE_MODEL_H

#include "code/split.h"
#include "model/model.h"

/* Local. The slices are those of the part's rank. The incidence must outlive the model. */
qseam_status qs_model_of_code(qs_arena *arena, const qs_incidence *incidence, const qs_split *split,
                              uint32_t part, const qs_slice *qubits, const qs_slice *checks,
                              qs_model *model, qseam_error *error);

#endif
