/* The exact minimum-weight decoder for patches: a reference, for small L. */
#ifndef QS_STAGED_PATCH_EXACT_MIN_WEIGHT_H
#define QS_STAGED_PATCH_EXACT_MIN_WEIGHT_H

#include "staged/patch/patch.h"

/* A square with n lit checks has about n^2 unknowns, which limits L. */
enum { QS_MIN_WEIGHT_MAX_L = 51 };

/* Fails if there is no solver, or L is too large. */
qseam_status qs_min_weight_require(const qs_sector *sector, qseam_error *error);

/* Appends a correction of least total length to the answer. Of the sieve it reads only `lit`. */
qseam_status qs_min_weight_decode(const qs_sector *sector, const qs_patch *patch,
                                  qs_patch_answer *answer, qseam_error *error);

#endif
