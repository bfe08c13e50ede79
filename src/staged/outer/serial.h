/* Runs on a team a scaffold decoder that needs the whole syndrome in one process. A batch is cut
 * into equal runs of shots, and rank r decodes run r. So rank 0 decodes a lone shot, and all ranks
 * take part when there are many. */
#ifndef QS_STAGED_OUTER_SERIAL_H
#define QS_STAGED_OUTER_SERIAL_H

#include "staged/outer/outer.h"

typedef struct qs_serial_outer {
    /* The syndrome is not zero. `confidences` may be NULL. `flips` starts as zero, and counts only
     * if the shot is solved. */
    qs_outcome (*decode)(void *state, const uint8_t *syndrome, const qs_confidence *confidences,
                         uint8_t *flips);
    void *state;
} qs_serial_outer;

qseam_status qs_outer_from_serial(qs_arena *arena, qs_serial_outer serial,
                                  const qs_outer_setup *setup, qs_outer *outer, qseam_error *error);

#endif
