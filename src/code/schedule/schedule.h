/* The order of the CNOT gates that measure every check, each with an ancilla of its own. A layer
 * here is one tick's gates, and not a layer of detectors.
 *
 * In the standard order, the qubits are split into an early and a late half (see halves.h). Z
 * checks run `delay` layers behind X checks, so that the two types work at the same time, on
 * different halves:
 *
 *     layers        delay     layers - delay     delay
 *     X checks    | early  |      late       |
 *     Z checks             |      early      |   late   |
 *
 * Each qubit meets all of its X checks before any of its Z checks. So the gates have the effect of
 * measuring one type after the other, whatever the order within a box. That also holds for the
 * numbered orders of orders.h, which need not keep to the boxes. */
#ifndef QS_CODE_SCHEDULE_SCHEDULE_H
#define QS_CODE_SCHEDULE_SCHEDULE_H

#include "code/code.h"

/* Zero-initialise for the standard order. */
typedef struct qs_gate_order {
    uint32_t of_x,
        of_z; /* the numbers of the X checks' order and the Z checks'; neither is 0 alone */
    bool is_to_search; /* search.h has yet to choose those */
} qs_gate_order;

/* The gates of one type of check. */
typedef struct qs_gates {
    qs_sparse checks;   /* of the subdivided code */
    uint32_t *qubit_of; /* at check * layers + layer; QS_NONE where the check waits */
} qs_gates;

typedef struct qs_schedule {
    uint32_t layers; /* of each type */
    uint32_t delay;  /* from 1 to `layers` */
    qs_gates x, z;
} qs_schedule;

/* Stores the subdivided check matrices, and fails if they are too large for that. */
qseam_status qs_schedule_init(qs_arena *arena, const qs_code *code, qs_gate_order order,
                              qs_schedule *schedule, qseam_error *error);

#endif
