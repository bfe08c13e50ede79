/* Splitting the qubits into an early and a late half. Every check meets its early qubits first.
 *
 * Any split gives a correct circuit. A good one puts the two qubits of each small square of the
 * lattice in different halves. A check then meets two opposite qubits first and the other two last,
 * so a fault on its ancilla halfway leaves two parallel errors, which lengthen no string of errors
 * by more than one step. Two errors at a right angle would cut a corner. */
#ifndef QS_CODE_SCHEDULE_HALVES_H
#define QS_CODE_SCHEDULE_HALVES_H

#include "code/code.h"

/* `is_late` has an item for each qubit of the code. */
qseam_status qs_split_qubits(const qs_code *code, bool *is_late, qseam_error *error);

#endif
