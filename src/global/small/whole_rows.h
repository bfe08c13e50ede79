/* Small shots are not split. A team whose ranks hold slices of their rows puts the rows together,
 * so that each rank can decode different shots, and takes the outputs apart again. */
#ifndef QS_GLOBAL_SMALL_WHOLE_ROWS_H
#define QS_GLOBAL_SMALL_WHOLE_ROWS_H

#include "global/small/shot.h"

/* Collective. `shots` comes with this rank's slices, and then has whole rows from the arena in
 * their place. All its outputs are zero. */
qseam_status qs_gather_rows(qs_arena *arena, const qs_parts *parts, const qs_batch_form *form,
                            qs_whole_shots *shots, qseam_error *error);

/* Collective. Each shot must have been decoded by one rank. */
void qs_share_outputs(const qs_parts *parts, const qs_batch_form *form, const qs_whole_shots *shots,
                      const qs_batch batches[QS_PAULIS]);

#endif
