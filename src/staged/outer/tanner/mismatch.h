/* The sequential mismatch decomposition of Leverrier and Zemor, "Decoding quantum Tanner codes". */
#ifndef QS_STAGED_OUTER_TANNER_MISMATCH_H
#define QS_STAGED_OUTER_TANNER_MISMATCH_H

#include "staged/outer/serial.h"

/* Refuses a scaffold that was not built as a quantum Tanner code. Confidences go unused. */
qseam_status qs_mismatch_init(qs_arena *arena, const qs_sector *sector, qs_serial_outer *serial,
                              qseam_error *error);

#endif
