/* What hook errors cost, and a search for the order of gates in which they cost least.
 *
 * A fault on an ancilla leaves errors on all the qubits that its check has met so far. Give the
 * code one more "qubit" for each such hook, which does what those errors do together. The circuit's
 * distance is then just that code's: summed over the layers, any undetected set of faults is a
 * logical operator of it, and any of those can happen within one layer. */
#ifndef QS_CODE_SCHEDULE_SEARCH_H
#define QS_CODE_SCHEDULE_SEARCH_H

#include "code/schedule/schedule.h"

/* The search takes time in the cube of the qubits, and would miss too much in a larger code. */
enum { QS_MOST_QUBITS_TO_ORDER = 1500 };

typedef struct qs_order_findings {
    qs_gate_order order;
    uint32_t ticks; /* of a cycle */
    /* The fewest faults that were seen to flip a logical and no detector, for each type of error,
     * and the same without hooks. All are upper bounds, and 0 if the code has no logical qubit. */
    uint32_t distance[QS_PAULIS], code_distance[QS_PAULIS];
} qs_order_findings;

/* Local. Bounds the distance of the given order. If that is to be searched for, takes the order
 * with the greatest bound, and of those the one with the fewest ticks. The result depends on the
 * arguments alone. */
qseam_status qs_study_order(const qs_code *code, qs_gate_order order, qs_order_findings *findings,
                            qseam_error *error);

#endif
