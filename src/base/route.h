/* A route says which items a rank sends to, and receives from, each of its neighbours. */
#ifndef QS_BASE_ROUTE_H
#define QS_BASE_ROUTE_H

#include "base/arena.h"
#include "base/integers.h"

/* The items that a rank sends, or those that it receives. The buffer of an exchange holds them in
 * this order, which is sorted by peer, so each peer's items form one message. */
typedef struct qs_leg {
    size_t count;
    struct qs_transfer {
        uint32_t peer;
        uint32_t order; /* sender and receiver sort a message's items by this */
        qs_index item;  /* the caller's own name for it */
    } * transfers;
    size_t capacity;
} qs_leg;

typedef struct qs_route {
    qs_leg send, receive;
} qs_route;

/* Notes that an item travels from one rank to another. It does nothing unless exactly one of the
 * two is `rank`, the caller. Both ranks must note the items that pass between them in the same
 * order. Start from a zeroed route. */
void qs_route_add(qs_arena *arena, qs_route *route, uint32_t rank, uint32_t from, uint32_t to,
                  qs_index item);

/* Sorts the transfers by peer. Call it once, after the last qs_route_add. */
qseam_status qs_route_finish(qs_arena *arena, qs_route *route, qseam_error *error);

#endif
