/* The order of the CNOT gates that measure every check, each with an ancilla of its own. A layer
 * here is one tick's gates, and not a layer of detectors.
 *
 * The qubits are split into an early and a late half (see halves.h). Z checks run `delay` layers
 * behind X checks, so that the two types work at the same time, on different halves:
 *
 *     layers        delay     layers - delay     delay
 *     X checks    | early  |      late       |
 *     Z checks             |      early      |   late   |
 *
 * Each qubit meets all of its X checks before any of its Z checks. So the gates have the effect of
 * measuring one type after the other, whatever the order within a box. */
#ifndef QS_CODE_SCHEDULE_SCHEDULE_H
#define QS_CODE_SCHEDULE_SCHEDULE_H

#include "code/code.h"

/* The standard order follows the numbering. A searched one has the same ticks, with the gates
 * rearranged so that hooks cost as little distance as search.h can find. */
typedef enum qs_gate_order { QS_STANDARD_ORDER, QS_SEARCHED_ORDER } qs_gate_order;

/* In the order of qs_gate_order, then NULL. */
extern const char *const qs_gate_order_names[];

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
