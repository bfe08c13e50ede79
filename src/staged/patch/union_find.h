/* The generalized union-find decoder for patches. Its work space serves patch after patch. */
#ifndef QS_STAGED_PATCH_UNION_FIND_H
#define QS_STAGED_PATCH_UNION_FIND_H

#include "staged/patch/patch.h"

typedef struct qs_clusters qs_clusters;

/* The work space grows in `arena` as it decodes, so each thread needs an arena of its own. */
qseam_status qs_union_find_new(qs_arena *arena, const qs_sector *sector, qs_patch_bounds bounds,
                               qs_clusters **clusters, qseam_error *error);

/* Corrects the patch's syndrome, pushing errors onto the arms where that is shorter, and appends to
 * the answer. It fails only for lack of memory, after which the work space is unusable. */
qseam_status qs_union_find_decode(qs_clusters *c, const qs_patch *patch, qs_patch_answer *answer,
                                  qseam_error *error);

#endif
