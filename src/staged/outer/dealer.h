/* Runs a serial scaffold decoder on a team. A batch's shots are dealt out from rank 0 on, so rank
 * 0 decodes a lone shot and no rank is a bottleneck for many. */
#ifndef QS_STAGED_OUTER_DEALER_H
#define QS_STAGED_OUTER_DEALER_H

#include "staged/outer/outer.h"

typedef struct qs_serial_outer {
    /* The syndrome is not zero. `confidences` may be NULL. `flips` starts as zero, and counts only
     * if the shot is solved. */
    qs_outcome (*decode)(void *state, const uint8_t *syndrome, const qs_confidence *confidences,
                         uint8_t *flips);
    void *state;
} qs_serial_outer;

qseam_status qs_dealer_init(qs_arena *arena, qs_serial_outer serial, const qs_outer_setup *setup,
                            qs_outer *outer, qseam_error *error);

#endif
