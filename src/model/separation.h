/* Separating a stored model's X errors from its Z errors, without being told which is which.
 *
 * In a CSS circuit the detectors fall into two sides, those of the X checks and those of the Z
 * checks. A pure fault lights one side. Most faults are mixed, as a Y error is: they light both
 * sides, and do just what two pure faults would do together. Those two are partners.
 *
 * A model of the pure faults alone is several times smaller, has fewer short loops, and can explain
 * all that the whole model can. What it loses is that partners tend to happen together, and that is
 * kept beside it. */
#ifndef QS_MODEL_SEPARATION_H
#define QS_MODEL_SEPARATION_H

#include "model/stored_model.h"

/* Local. Sets `model->pure` if the model has this structure and is large enough to gain from it. */
qseam_status qs_separate(qs_arena *arena, qs_stored_model *model, qseam_error *error);

#endif
