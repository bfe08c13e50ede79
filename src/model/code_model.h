/* The fault model of a subdivided code, for one type of error: a fault for each qubit, and a
 * detector for each check that sees that type.
 *
 * Squares become grids, so the model takes memory in proportion to L for each square, not to L^2.
 * Both types of error number a part's faults alike, so their arrays can be used side by side. */
#ifndef QS_MODEL_CODE_MODEL_H
#define QS_MODEL_CODE_MODEL_H

#include "code/split.h"
#include "model/model.h"

/* Local. The slices are those of the part's rank. */
qseam_status qs_model_of_code(qs_arena *arena, const qs_sector *sector, const qs_split *split,
                              uint32_t part, const qs_slice *qubits, const qs_slice *checks,
                              qs_model *model, qseam_error *error);

/* A qubit's global number as a fault. It differs from its position in a bit row only inside
 * squares, where faults go line by line. */
qs_index qs_fault_of_qubit(const qs_sector *sector, qs_index qubit);

#endif
