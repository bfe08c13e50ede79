#include "staged/prepass/wiring.h"

#include <string.h>

void qs_wiring_add(qs_wiring *wiring, uint32_t sender, uint32_t receiver, struct qs_wire wire) {
    uint32_t rank = wiring->team->rank;
    if (wire.messages == 0 || (sender != rank && receiver != rank))
        return;
    qs_wires *list = receiver != rank ? &wiring->packing
                     : sender != rank ? &wiring->unpacking
                                      : &wiring->local;
    for (uint32_t i = 0; i < wire.messages && sender != receiver; i++)
        qs_route_add(wiring->arena, &wiring->route, rank, sender, receiver, list->count);
    if (QS_RESERVE(wiring->arena, list->wires, list->capacity, list->count + 1))
        list->wires[list->count++] = wire;
}

/* A wire's messages stay together in the route, so the first of them gives the wire's place in the
 * outbox or the inbox. */
qseam_status qs_wiring_finish(qs_wiring *wiring, qseam_error *error) {
    const qs_leg *send = &wiring->route.send, *receive = &wiring->route.receive;
    wiring->outbox = QS_NEW(wiring->arena, int8_t, send->count * wiring->lanes);
    wiring->inbox = QS_NEW(wiring->arena, int8_t, receive->count * wiring->lanes);
    QS_TRY(qs_route_finish(wiring->arena, &wiring->route, error));
    for (size_t i = send->count; i-- > 0;)
        wiring->packing.wires[send->transfers[i].item].to = (uint32_t)i;
    for (size_t i = receive->count; i-- > 0;)
        wiring->unpacking.wires[receive->transfers[i].item].from = (uint32_t)i;
    return QSEAM_OK;
}

static void carry(const qs_wires *list, const int8_t *from, int8_t *to, size_t lanes) {
    for (size_t i = 0; i < list->count; i++) {
        struct qs_wire wire = list->wires[i];
        if (lanes == 16 && wire.messages == 1)
            memcpy(to + wire.to * lanes, from + wire.from * lanes, 16);
        else
            memcpy(to + wire.to * lanes, from + wire.from * lanes, wire.messages * lanes);
    }
}

void qs_wiring_run(const qs_wiring *wiring, int8_t *ports) {
    carry(&wiring->packing, ports, wiring->outbox, wiring->lanes);
    qs_team_exchange(wiring->team, &wiring->route, wiring->lanes, wiring->outbox, wiring->inbox);
    carry(&wiring->local, ports, ports, wiring->lanes);
    qs_team_wait(wiring->team);
    carry(&wiring->unpacking, wiring->inbox, ports, wiring->lanes);
}
