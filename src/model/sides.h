/* Sorting a stored model's detectors into two sides, such as those of X checks and of Z checks, so
 * that a fault which lights both is the sum of two faults that each light one. */
#ifndef QS_MODEL_SIDES_H
#define QS_MODEL_SIDES_H

#include "model/stored_model.h"

/* Local. Sets *summands to an entry for each fault, or to NULL if it finds no such sides. A few
 * faults may light both sides and be no such sum, or have a half whose chance is 0 or above 1/2.
 * Those count as pure. */
qseam_status qs_find_sides(qs_arena *arena, const qs_stored_model *model, qs_summands **summands,
                           qseam_error *error);

#endif
