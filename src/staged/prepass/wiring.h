/* Wires carry runs of messages from port to port, on this rank or to another. All ports lie in one
 * array. Positions count messages, each of which is a byte for every lane. */
#ifndef QS_STAGED_PREPASS_WIRING_H
#define QS_STAGED_PREPASS_WIRING_H

#include "base/team.h"

typedef struct qs_wires {
    size_t count, capacity;
    struct qs_wire {
        uint32_t from, to, messages;
    } * wires;
} qs_wires;

/* Set the first three fields, and zero the rest. */
typedef struct qs_wiring {
    qs_arena *arena;
    qs_team *team;
    uint32_t lanes;
    qs_wires packing, local, unpacking;
    qs_route route;
    int8_t *outbox, *inbox;
} qs_wiring;

/* Every rank adds the same wires in the same order. A position counts only on its owner. */
void qs_wiring_add(qs_wiring *wiring, uint32_t sender, uint32_t receiver, struct qs_wire wire);

qseam_status qs_wiring_finish(qs_wiring *wiring, qseam_error *error);

/* Collective among neighbours. */
void qs_wiring_run(const qs_wiring *wiring, int8_t *ports);

#endif
