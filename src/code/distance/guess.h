/* Guesses at a distance that take milliseconds and err on the low side. A decoder uses them to tell
 * a correction that is far too light to be wrong from one that deserves a second look.
 *
 * The code must have a logical qubit. The results depend on the code alone. */
#ifndef QS_CODE_DISTANCE_GUESS_H
#define QS_CODE_DISTANCE_GUESS_H

#include "code/sector.h"

/* Of the code's scaffold. */
qseam_status qs_guess_scaffold_distance(const qs_code *code, qs_pauli pauli, double *distance,
                                        qseam_error *error);

qseam_status qs_guess_subdivided_distance(const qs_sector *sector, double *distance,
                                          qseam_error *error);

#endif
