/* Belief propagation, then ordered statistics where that does not converge. It never gives up. */
#ifndef QS_STAGED_OUTER_BPOSD_H
#define QS_STAGED_OUTER_BPOSD_H

#include "staged/outer/serial.h"

qseam_status qs_bposd_init(qs_arena *arena, const qs_sparse *checks, qs_serial_outer *serial,
                           qseam_error *error);

#endif
